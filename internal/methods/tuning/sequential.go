package tuning

import (
	"context"
	"fmt"
	"math"
	"slices"

	"simbench/internal/kernel"
	"simbench/internal/linalg"
	"simbench/internal/methods/frame"
	"simbench/internal/stats"
	"simbench/matrix"
	"simbench/methods"
)

// stepTest returns the p-value for step k, or NaN if no test is possible. It is called for k = 1, 2, ... in turn,
// up to one step beyond the path.
type stepTest func(k int) float64

// stopByTest takes steps while their p-values are at most the level. One sequence of tests serves every level.
func stopByTest(ctx context.Context, r Request, name string, start func() stepTest) (Choice, error) {
	p, key := r.Frame.Problem, name+" "+r.Key
	test := frame.Share(ctx, p, key, start)
	var choice Choice
	status := methods.Converged
	for k := 1; ; k++ {
		if err := ctx.Err(); err != nil {
			return choice, err
		}
		pValue := frame.Share(ctx, p, fmt.Sprint(k, " ", key), func() float64 { return test(k) })
		if math.IsNaN(pValue) {
			break
		}
		if choice.PValues = append(choice.PValues, pValue); pValue > r.Params.Float("level") {
			break
		}
		if k == len(r.Path.Candidates) {
			status = methods.WorkLimit // the path was cut short of where the test would stop
			break
		}
		choice.Index = k
	}
	choice.Candidate = r.Path.Candidates[choice.Index]
	choice.Status = max(choice.Status, status)
	return choice, nil
}

// partials follows the partial correlations with y along a path.
type partials struct {
	*linalg.Projection
	request Request
	// changed, if set, is called after each change of the set, with -1 for a gain and +1 for a loss.
	changed func(sign float64)
}

func newPartials(r Request) *partials {
	return &partials{Projection: linalg.NewProjection(r.Frame.Problem.X, r.Frame.Problem.Y.Col(0)), request: r, changed: func(float64) {}}
}

// before moves to the set that precedes step k. It returns the largest absolute and the largest signed partial
// correlation, their degrees of freedom and their number, which is zero if no test is possible.
func (s *partials) before(k int) (absolute, signed, d, q float64) {
	set := s.request.Path.Candidates[k-1].Columns
	for _, j := range slices.Clone(s.Columns) {
		if !slices.Contains(set, j) {
			s.Drop(j)
			s.changed(+1)
		}
	}
	for _, j := range set {
		if s.Free(j) && s.Add(j) {
			s.changed(-1)
		}
	}
	p := s.request.Frame.Problem
	if d = float64(p.X.Rows - len(set) - 1); p.Intercept {
		d--
	}
	lowest, highest := math.Inf(1), math.Inf(-1)
	for j, c := range s.Products {
		if s.Free(j) {
			r := c / math.Sqrt(s.Squares[j])
			lowest, highest = min(lowest, r), max(highest, r)
		}
	}
	if d < 1 || s.Exhausted() || lowest > highest {
		return 0, 0, d, 0
	}
	length := math.Sqrt(s.RSS())
	return max(highest, -lowest) / length, highest / length, d, float64(p.Width - len(set))
}

// meanCorrelation is the mean off-diagonal correlation, (||Σ x_j||² - Σ ||x_j||²) / (n p (p-1)).
func meanCorrelation(x matrix.Dense) float64 {
	if x.Cols < 2 {
		return 0
	}
	sum := make([]float64, x.Rows)
	kernel.MulAdd(sum, x, slices.Repeat([]float64{1}, x.Cols))
	return (kernel.Dot(sum, sum) - kernel.Dot(x.Data, x.Data)) / float64(x.Rows*x.Cols*(x.Cols-1))
}

func byCorrelation(ctx context.Context, r Request) (Choice, error) {
	null := r.Params.Text("null")
	return stopByTest(ctx, r, "corr "+null, func() stepTest {
		state, rho := newPartials(r), meanCorrelation(r.Frame.Problem.X)
		independent := null == "independent" || null == "auto" && math.Abs(rho) < 0.01
		return func(k int) float64 {
			absolute, signed, d, q := state.before(k)
			switch {
			case q == 0:
				return math.NaN()
			case independent:
				return stats.MaxCorrelationTail(absolute, d, q)
			}
			return equicorrelatedPValue(absolute, signed, d, q, rho)
		}
	})
}

// equicorrelatedPValue is two-sided only far out, where twice the one-sided tail is accurate; this is as published.
func equicorrelatedPValue(absolute, signed, d, q, rho float64) float64 {
	if twoSided := 2 * stats.EquicorrelatedTail(absolute, d, q, rho); twoSided <= 0.01 {
		return twoSided
	}
	return stats.EquicorrelatedTail(signed, d, q, rho)
}
