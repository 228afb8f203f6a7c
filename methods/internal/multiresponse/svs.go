// Package multiresponse registers the methods that fit several responses at once.
package multiresponse

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/covariance"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/stats"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "l2svs", Summary: "penalty lambda ||B_j|| on each covariate's row of coefficients", Reference: "Similä and Tikka (2007)",
		Revision: 1, MultiResponse: true, Params: penalized.PathParams, Fixed: penalized.HasLambda,
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			return fitRows(ctx, p, params, func(p *methods.Problem) []float64 { return make([]float64, p.X.Cols) })
		},
	})
	methods.Register(methods.Method{
		Name: "wsvs", Summary: "l2svs with weight exp(p_j), from a test of each covariate's largest correlation with a response",
		Reference: "Gong (2018), chapter 4", Revision: 1, MultiResponse: true, Fixed: penalized.HasLambda,
		Params: slices.Concat(penalized.PathParams, []param.Spec{
			{Name: "weights", Kind: param.Text, Default: "single", Choices: []string{"single", "printed", "reversed"},
				Help: "p_j is the test's p-value t; or 1 - t^p, as the thesis prints it; or 1 - t"}}),
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			pValues := func(p *methods.Problem) []float64 { return covariatePValues(p, params.Text("weights")) }
			path, err := fitRows(ctx, p, params, pValues)
			path.PValues = pValues(p)
			return path, err
		},
	})
}

func covariatePValues(p *methods.Problem, kind string) []float64 {
	n, y := float64(p.X.Rows), matrix.New(p.Y.Rows, p.Y.Cols)
	for k := range y.Cols {
		linalg.Standardize(y.Col(k), p.Y.Col(k), p.Intercept)
	}
	correlations, pValues := linalg.Cross(y, p.X, 1/n), make([]float64, p.X.Cols)
	for j := range pValues {
		row := correlations.Col(j)
		switch t := stats.MaxCorrelationTail(max(slices.Max(row), -slices.Min(row)), max(n-2, 1), float64(y.Cols)); kind {
		case "printed":
			pValues[j] = 1 - math.Pow(t, float64(p.X.Cols))
		case "reversed":
			pValues[j] = 1 - t
		default:
			pValues[j] = t
		}
	}
	return pValues
}

// rowDescent minimises ||Y - XB||²/2n + level Σ w_j ||B_j|| by cycling over the rows of B.
type rowDescent struct {
	gram    *covariance.Columns
	b       matrix.Dense // column j is B_j
	pull    matrix.Dense // X'(Y - XB)/n
	weights []float64
	active  []int
	target  []float64
}

func newRowDescent(p *methods.Problem, logWeights []float64) *rowDescent {
	d := &rowDescent{gram: covariance.NewColumns(p.X), b: matrix.New(p.Y.Cols, p.X.Cols),
		pull: linalg.Cross(p.X, p.Y, 1/float64(p.X.Rows)), target: make([]float64, p.Y.Cols)}
	for _, logWeight := range logWeights {
		d.weights = append(d.weights, math.Exp(logWeight))
	}
	return d
}

// aim sets target to the unpenalised update of row j and returns its length.
func (d *rowDescent) aim(j int) float64 {
	for k, b := range d.b.Col(j) {
		d.target[k] = d.pull.At(j, k) + b
	}
	return kernel.Norm(d.target)
}

// sweep updates the given rows, lists the non-zero ones among them as active, and returns the largest change.
func (d *rowDescent) sweep(rows []int, level float64) (largest float64) {
	d.active = d.active[:0]
	for _, j := range rows {
		shrink := 0.0
		if length, own := d.aim(j), level*d.weights[j]; length > own*(1+1e-12) {
			shrink, d.active = 1-own/length, append(d.active, j)
		}
		for k, old := range d.b.Col(j) {
			if next := shrink * d.target[k]; next != old {
				slot := d.gram.Slot(j)
				kernel.Axpy(old-next, d.gram.Held.Col(slot), d.pull.Col(k))
				d.b.Set(k, j, next)
				largest = max(largest, math.Abs(next-old))
			}
		}
	}
	return largest
}

func fitRows(ctx context.Context, p *methods.Problem, params param.Values, logWeights func(*methods.Problem) []float64) (path methods.Path, err error) {
	whole, top := newRowDescent(p.Whole, logWeights(p.Whole)), 0.0
	for j, w := range whole.weights {
		top = max(top, whole.aim(j)/w)
	}
	tolerance, maxSweeps := penalized.PathTolerance*kit.Spread(p), 10_000
	if penalized.HasLambda(params) {
		tolerance, maxSweeps = penalized.FixedTolerance*kit.Spread(p), 1_000_000
	}
	d, all := newRowDescent(p, logWeights(p)), linalg.Every(p.X.Cols)
	defer d.gram.Release()
	for _, level := range penalized.Grid(p, params, top) {
		sweeps := 0
		for d.sweep(all, level) > tolerance && sweeps < maxSweeps && ctx.Err() == nil {
			for sweeps++; d.sweep(d.active, level) > tolerance && sweeps < maxSweeps && ctx.Err() == nil; sweeps++ {
			}
		}
		fit := methods.Candidate{Columns: slices.Clone(d.active), Status: kit.StatusOf(sweeps < maxSweeps)}
		fit.Coefficients = linalg.Gather(d.b, fit.Columns).Data
		path.Candidates = append(path.Candidates, fit)
	}
	return path, ctx.Err()
}
