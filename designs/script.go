// Data from a user's function, generate(n, p, params), in R or Python. docs/scripts.md gives its contract.

package designs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/system/script"
	"simbench/internal/text/words"
	"simbench/matrix"
)

func init() {
	for language, name := range map[script.Language]string{script.R: "an R", script.Python: "a Python"} {
		Register(Design{
			Name:     string(language),
			Summary:  "your own data, from " + name + " function, with its own response unless [coefficients] is given",
			Revision: 1, Params: script.Design.Keys(language), reads: scriptFile,
		})
	}
}

// compileScript takes the script to offer all that it could. Each replicate's own model says what it did offer.
func (m *Model) compileScript(env *Environment) (err error) {
	if m.design.Has("df") {
		return refuse("distribution", "a script's covariates have their own distribution; remove the key")
	}
	if err := m.checkSize(env); err != nil {
		return err
	}
	m.program, err = script.NewProgram(script.Design, script.Language(m.kind.Name), m.design)
	m.mayStart, m.HasCovariance = env.AllowScripts, true
	if err != nil || m.makesResponse {
		return err
	}
	m.Simulated, m.HasSupport, m.HasSigma = true, true, m.Family == Gaussian
	const reason = "applies only where [coefficients] makes the response; add that, or do it in the script"
	switch {
	case m.data.Has("fixed_design"):
		return refuse("data.fixed_design", reason)
	case m.design.Has("sign_columns"):
		return refuse("sign_columns", reason)
	case m.design.Text("rescale") != "none":
		return refuse("rescale", reason)
	}
	return nil
}

// Provisional reports whether only a draw can tell which truths the data come with, as for those of a script.
// The model then claims all that they could, and each [Replicate] has a model of its own that says what it has.
func (m *Model) Provisional() bool { return m.program != nil }

// generate asks the script for all the rows, and deals them to the parts in order.
func (r *Replicate) generate(ctx context.Context, at random.Address, parts ...*part) error {
	own := *r.Model
	r.Model = &own
	if !own.mayStart && !script.HasPool(ctx) {
		return fmt.Errorf("it would start %s; add --allow-scripts if you trust that", own.program)
	}
	rows, seed := own.N+own.ownValidation()+own.Test, at.Seed()
	answer, err := own.program.Call(ctx, script.Call{Seed: seed, Arguments: func(script.Function) [4]script.Value {
		return [4]script.Value{script.Whole(rows), script.Whole(own.P), script.Params, own.problem(seed)}
	}})
	if err != nil {
		return err
	}
	x, y, err := r.readGenerated(answer, rows)
	if err != nil {
		return err
	}
	r.Warnings = answer.Warnings
	remaining := linalg.Every(rows)
	for _, p := range parts {
		p.take(remaining[:p.rows], x.Col, y)
		remaining = remaining[p.rows:]
	}
	return nil
}

// problem is the function's optional fourth argument.
func (m *Model) problem(seed uint64) script.Value {
	return script.Record(
		script.Field{Name: "family", Value: script.Text(string(m.Family))},
		script.Field{Name: "train", Value: script.Whole(m.N)},
		script.Field{Name: "validation", Value: script.Whole(m.ownValidation())},
		script.Field{Name: "test", Value: script.Whole(m.Test)},
		script.Field{Name: "seed", Value: script.Whole(script.SmallSeed(seed))},
	)
}

// responseFields are those that go with a response of the script's own.
var responseFields = []string{"y", "beta", "support", "intercept", "sigma"}

func (r *Replicate) readGenerated(a *script.Answer, rows int) (x, y matrix.Dense, err error) {
	if a.IsNumeric() {
		a.Value = script.Record(script.Field{Name: "x", Value: a.Value})
	}
	if err := a.CheckFields(); err != nil {
		return x, y, err
	}
	if a.Get("x").Kind == script.Null {
		return x, y, fmt.Errorf("it returned %s; return list(x = ...) in R, and such a dict in Python", a.Value)
	}
	x, names, err := a.Matrix("x")
	switch {
	case err != nil:
		return x, y, err
	case x.Rows != rows || x.Cols != r.Model.P:
		return x, y, fmt.Errorf("x is %d x %d; return n = %d rows, for training, validation and test, and p = %d columns",
			x.Rows, x.Cols, rows, r.Model.P)
	}
	if err := r.readCovariance(a); err != nil {
		return x, y, err
	}
	if areOwnNames(names) {
		r.Model.Names = names
	}
	if r.Model.makesResponse {
		return x, y, refuseResponse(a)
	}
	y, err = r.readResponse(a, rows)
	if err != nil {
		return x, y, err
	}
	columns := script.Columns{Names: names, Shown: names != nil}
	for j := len(names); j < x.Cols; j++ {
		columns.Names = append(columns.Names, r.Model.Name(j))
	}
	return x, y, r.readTruth(a, columns)
}

var madeUpName = regexp.MustCompile(`^[VXx]?[0-9]*$`)

// areOwnNames reports whether the names of some columns all differ, and were not made up by a data frame.
func areOwnNames(names []string) bool {
	different := len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
	isOwn := func(name string) bool { return !madeUpName.MatchString(name) }
	return different && !slices.Contains(names, "") && slices.ContainsFunc(names, isOwn)
}

func refuseResponse(a *script.Answer) error {
	for _, field := range responseFields {
		if a.Get(field).Kind != script.Null {
			return fmt.Errorf("it returns %s, but the scenario's [coefficients] makes the response; remove one", field)
		}
	}
	return nil
}

func (r *Replicate) readCovariance(a *script.Answer) error {
	if a.Get("covariance").Kind == script.Null {
		r.Model.HasCovariance = false
		return nil
	}
	covariance, _, err := a.Matrix("covariance")
	p := r.Model.P
	switch {
	case err != nil:
		return err
	case covariance.Rows != p || covariance.Cols != p:
		return fmt.Errorf("covariance is %d x %d; return that of the p = %d columns", covariance.Rows, covariance.Cols, p)
	}
	const rounding = 1e-8
	for j := range p {
		for i := range j + 1 {
			bound := math.Sqrt(covariance.At(i, i) * covariance.At(j, j))
			gap := math.Abs(covariance.At(i, j) - covariance.At(j, i))
			if !(gap <= rounding*bound && math.Abs(covariance.At(i, j)) <= (1+rounding)*bound) {
				return fmt.Errorf("covariance is not symmetric and positive semidefinite; see row %d, column %d", i+1, j+1)
			}
		}
	}
	r.variance = quadraticForm(covariance.At)
	r.matrix = func() matrix.Dense { return tabulated(covariance.At, p) }
	return nil
}

func (r *Replicate) readResponse(a *script.Answer, rows int) (y matrix.Dense, err error) {
	if a.Get("y").Kind == script.Null {
		return y, errors.New("it returns no y; return that, or have [coefficients] and [noise] make the response")
	}
	if r.Model.Family == Cox {
		y, _, err = a.Matrix("y")
	} else {
		y.Data, err = a.Vector("y")
		y.Rows, y.Cols = len(y.Data), 1
	}
	switch {
	case err != nil:
		return y, err
	case y.Rows != rows:
		return y, fmt.Errorf("y has %s; return one for each of the n = %d rows", words.Count(y.Rows, "value"), rows)
	}
	if err := r.Model.Family.check(y); err != nil {
		return y, fmt.Errorf("in y, %w", err)
	}
	sigma, err := a.Vector("sigma")
	switch {
	case err != nil:
		return y, err
	case sigma == nil:
		r.Model.HasSigma, r.Sigma = false, math.NaN()
	case len(sigma) != 1 || sigma[0] < 0 || r.Model.Family != Gaussian:
		return y, errors.New("sigma must be the one standard deviation of a Gaussian response's noise; mend or remove it")
	default:
		r.Model.HasSigma, r.Sigma = sigma[0] > 0, sigma[0]
	}
	return y, nil
}

// readTruth takes the coefficients, or else the support alone.
func (r *Replicate) readTruth(a *script.Answer, columns script.Columns) error {
	m := r.Model
	m.Simulated = a.Get("beta").Kind != script.Null
	m.HasSupport = m.Simulated || a.Has("support")
	if m.Simulated {
		if err := r.readBeta(a, columns); err != nil {
			return err
		}
	}
	if a.Get("support").Kind != script.Null {
		sets, err := a.Selections("support", columns, true)
		switch {
		case err != nil:
			return err
		case len(sets) != 1:
			return errors.New("support holds several sets of columns; return one")
		}
		slices.Sort(sets[0])
		if m.Simulated && !slices.Equal(sets[0], r.Columns) {
			return errors.New("support conflicts with the non-zero values of beta; return one of the two")
		}
		r.Columns = sets[0]
	}
	m.TrueSize = len(r.Columns)
	return nil
}

func (r *Replicate) readBeta(a *script.Answer, columns script.Columns) error {
	beta, within, err := a.Coefficients("beta", columns)
	if err != nil {
		return err
	}
	apart, err := a.Vector("intercept")
	intercepts := slices.Concat(within, apart)
	switch {
	case err != nil:
		return err
	case beta.Cols != 1 || len(intercepts) > 1:
		return errors.New("the truth is p values of beta and at most one intercept; return no more")
	}
	r.Intercepts = append(intercepts, 0)[:1]
	for j, b := range beta.Data {
		if b != 0 {
			r.Columns = append(r.Columns, j)
			r.Coefficients = append(r.Coefficients, b)
		}
	}
	return nil
}
