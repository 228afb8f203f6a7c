package methods

import (
	"context"
	"errors"
	"fmt"

	"simbench/internal/numeric/random"
	"simbench/internal/text/words"
	"simbench/matrix"
	"simbench/methods/internal/frame"
	"simbench/methods/internal/memo"
)

// Fit fits a registered method, with its tuning, to raw covariates and one response. Parameters are spelt as after
// `simbench fit --set`, and nil takes the defaults. Folds and permutations are those of that command at seed 1.
// For the family cox, y holds all the times and then their statuses.
func Fit(ctx context.Context, name string, x matrix.Dense, y []float64, params map[string]string) (Result, error) {
	method, err := Lookup(name)
	if err != nil {
		return Result{}, err
	}
	plan, err := NewPlan(method, params)
	if err != nil {
		return Result{}, err
	}
	if err := plan.Suits(Shape{Rows: x.Rows, Columns: x.Cols, Responses: 1}); err != nil {
		return Result{}, err
	}
	data := &Data{X: x, Y: matrix.Dense{Rows: len(y), Cols: 1, Data: y}, Stream: random.Root(1)}
	if plan.model.Family == frame.Cox && len(y) == 2*x.Rows {
		data.Y.Rows, data.Y.Cols = x.Rows, 2
	}
	defer data.Release()
	return plan.Fit(ctx, data)
}

// Data is one raw training set. It keeps the work that the plans fitted to it share, so it must not be changed after
// the first fit, and it belongs to one goroutine.
type Data struct {
	X, Y       matrix.Dense
	Validation *Holdout  // nil if there is none
	Truth      *Truth    // nil unless the data are simulated
	Stream     [2]uint64 // seeds the folds, splits and permutations
	Names      []string  // of the columns, for a script; nil for x1, x2, ...
	Trace      bool      // asks for the Traces of each result

	work   memo.Store
	frames []*frame.Frame
}

// Holdout is a set of raw rows that are not trained on.
type Holdout struct {
	Col func(j int) []float64 // called only for the columns that some fit uses
	Y   matrix.Dense
}

// Truth is the model behind simulated data. Only a plan that asks for it by name can reach it.
type Truth struct {
	Candidate  // on the scale of the raw data; without coefficients if only its columns are known
	Sigma      float64
	Covariance *Covariance // nil if it is not known
	// Error returns the plan's OracleMetric of a fit on the raw scale, whose columns ascend.
	Error func(fit Candidate) float64
}

// Release recycles the memory of the shared work. Results stay valid.
func (d *Data) Release() {
	for _, f := range d.frames {
		f.Release()
	}
	d.frames, d.work = nil, memo.Store{}
}

func (d *Data) checkShape() error {
	filled := func(a matrix.Dense) bool { return a.Rows > 0 && a.Cols > 0 && len(a.Data) == a.Rows*a.Cols }
	switch {
	case !filled(d.X) || !filled(d.Y):
		//lint:ignore ST1005 X is the name of a field
		return errors.New("X and Y each need Rows x Cols values, and at least one; make them with matrix.New")
	case d.X.Rows != d.Y.Rows:
		//lint:ignore ST1005 X is the name of a field
		return fmt.Errorf("X has %s but the response has %d; make them equal", words.Count(d.X.Rows, "row"), d.Y.Rows)
	case d.Validation != nil && (!filled(d.Validation.Y) || d.Validation.Y.Cols != d.Y.Cols):
		return errors.New("the validation rows need a value for each response; leave Validation nil if there are none")
	}
	return nil
}

// standardised returns the frame that all plans with this model start from.
func (d *Data) standardised(ctx context.Context, model frame.Model) (*frame.Frame, error) {
	return memo.Get(ctx, &d.work, model, func() (*frame.Frame, error) {
		if err := d.checkShape(); err != nil {
			return nil, err
		}
		raw := frame.Data{X: d.X, Y: d.Y, Validation: (*frame.Holdout)(d.Validation), Stream: d.Stream, Names: d.Names}
		f, err := frame.New(raw, model)
		if err == nil {
			d.frames = append(d.frames, f)
		}
		return f, err
	})
}
