package methods

import (
	"context"
	"fmt"

	"simbench/methods/internal/frame"
	"simbench/methods/internal/memo"
	"simbench/methods/internal/tuning"
)

// Fit runs the plan on one training set. A panic in the method comes back as an error.
func (p *Plan) Fit(ctx context.Context, data *Data) (result Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	ctx, meter := memo.Start(ctx)
	run, err := p.start(data.Truth)
	if err != nil {
		return result, err
	}
	all, err := data.standardised(ctx, p.model)
	if err != nil {
		return result, err
	}
	if all.Y.Cols == 1 || p.method.MultiResponse {
		result, err = run.stages(ctx, all)
	} else {
		result, err = run.eachResponse(ctx, all)
	}
	result.Elapsed = meter.Elapsed()
	return result, err
}

// pipeline is a plan at work on one training set.
type pipeline struct {
	*Plan
	truth *Truth // nil unless the plan asks for it by name
}

func (p *Plan) start(truth *Truth) (pipeline, error) {
	switch {
	case p.Given() == "":
		return pipeline{Plan: p}, nil
	case truth == nil:
		return pipeline{}, fmt.Errorf("%s needs %s, which these data lack", p.method.Name, p.Given())
	}
	return pipeline{p, truth}, nil
}

// eachResponse applies a method for one response to each of several.
func (p pipeline) eachResponse(ctx context.Context, all *frame.Frame) (Result, error) {
	results := make([]Result, all.Y.Cols)
	for k := range results {
		result, err := p.stages(ctx, all.Response(ctx, k))
		if err != nil {
			return Result{}, fmt.Errorf("response %d: %w", k+1, err)
		}
		results[k] = result
	}
	return sideBySide(results), nil
}

// stages is the whole of a fit: split, screen, path, tune, refit.
func (p pipeline) stages(ctx context.Context, all *frame.Frame) (Result, error) {
	training, err := p.split(ctx, all)
	if err != nil {
		return Result{}, err
	}
	screened := p.screened(ctx, training)
	path, err := p.path(ctx, screened)
	if err != nil {
		return Result{}, err
	}
	choice, err := p.tune(ctx, screened, path)
	if err != nil {
		return Result{}, err
	}
	final, err := p.refitted(ctx, screened, chosen(path, choice))
	if err != nil {
		return Result{}, err
	}
	return newResult(screened, path, choice, final)
}

// split sets validation rows aside, if the rule takes them from the training set.
func (p pipeline) split(ctx context.Context, f *frame.Frame) (*frame.Frame, error) {
	if p.rule.Kind != tuning.Split {
		return f, nil
	}
	return f.Split(ctx, p.rule.FitRows(f.X.Rows))
}

func (p pipeline) screened(ctx context.Context, f *frame.Frame) *frame.Frame {
	size := p.screen.kept(f.X.Rows, f.X.Cols)
	if size < f.X.Cols {
		return f.Screened(ctx, size)
	}
	return f
}

func (p pipeline) tune(ctx context.Context, f *frame.Frame, path Path) (tuning.Choice, error) {
	return p.rule.Choose(ctx, tuning.Request{
		Frame: f,
		Path:  candidates(path.Candidates),
		Key:   p.pathKey(),
		PathOn: func(fold *frame.Frame) (tuning.Path, error) {
			path, err := p.path(ctx, fold)
			return candidates(path.Candidates), err
		},
		Sigma: func() (float64, error) { return p.sigma(ctx, f) },
	})
}

// chosen returns the candidate behind a choice.
func chosen(path Path, choice tuning.Choice) Candidate {
	if choice.Index == tuning.Interpolated {
		return Candidate{}.with(choice.Linear)
	}
	c := path.Candidates[choice.Index]
	if choice.Outrun {
		c.Status = max(c.Status, WorkLimit)
	}
	return c
}

// refitted returns the unpenalised fit on the chosen columns, if the plan asks for it.
func (p pipeline) refitted(ctx context.Context, f *frame.Frame, c Candidate) (Candidate, error) {
	var columns []int
	switch {
	case p.rule.Sequential():
		// A test speaks of the set that moves during a step, even of a member that has just reached zero.
		columns = c.Columns
	case p.refit:
		columns = c.linear().Support()
	default:
		return c, nil
	}
	fit, converged, err := f.Unpenalized(ctx, columns)
	if !converged {
		c.Status = max(c.Status, IterationLimit)
	}
	return c.with(fit), err
}
