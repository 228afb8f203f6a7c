package tuning

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/stats"
	"simbench/internal/testkit"
	"simbench/methods/internal/frame"
)

func standardised(data testkit.Set) *frame.Frame {
	model := frame.Model{Family: frame.Gaussian, Intercept: true}
	f, _ := frame.New(frame.Data{X: data.X, Y: data.Y, Stream: data.Stream}, model)
	return f
}

func TestReferenceBlocks(t *testing.T) {
	type limit struct {
		Variable  string
		Lo, Z, Hi float64
		PValue    float64 `json:"p_value"`
	}
	var b struct {
		Prostate struct {
			Rho   float64 `json:"mean_correlation"`
			Steps []struct {
				S, R, U float64
				PValue  float64 `json:"p_value"`
			}
		}
		Independent struct {
			Values []struct {
				N, P, S, R float64
				PValue     float64 `json:"p_value"`
			}
		} `json:"formula_2_7"`
		Upper struct {
			Values []struct{ N, P, S, Rho, T, Tail float64 }
		} `json:"upper_tail"`
		Truncated struct{ Lars, Fr []limit } `json:"truncated_gaussian"`
	}
	testkit.Blocks(t, "seqtest", &b)
	for _, v := range b.Independent.Values {
		testkit.Near(t, "formula 2.7", stats.MaxCorrelationTail(v.R, v.N-v.S-2, v.P-v.S), v.PValue, 1e-7)
	}
	for _, v := range b.Upper.Values {
		testkit.Near(t, "formula 2.14", stats.EquicorrelatedTail(v.T, v.N-v.S-2, v.P-v.S, v.Rho), v.Tail, 1e-7)
	}
	for _, v := range b.Prostate.Steps {
		largest := extreme{absolute: v.R, signed: v.U, freedom: 67 - v.S - 2, among: 8 - v.S}
		testkit.Near(t, "prostate", largest.equicorrelatedPValue(b.Prostate.Rho, false), v.PValue, 1e-6)
	}
	p := standardised(testkit.ReferenceData(t, "seqtest", "wide.csv"))
	for lars, limits := range map[bool][]limit{true: b.Truncated.Lars, false: b.Truncated.Fr} {
		event := newSelectionEvent(p.X, p.Y.Data, lars)
		for _, want := range limits {
			var j int
			fmt.Sscanf(want.Variable, "x%d", &j)
			event.take(j - 1)
			low, z, high := event.limits()
			testkit.Near(t, "lower limit", low, want.Lo, 1e-6)
			testkit.Near(t, "statistic", z, want.Z, 1e-6)
			testkit.Near(t, "upper limit", min(high, 1e300), want.Hi, 1e-6)
			testkit.Near(t, "p-value", stats.TruncatedNormalTail(z/1.5, low/1.5, high/1.5), want.PValue, 1e-6)
		}
	}
}

// Far out, the tail of a truncated normal is exp(-(z² - low²)/2) low/z, up to a factor 1 + O(1/z²).
func TestTruncatedTailFarOut(t *testing.T) {
	for _, low := range []float64{34.99, 60, 1000} {
		z := low + 1/low
		testkit.Near(t, "tail", stats.TruncatedNormalTail(z, low, math.Inf(1)), math.Exp(-(z*z-low*low)/2)*low/z, 1e-5)
	}
}

// The rank-one updates, through a drop too, must give what projecting every permutation anew gives.
func TestPermutationUpdatesMatchNaiveProjections(t *testing.T) {
	f := standardised(testkit.Data(2, 30, 15, 0.4))
	var path models
	for _, set := range [][]int{{}, {0}, {0, 1}, {0, 1, 2}, {0, 1, 2, 7}, {0, 2, 7}, {0, 2, 7, 1}} {
		path = append(path, model{Linear: frame.Linear{Columns: set}})
	}
	s := newShuffles(Request{Frame: f, Path: path}, 60)
	for k, c := range path {
		off := func(v []float64) []float64 {
			r := linalg.NewRegression(f.X, v)
			r.Become(c.Columns)
			return r.Residual
		}
		largest := func(y []float64) (r float64) {
			for j := range 15 {
				if !slices.Contains(c.Columns, j) {
					r = max(r, math.Abs(stat.Correlation(off(f.X.Col(j)), off(y), nil)))
				}
			}
			return r
		}
		larger := 0.0
		for b := range 60 {
			if largest(s.responses.Col(b)) >= largest(f.Y.Data) {
				larger++
			}
		}
		testkit.Near(t, fmt.Sprint("step ", k+1), s.test(k+1), larger/60, 0)
	}
}

func TestFractionGridInterpolatesTheL1Norm(t *testing.T) {
	grid := byFraction(models{
		{},
		{Linear: frame.Linear{Columns: []int{3}, Coefficients: []float64{2}}},
		{Linear: frame.Linear{Columns: []int{3, 0}, Coefficients: []float64{5, -4.9}}},
	})
	for g, c := range grid {
		norm := 0.0
		for _, b := range c.Coefficients {
			norm += math.Abs(b)
		}
		testkit.Near(t, "norm", norm, 0.1*float64(g), 1e-12)
	}
	if len(grid) != 100 || len(grid[19].Columns) != 1 || len(grid[21].Columns) != 2 {
		t.Error("the second column must enter at the knot")
	}
}

func TestOracleTakesTheSparsestOfEquals(t *testing.T) {
	var path models
	for _, columns := range [][]int{{0, 1, 2}, {0}, {0, 1}} {
		path = append(path, model{Linear: frame.Linear{Columns: columns, Coefficients: []float64{1, 1, 1}[:len(columns)]}})
	}
	if choice := byTrueError(Request{Path: path, TrueError: func(frame.Linear) float64 { return 0 }}); choice.Index != 1 {
		t.Errorf("it takes candidate %d", choice.Index)
	}
}
