package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"simbench/internal/memo"
	"simbench/internal/methods/frame"
	"simbench/internal/methods/tuning"
	"simbench/methods"
)

// Input is one training set with the work that its methods share. It belongs to one goroutine.
type Input struct {
	frame.Data
	Truth *Truth // nil for real data

	store  memo.Store
	frames []*frame.Frame
}

// Release recycles the input's memory. Fits made from it stay valid.
func (in *Input) Release() {
	for _, f := range in.frames {
		f.Release()
	}
	in.frames, in.store = nil, memo.Store{}
}

// Run fits the plan. A panic in the method comes back as an error.
func (p *Plan) Run(ctx context.Context, in *Input) (fit Fit, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	ctx = p.Handing(ctx, in.Truth)
	intercept, binomial := p.Params.Bool("intercept"), p.Is("family", "binomial")
	whole, err := memo.Get(ctx, &in.store, fmt.Sprint(intercept, binomial), func() (*frame.Frame, error) {
		f, err := frame.New(in.Data, intercept, binomial)
		if err == nil {
			in.frames = append(in.frames, f)
		}
		return f, err
	})
	if err != nil {
		return fit, err
	}
	if in.Y.Cols == 1 || p.Method.MultiResponse {
		return p.runOn(ctx, whole)
	}
	fits := make([]Fit, in.Y.Cols)
	for k := range fits {
		single := frame.Share(ctx, whole.Problem, fmt.Sprint("response ", k), func() *frame.Frame { return whole.Response(k) })
		if fits[k], err = p.runOn(ctx, single); err != nil {
			return fit, fmt.Errorf("response %d: %w", k+1, err)
		}
	}
	return joined(fits), nil
}

func (p *Plan) runOn(ctx context.Context, f *frame.Frame) (fit Fit, err error) {
	if whole, n := f, f.Problem.X.Rows; p.Is("tune", "split") {
		rows := min(max(int(math.Round(p.Params.Float("split")*float64(n))), 2), n-1)
		f, err = methods.Shared(ctx, whole.Problem, fmt.Sprint("split ", rows), func() (*frame.Frame, error) { return whole.Split(rows) })
		if err != nil {
			return fit, err
		}
	}
	if wide, kept := f, p.kept(f.Problem.X.Rows, f.Problem.X.Cols); kept < f.Problem.X.Cols {
		f = frame.Share(ctx, wide.Problem, fmt.Sprint("screen ", kept), func() *frame.Frame {
			return wide.Keep(slices.Sorted(slices.Values(frame.Strongest(frame.Marginals(ctx, wide.Problem), kept))))
		})
	}
	path, choice, err := p.choose(ctx, f)
	if err != nil {
		return fit, err
	}
	final := choice.Candidate
	if p.Sequential() {
		// A test speaks of the set that moves during a step, even of a member that has just reached zero.
		final, err = frame.Unpenalized(ctx, f.Problem, final.Columns)
	} else if p.Params.Bool("refit") {
		final, err = frame.Unpenalized(ctx, f.Problem, frame.Support(final))
	}
	if err != nil {
		return fit, err
	}
	return newFit(f, path, choice, final)
}

func (p *Plan) pathKey() string { return "path " + p.Method.Name + " " + p.own.String() }

func (p *Plan) choose(ctx context.Context, f *frame.Frame) (methods.Path, tuning.Choice, error) {
	path, err := p.path(ctx, f)
	if err != nil {
		return path, tuning.Choice{}, err
	}
	if p.rule == nil || len(path.Candidates) == 1 && !p.rule.Sequential {
		last := len(path.Candidates) - 1
		return path, tuning.Choice{Candidate: path.Candidates[last], Index: last}, nil
	}
	choice, err := p.rule.Choose(ctx, tuning.Request{
		Frame: f, Path: path, Params: p.Params, Method: p.Method.Name, Key: p.pathKey(),
		PathOn: func(fold *frame.Frame) (methods.Path, error) { return p.path(ctx, fold) },
		Sigma:  func() (float64, error) { return p.sigma(ctx, f.Problem) },
	})
	return path, choice, err
}

// path returns the method's path on the standardised scale. Rows that differ only in their tuning share it.
func (p *Plan) path(ctx context.Context, f *frame.Frame) (methods.Path, error) {
	return methods.Shared(ctx, f.Problem, p.pathKey(), func() (methods.Path, error) {
		if err := ctx.Err(); err != nil {
			return methods.Path{}, err
		}
		whole, err := frame.Of(ctx, f.Problem.Whole)
		if err != nil {
			return methods.Path{}, err
		}
		problem := p.pose(f)
		if whole != f {
			problem.Whole = p.pose(whole)
		}
		path, err := p.Method.Fit(ctx, problem, p.own)
		if err == nil {
			err = checkPath(path, problem)
		}
		if err == nil && p.Method.Raw {
			path.Candidates = slices.Clone(path.Candidates)
			for i, c := range path.Candidates {
				path.Candidates[i] = f.FromRaw(c)
			}
		}
		return path, err
	})
}

// pose returns the frame's problem as this method sees it.
func (p *Plan) pose(f *frame.Frame) *methods.Problem {
	problem := *f.Problem
	problem.Whole, problem.Seed = &problem, f.Raw.Stream.Named("method "+p.Method.Name).Seed()
	if p.Method.Raw {
		problem.X, problem.Y = f.Raw.X, f.Raw.Y
	}
	return &problem
}

func finite(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v-v != 0 })
}

func checkPath(path methods.Path, p *methods.Problem) error {
	if len(path.Candidates) == 0 {
		return errors.New("the method returned no candidate; an empty model is a candidate without columns")
	}
	for i, c := range path.Candidates {
		switch m := p.Y.Cols; {
		case len(c.Coefficients) != len(c.Columns)*m || c.Intercepts != nil && len(c.Intercepts) != m:
			return fmt.Errorf("candidate %d has %d coefficients and %d intercepts for %d columns and %d responses",
				i+1, len(c.Coefficients), len(c.Intercepts), len(c.Columns), m)
		case len(c.Columns) > 0 && (slices.Min(c.Columns) < 0 || slices.Max(c.Columns) >= p.X.Cols):
			return fmt.Errorf("candidate %d names a column outside 0 to %d", i+1, p.X.Cols-1)
		case !finite(c.Coefficients) || !finite(c.Intercepts):
			return fmt.Errorf("candidate %d has a coefficient that is NaN or infinite", i+1)
		}
	}
	if !finite(path.PValues) {
		return errors.New("a p-value is NaN or infinite")
	}
	return nil
}
