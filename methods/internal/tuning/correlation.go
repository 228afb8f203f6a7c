// The correlation test (Gong 2018, chapter 2): before each step, the largest partial correlation between the
// response and an inactive column, given the active ones, is referred to the law of the largest of q null ones.

package tuning

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/stats"
	"simbench/matrix"
	"simbench/methods/internal/frame"
	"simbench/param"
)

// Null is the law of the covariates under the null, as the key `null` spells it.
type Null string

const (
	autoNull           Null = "auto"
	independentNull    Null = "independent"
	equicorrelatedNull Null = "equicorrelated"
)

var correlationParams = []param.Spec{levelParam,
	{Name: "null", Kind: param.Text, Default: string(autoNull),
		Choices: []string{string(autoNull), string(independentNull), string(equicorrelatedNull)},
		Help: "law of the covariates under the null; " +
			"auto is independent when their mean correlation is within 0.01 of 0"},
	{Name: "two_sided", Kind: param.Bool, Default: "false",
		Help: "under the equicorrelated null, use twice the tail of the largest |correlation| at every p-value"},
}

func (rule Rule) byCorrelation(ctx context.Context, r Request) (Choice, error) {
	return rule.stopByTest(ctx, r, func() stepTest {
		state := newPartials(r)
		rho := meanCorrelation(r.Frame.X)
		independent := rule.Test.Null == independentNull || rule.Test.Null == autoNull && math.Abs(rho) < 0.01
		return func(k int) float64 {
			largest, testable := state.before(k)
			switch {
			case !testable:
				return math.NaN()
			case independent:
				return stats.MaxCorrelationTail(largest.absolute, largest.freedom, largest.among)
			}
			return largest.equicorrelatedPValue(rho, rule.Test.TwoSided)
		}
	})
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

// extreme is the largest of some partial correlations.
type extreme struct {
	absolute, signed float64
	freedom          float64 // the degrees of freedom of each
	among            float64 // their number
}

// equicorrelatedPValue is, as published, two-sided only far out, where twice the one-sided tail is accurate.
// Elsewhere twice that tail is an upper bound.
func (e extreme) equicorrelatedPValue(rho float64, alwaysTwoSided bool) float64 {
	twoSided := 2 * stats.EquicorrelatedTail(e.absolute, e.freedom, e.among, rho)
	if twoSided <= 0.01 || alwaysTwoSided {
		return min(twoSided, 1)
	}
	return stats.EquicorrelatedTail(e.signed, e.freedom, e.among, rho)
}

// partials follows the partial correlations with y along a path.
type partials struct {
	*linalg.Projection
	frame *frame.Frame
	path  Path
	// changed is called after each change of the set, with -1 for a gain and +1 for a loss.
	changed func(sign float64)
}

func newPartials(r Request) *partials {
	return &partials{linalg.NewProjection(r.Frame.X, r.Frame.Y.Col(0)), r.Frame, r.Path, func(float64) {}}
}

// before moves to the set that precedes step k, and returns the largest partial correlation given it.
func (s *partials) before(k int) (largest extreme, testable bool) {
	set := s.path.At(k - 1).Columns
	s.moveTo(set)
	freedom := s.frame.X.Rows - len(set) - 1
	if s.frame.Intercept {
		freedom--
	}
	lowest, highest := math.Inf(1), math.Inf(-1)
	for j, product := range s.Products {
		if s.Free(j) {
			r := product / math.Sqrt(s.Squares[j])
			lowest, highest = min(lowest, r), max(highest, r)
		}
	}
	if freedom < 1 || s.Exhausted() || lowest > highest {
		return extreme{}, false
	}
	length := math.Sqrt(s.RSS())
	return extreme{
		absolute: max(highest, -lowest) / length,
		signed:   highest / length,
		freedom:  float64(freedom),
		among:    float64(s.frame.Width - len(set)),
	}, true
}

func (s *partials) moveTo(set []int) {
	for _, j := range slices.Clone(s.Columns) {
		if !slices.Contains(set, j) {
			s.Drop(j)
			s.changed(+1)
		}
	}
	for _, j := range set {
		if !s.Free(j) {
			continue
		}
		added := s.Add(j)
		if added {
			s.changed(-1)
		}
	}
}
