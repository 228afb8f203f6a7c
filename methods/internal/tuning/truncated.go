// The truncated Gaussian test (Tibshirani, Taylor, Lockhart and Tibshirani 2016): given that the method took the
// steps that it took, the entering column's statistic is normal, truncated to an interval.

package tuning

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/stats"
	"simbench/matrix"
	"simbench/param"
)

var truncatedParams = []param.Spec{levelParam, sigmaParam("auto", "noise level")}

// selectionEvent is the polyhedron of responses for which lars or fr takes the steps that it took.
// At each step f_j(u) = x_j'P u / D_j scores column j.
type selectionEvent struct {
	*linalg.Projection
	lars  bool
	steps []selectionStep

	signs []float64 // L⁻¹ s_A, for the signs at entry
	tilt  []float64 // x_j'X_A (X_A'X_A)⁻¹ s_A
}

type selectionStep struct {
	entered  int
	products []float64 // x_j'P y
	inverses []float64 // 1/D_j, or 0 for a column that could not enter
}

func newSelectionEvent(x matrix.Dense, y []float64, lars bool) *selectionEvent {
	return &selectionEvent{Projection: linalg.NewProjection(x, y), lars: lars, tilt: make([]float64, x.Cols)}
}

func (rule Rule) byTruncatedGaussian(ctx context.Context, r Request) (Choice, error) {
	sigma, err := r.Sigma()
	if err != nil {
		return Choice{}, err
	}
	return rule.stopByTest(ctx, r, func() stepTest {
		event := newSelectionEvent(r.Frame.X, r.Frame.Y.Col(0), r.Key.Method == "lars")
		return func(k int) float64 {
			if k == r.Path.Len() {
				return math.NaN()
			}
			taken := event.take(r.Path.At(k).Columns[k-1])
			if !taken {
				return math.NaN()
			}
			low, z, high := event.limits()
			return stats.TruncatedNormalTail(z/sigma, low/sigma, high/sigma)
		}
	})
}

// take records the step at which a column enters.
func (e *selectionEvent) take(entered int) bool {
	step := selectionStep{entered, slices.Clone(e.Products), make([]float64, len(e.Products))}
	rootN := math.Sqrt(float64(len(e.Residual)))
	for j, c := range step.products {
		sign := math.Copysign(1, c)
		switch {
		case !e.Free(j):
		case !e.lars:
			step.inverses[j] = sign / math.Sqrt(e.Squares[j])
		case math.Abs(sign-e.tilt[j]) > 1e-12:
			step.inverses[j] = 1 / (rootN * (sign - e.tilt[j]))
		}
	}
	added := e.Add(entered)
	if !added {
		return false
	}
	e.steps = append(e.steps, step)
	e.signs = e.signs[:0]
	for _, earlier := range e.steps {
		e.signs = append(e.signs, math.Copysign(1, earlier.products[earlier.entered]))
	}
	e.Factor.Forward(e.signs)
	kernel.Axpy(e.signs[len(e.signs)-1], e.Loadings, e.tilt)
	return true
}

// limits returns the statistic z = v'y of the last step, v being the entering column's signed unit direction,
// and the interval to which the event confines it. As P v = v at every earlier step, X'v serves them all.
func (e *selectionEvent) limits() (low, z, high float64) {
	coordinate := e.Coordinates[len(e.Coordinates)-1]
	z, sign := math.Abs(coordinate), math.Copysign(1, coordinate)
	rootN := math.Sqrt(float64(len(e.Residual)))
	low, high = 0, math.Inf(1)
	// require narrows the interval by a constraint g(y) >= 0, given the linear g at y and at v.
	require := func(atY, atV float64) {
		if atV > 1e-12 {
			low = max(low, z-atY/atV)
		} else if atV < -1e-12 {
			high = min(high, z-atY/atV)
		}
	}
	for i, step := range e.steps {
		score := func(j int) (atY, atV float64) {
			return step.products[j] * step.inverses[j], sign * e.Loadings[j] * step.inverses[j]
		}
		winnerY, winnerV := score(step.entered)
		require(winnerY, winnerV)
		for j, c := range step.products {
			if step.inverses[j] == 0 {
				continue
			}
			atY, atV := score(j)
			require(winnerY-atY, winnerV-atV)
			if i == 0 {
				require(winnerY+atY, winnerV+atV)
			} else {
				require(math.Abs(c)/rootN, math.Copysign(1, c)*sign*e.Loadings[j]/rootN)
			}
		}
	}
	return low, z, high
}
