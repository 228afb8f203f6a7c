package methods

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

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
	run.tracing = data.Trace
	all, err := data.standardised(ctx, p.model)
	if err != nil {
		return result, err
	}
	all = p.competing(ctx, all)
	if all.Responses() == 1 || p.method.MultiResponse {
		result, err = run.stages(ctx, all)
	} else {
		result, err = run.eachResponse(ctx, all)
	}
	result.Elapsed = meter.Elapsed()
	return result, err
}

// competing leaves out the columns that add nothing. A script and an oracle know columns by their numbers, so they
// get them all.
func (p *Plan) competing(ctx context.Context, f *frame.Frame) *frame.Frame {
	switch {
	case p.method.Raw || p.method.oracle:
		return f
	case p.method.Distinct:
		return f.Varying(ctx).Distinct(ctx)
	}
	return f.Varying(ctx)
}

// pipeline is a plan at work on one training set.
type pipeline struct {
	*Plan
	truth   *Truth // nil unless the plan asks for it by name
	tracing bool
}

func (p *Plan) start(truth *Truth) (pipeline, error) {
	switch {
	case p.Given() == "":
		return pipeline{Plan: p}, nil
	case truth == nil || p.OracleMetric() != "" && truth.Error == nil || p.needsCovariance() && truth.Covariance == nil:
		return pipeline{}, fmt.Errorf("%s needs %s, which these data lack", p.method.Name, p.Given())
	}
	return pipeline{Plan: p, truth: truth}, nil
}

// eachResponse applies a method for one response to each of several.
func (p pipeline) eachResponse(ctx context.Context, all *frame.Frame) (Result, error) {
	results := make([]Result, all.Responses())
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
	if err := all.CheckEvents(); err != nil && !p.method.oracle {
		return Result{}, err
	}
	training, err := p.split(ctx, all)
	if err != nil {
		return Result{}, err
	}
	screened := p.screened(ctx, training)
	t, err := p.tune(ctx, screened)
	if err != nil {
		return Result{}, err
	}
	final, err := p.refitted(ctx, screened, t.chosen())
	if err != nil {
		return Result{}, err
	}
	result, err := newResult(screened, t, p.bounded(ctx, screened, t, final))
	if settings := p.settingsOf(t); len(settings) > 0 {
		result.Tuned = []Settings{settings}
	}
	if p.tracing {
		result.Traces = []Trace{p.traceOf(screened, t)}
	}
	return result, cmp.Or(err, ctx.Err())
}

// split sets rows aside, if the rule validates on them or the plan is not to fit them.
func (p pipeline) split(ctx context.Context, f *frame.Frame) (*frame.Frame, error) {
	share := cmp.Or(p.rule.FitShare, p.fitShare)
	if share == 0 {
		return f, nil
	}
	part, err := f.Split(ctx, share)
	if err == nil && p.rule.Kind != tuning.Split {
		part = part.Alone(ctx)
	}
	return part, err
}

func (p pipeline) screened(ctx context.Context, f *frame.Frame) *frame.Frame {
	size := p.screen.kept(f.X.Rows, f.X.Cols)
	if size < f.X.Cols {
		return f.Screened(ctx, size, p.screen.once)
	}
	return f
}

// tuned is a path with the rule's choice from it.
type tuned struct {
	path   Path
	choice tuning.Choice
	limits []Limit        // of the rule's own fits
	scores []tuning.Score // if the pipeline is tracing
}

func (p pipeline) tune(ctx context.Context, f *frame.Frame) (t tuned, err error) {
	t.path, err = p.path(ctx, f)
	if err != nil {
		return t, err
	}
	var note func(tuning.Score)
	if p.tracing {
		note = func(s tuning.Score) { t.scores = append(t.scores, s) }
	}
	t.choice, err = p.rule.Choose(ctx, tuning.Request{
		Note:      note,
		Frame:     f,
		Path:      candidates(t.path.Candidates),
		Key:       p.pathKey(),
		Capped:    p.method.Stepwise && !p.complete(f, t.path),
		Matching:  tuning.Matching(t.path.Matching),
		PathOn:    func(fold *frame.Frame) (tuning.FoldPath, error) { return p.pathOnFold(ctx, fold) },
		TrueError: func(l frame.Linear) float64 { return p.trueError(ctx, f, l) },
		Sigma: func() (sigma float64, err error) {
			sigma, t.limits, err = p.sigma(ctx, f)
			return sigma, err
		},
	})
	return t, err
}

// trueError is that of the answer that a candidate would give, after any refit. It is infinite if that fails.
func (p pipeline) trueError(ctx context.Context, f *frame.Frame, l frame.Linear) float64 {
	answer, err := p.refitted(ctx, f, Candidate{}.with(l))
	if err != nil {
		return math.Inf(1)
	}
	raw := f.ToRaw(answer.linear())
	raw.Columns = f.Originals(raw.Columns)
	sorted, err := ascending(raw, f.Responses())
	if err != nil {
		return math.Inf(1)
	}
	return p.truth.Error(Candidate{}.with(sorted))
}

// chosen returns the candidate behind the choice.
func (t tuned) chosen() Candidate {
	if t.choice.Index == tuning.Interpolated {
		return Candidate{}.with(t.choice.Linear)
	}
	return t.path.Candidates[t.choice.Index]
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
		c.Limits = append(slices.Clip(c.Limits), Limit{Status: IterationLimit, Cause: "the refit ran out of iterations"})
	}
	if len(fit.Columns) < len(columns) && p.refit {
		c.Limits = append(slices.Clip(c.Limits), Limit{
			Status: WorkLimit, Cause: "the refit left out selected columns that depend on the others", Remedy: "remove refit",
		})
	}
	return c.with(fit.WithoutDust(f.Dust())), err
}
