package covariance

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/linalg"
	"simbench/internal/testkit"
	"simbench/matrix"
)

var background = context.Background()

func (b Blocks) dense(p int) matrix.Dense {
	g := matrix.New(p, p)
	for j := range p {
		g.Set(j, j, b.Diagonal)
	}
	for _, block := range b.Blocks {
		for k, v := range block.Entries.Data {
			g.Set(block.Columns[k%len(block.Columns)], block.Columns[k/len(block.Columns)], v)
		}
	}
	return g
}

// matches compares an upper triangle with its listed non-zeros, numbered from 1.
func matches(t *testing.T, what string, p int, at func(i, j int) float64, entries [][3]float64) {
	t.Helper()
	want := matrix.New(p, p)
	for _, e := range entries {
		want.Set(int(e[0])-1, int(e[1])-1, e[2])
	}
	for j := range p {
		for i := range j + 1 {
			testkit.Near(t, what, at(i, j), want.At(i, j), 1e-6)
		}
	}
}

func TestCLIMEMatchesTheLinearProgramme(t *testing.T) {
	var b struct {
		Clime struct {
			Edges  []float64 `json:"smallest_feasible_lambda"`
			Levels []struct {
				Lambda   float64
				Diagonal []float64
				Norms    []float64    `json:"column_l1_norms"`
				Entries  [][3]float64 `json:"symmetrised_upper_entries"`
			}
		}
	}
	testkit.Blocks(t, "spac", &b)
	x := linalg.Standardized(testkit.ReferenceData(t, "spac", "clime.csv").X)
	s := linalg.Cross(x, x, 1/float64(x.Rows))
	levels := []float64{0.6, 0.4, 0.3, 1e-9}
	result, err := CLIME{Levels: levels, MaxPivots: 10_000}.Solve(background, x)
	testkit.Must(t, err)
	for l, want := range b.Clime.Levels {
		matches(t, "entry", x.Cols, result.Estimates[l].Symmetrized().At, want.Entries)
		for j, column := range result.Estimates[l] {
			norm, residual := 0.0, make([]float64, x.Cols)
			residual[j] = -1
			for _, e := range column {
				norm += math.Abs(e.Value)
				for i := range residual {
					residual[i] += s.At(i, e.Row) * e.Value
				}
			}
			testkit.Near(t, "diagonal", result.Estimates[l].At(j, j), want.Diagonal[j], 1e-6)
			testkit.Near(t, "norm", norm, want.Norms[j], 1e-6)
			testkit.Near(t, "constraint", max(slices.Max(residual), -slices.Min(residual)), levels[l], 1e-9)
		}
	}
	for j, edge := range b.Clime.Edges {
		testkit.Near(t, "edge of feasibility", result.Reached[j], edge, 1e-6)
	}
}

func TestShortcutForLoneColumnsChangesNothing(t *testing.T) {
	x := linalg.Standardized(testkit.Data(4, 40, 300, 0.05).X)
	plain := CLIME{Levels: []float64{0.4, 0.33}, MaxPivots: 1000}
	quick := plain
	quick.Pairs, _ = LargePairs(background, x, plain.LoneCut())
	a, _ := plain.Solve(background, x)
	b, _ := quick.Solve(background, x)
	for j := range x.Cols {
		for i := range x.Cols {
			testkit.Near(t, "entry", b.Estimates[1].At(i, j), a.Estimates[1].At(i, j), 1e-12)
		}
	}
}

func TestThresholdingAndGraphicalLassoMatchTheirReferences(t *testing.T) {
	var b struct {
		Adaptive struct {
			Levels []struct {
				Delta   float64
				Entries [][3]float64
			}
		} `json:"adaptive_thresholding"`
		Glasso struct {
			Levels []struct {
				Rho        float64
				Covariance [][3]float64 `json:"covariance_entries"`
				Precision  [][3]float64 `json:"precision_entries"`
			}
		}
	}
	testkit.Blocks(t, "rlasso", &b)
	x := linalg.Standardized(testkit.ReferenceData(t, "rlasso", "covariance.csv").X)
	p, s := x.Cols, linalg.Cross(x, x, 1/float64(x.Rows))
	pairs, _ := AdaptivePairs(background, x, p, 1)
	for _, level := range b.Adaptive.Levels {
		matches(t, "thresholded", p, Thresholded(p, pairs, level.Delta).dense(p).At, level.Entries)
	}
	pairs, _ = LargePairs(background, x, 0.2)
	for _, level := range b.Glasso.Levels {
		estimate, outcome := GraphicalLasso(background, x, pairs, level.Rho, 1e-11)
		if outcome != descent.Converged {
			t.Fatalf("rho = %g: %s", level.Rho, outcome)
		}
		g := estimate.dense(p)
		var omega mat.Dense
		testkit.Must(t, omega.Inverse(mat.NewDense(p, p, g.Data)))
		matches(t, "covariance", p, g.At, level.Covariance)
		matches(t, "precision", p, omega.At, level.Precision)
		for k, v := range g.Data { // optimality: G - S is rho times a subgradient of |Ω|
			gap, entry := v-s.Data[k], omega.At(k%p, k/p)
			if math.Abs(entry) > 1e-7 {
				testkit.Near(t, "gap at a non-zero", gap, math.Copysign(level.Rho, entry), 1e-8)
			} else {
				testkit.Near(t, "excess gap at a zero", max(math.Abs(gap)-level.Rho, 0), 0, 1e-8)
			}
		}
	}
}

func TestStreamedPairsAreThoseOfTheFullMatrix(t *testing.T) {
	x := linalg.Standardized(testkit.Data(9, 20, 600, 0).X)
	s, count := linalg.Cross(x, x, 1.0/20), 0
	for k, v := range s.Data {
		if k%600 > k/600 && math.Abs(v) >= 0.5 {
			count++
		}
	}
	pairs, _ := LargePairs(background, x, 0.5)
	for _, pair := range pairs {
		testkit.Near(t, "value", pair.Value, s.At(int(pair.I), int(pair.J)), 1e-14)
	}
	if len(pairs) != count || count == 0 {
		t.Errorf("%d pairs, want %d", len(pairs), count)
	}
}
