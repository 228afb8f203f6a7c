package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"simbench/internal/system/script"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

// function is a script's fit(x, y, params).
type function struct {
	program *script.Program
	params  param.Values
}

type pathKey struct{ params string }

// path keeps the path on all rows, whose levels its folds are told.
func (f function) path(ctx context.Context, p *methods.Problem) (methods.Path, error) {
	if p.Whole == p || p.Whole == nil {
		return kit.Shared(ctx, p, pathKey{f.params.String()}, func() (methods.Path, error) { return f.call(ctx, p, nil) })
	}
	whole, err := f.path(ctx, p.Whole)
	if err != nil {
		return whole, err
	}
	var levels []float64
	if whole.Matching != methods.BySize {
		for _, c := range whole.Candidates {
			levels = append(levels, c.Level)
		}
	}
	path, err := f.call(ctx, p, levels)
	if err == nil && levels != nil && path.Matching == methods.BySize && len(path.Candidates) > 1 {
		return path, errors.New("the fit on all rows returned lambda, and this one did not; always return it")
	}
	return path, err
}

func (f function) call(ctx context.Context, p *methods.Problem, levels []float64) (methods.Path, error) {
	columns := script.Columns{Names: make([]string, p.X.Cols)}
	for j := range columns.Names {
		columns.Names[j] = p.Name(j)
	}
	answer, err := f.program.Call(ctx, script.Call{Seed: p.Seed, Arguments: func(takes script.Function) [4]script.Value {
		x := script.Matrix(p.X)
		if takes.Names {
			x.Across = columns.Names
		}
		return [4]script.Value{x, response(p.Y), script.Params, f.problem(p, x, columns.Names, levels)}
	}})
	if err != nil {
		return methods.Path{}, err
	}
	if f.params.Bool("validation") && !answer.Function.Optional {
		return methods.Path{}, errors.New("validation = true needs fit(x, y, params, problem); add the fourth argument")
	}
	columns.Shown = answer.Function.Names || answer.Function.Optional
	r, err := readAnswer(answer, columns)
	if err != nil {
		return methods.Path{}, err
	}
	if !kit.IsGaussian(p) && r.selections == nil && !answer.Function.Optional {
		answer.Warn("fit has no argument problem, so it was not told that the family is %s; "+
			"its beta is scored as a %s fit", kit.Family(p), fitNames[kit.Family(p)])
	}
	path, err := r.path(ctx, p)
	path.Warnings = slices.Concat(answer.Warnings, path.Warnings)
	return path, err
}

// response is y as a function sees it. Survival times are a matrix with the names that glmnet asks for.
func response(y matrix.Dense) script.Value {
	value := script.PerResponse(y)
	if y.Cols > 1 {
		value.Across = []string{"time", "status"}
	}
	return value
}

// problem is the function's fourth argument.
func (f function) problem(p *methods.Problem, x script.Value, names []string, levels []float64) script.Value {
	var lambda, heldX, heldY script.Value
	if levels != nil {
		lambda = script.Vector(levels)
	}
	if held := p.Validation(); held != nil && f.params.Bool("validation") {
		heldX, heldY = script.Gathered(held.Y.Rows, p.X.Cols, held.Col), response(held.Y)
		heldX.Across = x.Across
	}
	return script.Record(
		script.Field{Name: "family", Value: script.Text(string(kit.Family(p)))},
		script.Field{Name: "intercept", Value: script.Truth(hasIntercept(p))},
		script.Field{Name: "lambda", Value: lambda},
		script.Field{Name: "names", Value: script.TextList(names)},
		script.Field{Name: "seed", Value: script.Whole(script.SmallSeed(p.Seed))},
		script.Field{Name: "x_validation", Value: heldX},
		script.Field{Name: "y_validation", Value: heldY},
	)
}

// readAnswer takes what has one meaning, and names whatever would be ignored or misread.
func readAnswer(a *script.Answer, columns script.Columns) (r reply, err error) {
	if err := a.CheckFields(); err != nil {
		return r, err
	}
	var levelsErr error
	r.levels, levelsErr = a.Vector("lambda")
	switch {
	case a.Get("beta").Kind != script.Null:
		err = r.readCoefficients(a, columns)
	case a.Has("selected"):
		err = r.readSelections(a, columns)
	default:
		err = fmt.Errorf(`fit must return list(beta = ...) or list(selected = ...) in R, and such a dict in Python; `+
			"it returned %s", a.Value)
	}
	if levelsErr != nil && max(r.beta.Cols, len(r.selections)) == 1 {
		a.Warn("lambda is not used, since it is no finite number")
		r.levels, levelsErr = nil, nil
	}
	return r, cmp.Or(err, levelsErr)
}

func (r *reply) readSelections(a *script.Answer, columns script.Columns) (err error) {
	if a.Get("intercept").Kind != script.Null || a.Get("a0").Kind != script.Null {
		a.Warn("the intercept is not used, since selected is refitted; return beta to keep it")
	}
	r.selections, err = a.Selections("selected", columns, len(r.levels) < 2)
	return err
}

func (r *reply) readCoefficients(a *script.Answer, columns script.Columns) (err error) {
	r.beta, r.intercepts, err = a.Coefficients("beta", columns)
	if err != nil {
		return err
	}
	for _, field := range []string{"intercept", "a0"} { // a0 is glmnet's name for it
		intercepts, err := a.Vector(field)
		switch {
		case err != nil:
			return err
		case len(intercepts) == 0:
		case r.intercepts != nil && !slices.Equal(r.intercepts, intercepts):
			return fmt.Errorf("%s conflicts with the intercept that the answer also gives; keep one", field)
		default:
			r.intercepts = intercepts
		}
	}
	if a.Get("selected").Kind == script.Null {
		return nil
	}
	selections, err := a.Selections("selected", columns, r.beta.Cols == 1)
	if err != nil || !r.hasSupports(selections) {
		return errors.New("selected conflicts with the non-zero values of beta; return one of the two")
	}
	return nil
}

func (r *reply) hasSupports(selections [][]int) bool {
	if len(selections) != r.beta.Cols {
		return false
	}
	for k, selected := range selections {
		if !slices.Equal(slices.Sorted(slices.Values(selected)), r.candidate(k).Columns) {
			return false
		}
	}
	return true
}
