package conformance

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/random"
	"simbench/internal/numeric/stats"
	"simbench/matrix"
	"simbench/methods"
	"simbench/param"
)

// subject is a method with the parameters that it is tested at.
type subject struct {
	plan   *methods.Plan
	params map[string]string
}

// properties holds the check of each property.
var properties = []struct {
	property methods.Property
	holds    func(subject) error
}{
	{methods.CalmOnNoise, subject.calmOnNoise},
	{methods.NoCliff, subject.noCliff},
	{methods.DefaultsAsSpelt, subject.defaultsAsSpelt},
	{methods.IgnoresConstants, subject.ignoresConstants},
	{methods.ShowsLimits, subject.showsLimits},
}

// with returns the plan with more parameters, or nil if the method refuses them.
func (s subject) with(more map[string]string) *methods.Plan {
	given := map[string]string{}
	maps.Copy(given, s.params)
	maps.Copy(given, more)
	plan, _ := methods.NewPlan(s.plan.Method(), given)
	return plan
}

// model is y = Xb + e, with independent standard normal columns and noise. b is zero beyond its given values.
type model struct {
	n, p int
	b    []float64
}

var strong = []float64{2, 2, 2, 2, 2}

// draw gives models that differ only in p the same leading columns.
func (m model) draw(replicate int) *methods.Data {
	at := random.Root(uint64(replicate))
	x, y := matrix.New(m.n, m.p), matrix.New(m.n, 1)
	at.Named("y").Normals(y.Data)
	truth := &methods.Truth{Sigma: 1, Covariance: independent(m.p)}
	for j := range m.p {
		at.Numbered(j).Normals(x.Col(j))
		if j < len(m.b) {
			kernel.Axpy(m.b[j], x.Col(j), y.Data)
			truth.Columns, truth.Coefficients = append(truth.Columns, j), append(truth.Coefficients, m.b[j])
		}
	}
	return &methods.Data{X: x, Y: y, Stream: at, Truth: truth}
}

// testError is a plan's mean squared error on new rows, 1 + intercept² + ||fit - b||². It is the median of a few
// replicates, since any method is sometimes tuned badly.
func (m model) testError(plan *methods.Plan) (float64, error) {
	losses := make([]float64, 5)
	for replicate := range losses {
		fit, err := plan.Fit(context.Background(), m.draw(replicate))
		if err != nil {
			return 0, err
		}
		misses := make([]float64, m.p)
		copy(misses, m.b)
		for i, j := range fit.Columns {
			misses[j] -= fit.Coefficients[i]
		}
		losses[replicate] = 1 + fit.Intercepts[0]*fit.Intercepts[0] + kernel.Dot(misses, misses)
	}
	median, _ := stats.MedianSE(losses)
	return median, nil
}

func (s subject) calmOnNoise() error {
	const most = 1.3 // the empty model's is 1 + 1/n
	for _, m := range []model{{n: 60, p: 20}, {n: 40, p: 44}} {
		loss, err := m.testError(s.plan)
		if err != nil {
			return err
		}
		if loss > most {
			return fmt.Errorf("on pure noise with n = %d and p = %d its test error is %.2f times the noise's variance; "+
				"see that nothing which uses the response happens outside the folds", m.n, m.p, loss)
		}
	}
	return nil
}

func (s subject) noCliff() error {
	const n, most = 40, 1.6
	below, err := model{n, n - 2, strong}.testError(s.plan)
	if err != nil {
		return err
	}
	above, err := model{n, n + 1, strong}.testError(s.plan)
	if err == nil && max(above/below, below/above) > most {
		return fmt.Errorf("with n = %d its test error is %.3g at p = %d, and %.3g at p = %d; "+
			"see that its default grid reaches the best fit in both", n, below, n-2, above, n+1)
	}
	return err
}

// spelt returns a parameter's default for a model, whether it is declared or its help gives it in the usual words.
func spelt(spec param.Spec, m model) string {
	switch {
	case strings.Contains(spec.Help, "n/2 if absent"):
		return fmt.Sprint(m.n / 2)
	case !strings.Contains(spec.Help, "0.01 when n < p, else 0.0001"):
		return spec.Default
	case m.n < m.p:
		return "0.01"
	}
	return "0.0001"
}

// defaultsAsSpelt includes a model whose folds, unlike itself, have fewer rows than columns.
func (s subject) defaultsAsSpelt() error {
	for _, m := range []model{{30, 29, strong}, {24, 30, strong}} {
		defaults := map[string]string{}
		for _, spec := range s.plan.Params().Specs() {
			if _, given := s.params[spec.Name]; !given && spelt(spec, m) != "" {
				defaults[spec.Name] = spelt(spec, m)
			}
		}
		plan := s.with(defaults)
		if plan == nil {
			return fmt.Errorf("it refuses its own defaults, %v", defaults)
		}
		if err := sameFits(s.plan, m.draw(1), plan, m.draw(1)); err != nil {
			return fmt.Errorf("with %v spelt out, %w", defaults, err)
		}
	}
	return nil
}

// ignoresConstants lets the constant column be the one by which p passes n.
func (s subject) ignoresConstants() error {
	for _, m := range []model{{40, 8, strong}, {24, 24, strong}} {
		wider := m.draw(1)
		wider.X.Cols++
		wider.Truth.Covariance = independent(wider.X.Cols)
		wider.X.Data = append(wider.X.Data, slices.Repeat([]float64{0.7}, m.n)...)
		if !s.plan.Params().Bool("intercept") {
			clear(wider.X.Col(m.p)) // without an intercept, any other constant is a covariate
		}
		if err := sameFits(s.plan, m.draw(1), s.plan, wider); err != nil {
			return fmt.Errorf("with a constant column more, %w", err)
		}
	}
	return nil
}

func sameFits(first *methods.Plan, firstData *methods.Data, second *methods.Plan, secondData *methods.Data) error {
	a, err := first.Fit(context.Background(), firstData)
	if err != nil {
		return err
	}
	b, err := second.Fit(context.Background(), secondData)
	switch {
	case err != nil:
		return err
	case !slices.Equal(a.Columns, b.Columns):
		return fmt.Errorf("it selects %v in place of %v", b.Columns, a.Columns)
	case !floats.EqualApprox(a.Coefficients, b.Coefficients, 1e-6):
		return fmt.Errorf("its coefficients are %v in place of %v", b.Coefficients, a.Coefficients)
	}
	return nil
}

// tightLimits are the usual keys, each at a value that a strong signal must run into.
var tightLimits = []map[string]string{
	{"lambda_ratio": "0.5"}, {"tune": "bic", "max_size": "1"},
}

// capName matches the names that a method's own caps on its work tend to have.
var capName = regexp.MustCompile(`^max|rounds|iter|sweeps`)

// showsLimits tries each of those that the method takes. One that changes the fit must show.
func (s subject) showsLimits() error {
	m := model{100, 12, []float64{8, 5, 3, 2, 1}}
	limits := slices.Clone(tightLimits)
	for _, spec := range s.plan.Method().Params {
		if spec.Kind == param.Int && capName.MatchString(spec.Name) {
			limits = append(limits, map[string]string{spec.Name: "1"})
		}
	}
	for _, limit := range limits {
		tight, loose := s.with(limit), s.plan
		if limit["tune"] != "" {
			loose = s.with(map[string]string{"tune": limit["tune"]})
		}
		if tight == nil || sameFits(loose, m.draw(1), tight, m.draw(1)) == nil {
			continue
		}
		fit, err := tight.Fit(context.Background(), m.draw(1))
		if err == nil && fit.Status == methods.Converged {
			return fmt.Errorf("%v changes its fit, and its status is still %s; give it a Limit", limit, fit.Status)
		}
	}
	return nil
}
