package methods

import (
	"context"
	"fmt"

	"simbench/matrix"
	"simbench/methods/internal/frame"
	"simbench/methods/internal/memo"
)

type choiceKey struct{ method, params string }

// Choose gives a method the tuned fit of another on its own problem, as an initial estimate for instance.
// The plan's path is computed and tuned there, without screening or refitting, and the answer is on the standardised
// scale. It carries the limits that the fit met, for the method to pass on. On a fold it sees that fold's rows
// alone, with grids of its own. The work is shared with every row that asks for the same.
func (p *Plan) Choose(ctx context.Context, problem *Problem) (Candidate, error) {
	f, err := problem.framed()
	if err != nil {
		return Candidate{}, err
	}
	return p.chooseOn(ctx, f)
}

func (p *Plan) chooseOn(ctx context.Context, f *frame.Frame) (Candidate, error) {
	run, err := p.start(nil)
	if err != nil {
		return Candidate{}, err
	}
	f = f.Alone(ctx)
	return memo.Get(ctx, f.Work, choiceKey{p.method.Name, p.params.String()}, func() (Candidate, error) {
		training, err := run.split(ctx, f)
		if err != nil {
			return Candidate{}, err
		}
		t, err := run.tune(ctx, training)
		if err != nil {
			return Candidate{}, err
		}
		c := run.bounded(ctx, training, t, t.chosen())
		if training != f { // a split is standardised anew, so its scale is not the problem's
			c = c.with(f.FromRaw(training.ToRaw(c.linear())))
		}
		return c, nil
	})
}

// framed returns the frame behind a problem. A problem built by hand is taken as its own raw data.
func (p *Problem) framed() (*frame.Frame, error) {
	if p.frame != nil {
		return p.frame, nil
	}
	return frame.New(frame.Data{X: p.X, Y: p.Y}, p.model())
}

// Derive poses a new problem on the same rows and folds, for a method that transforms its data: x and y are
// standardised anew. restore takes a fit of the new problem back to the scale of x and y.
func (p *Problem) Derive(x, y matrix.Dense) (derived *Problem, restore func(Candidate) Candidate, err error) {
	if x.Rows != p.X.Rows || y.Rows != p.X.Rows {
		return nil, nil, fmt.Errorf("a derived problem needs %d rows, not %d and %d", p.X.Rows, x.Rows, y.Rows)
	}
	data := frame.Data{X: x, Y: y}
	if p.frame != nil {
		data.Stream = p.frame.Raw.Stream
	}
	f, err := frame.New(data, p.model())
	if err != nil {
		return nil, nil, err
	}
	derived = problemOf(f, nil)
	derived.Seed = p.Seed
	return derived, func(c Candidate) Candidate { return c.with(f.ToRaw(c.linear())) }, nil
}
