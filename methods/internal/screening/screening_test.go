package screening

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/testkit"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
	"simbench/param"
)

func TestReferenceBlocks(t *testing.T) {
	var b struct {
		Thresholds struct {
			Rows []struct {
				N, P, Level, Delta, R0 float64
				Pearson                float64 `json:"a_pearson"`
				Spearman               float64 `json:"a_spearman"`
			}
		}
		Screening struct{ Columns []string }
		PairR2    struct {
			Rows []struct {
				Columns []string
				R2      float64
			}
		} `json:"pair_r2"`
		Ties struct {
			A, B []float64
			Rho  float64
		} `json:"spearman_ties"`
		Paired struct{ Sets map[string][]string } `json:"paired_sets"`
	}
	testkit.Blocks(t, "pairwise", &b)
	for _, r := range b.Thresholds.Rows {
		testkit.Near(t, "Pearson cut", pearsonCut(r.N, r.P, r.Level), r.Pearson, 1e-7)
		testkit.Near(t, "Spearman cut", spearmanCut(r.N, r.P, r.Level), r.Spearman, 1e-7)
		testkit.Near(t, "R² cut", r2Cut(r.N, r.P, r.Delta), r.R0, 1e-7)
	}
	testkit.Near(t, "Spearman with ties", stat.Correlation(averageRanks(b.Ties.A), averageRanks(b.Ties.B), nil), b.Ties.Rho, 1e-7)

	raw := testkit.ReferenceData(t, "pairwise", "wide.csv")
	numbers := func(names []string) (columns []int) {
		for _, name := range names {
			var j int
			fmt.Sscanf(name, "x%d", &j)
			columns = append(columns, j-1)
		}
		return columns
	}
	kept := linalg.Strongest(kit.Marginals(context.Background(), methodtest.Problem(raw, true, false)), 15)
	if !slices.Equal(kept, numbers(b.Screening.Columns)) {
		t.Errorf("screening kept %v", kept)
	}
	for _, r := range b.PairR2.Rows {
		x, y := linalg.Gather(raw.X, numbers(r.Columns)), raw.Y.Data
		testkit.Near(t, "pair R²", pairR2(stat.Correlation(x.Col(0), y, nil), stat.Correlation(x.Col(1), y, nil), stat.Correlation(x.Col(0), x.Col(1), nil)), r.R2, 1e-7)
	}
	pcs, _ := methods.Lookup("pcs")
	defaults, _ := param.Parse(pcs.Params, nil)
	slices.Sort(kept)
	screened := methodtest.Problem(testkit.Set{X: linalg.Gather(raw.X, kept), Y: raw.Y}, true, false)
	screened.Width = raw.X.Cols
	paired := pairedColumns(screened, defaults, false)
	for i, k := range paired {
		paired[i] = kept[k]
	}
	if !slices.Equal(paired, numbers(b.Paired.Sets["pcs-wide"])) {
		t.Errorf("paired columns %v", paired)
	}
}

// The naive search inverts a correlation matrix for every set.
func TestPCSimpleMatchesANaiveSearch(t *testing.T) {
	const n, p = 80, 11
	for seed := range uint64(10) {
		data := testkit.Data(seed, n, p, 0.3)
		kernel.MulAdd(data.Y.Data, data.X, []float64{0, 0, 0, 1, 1, -1, 1})
		problem := methodtest.Problem(data, true, false)
		all := linalg.Standardized(matrix.Dense{Rows: n, Cols: p + 1, Data: slices.Concat(data.X.Data, data.Y.Data)})
		alive := linalg.Every(p)
		for order := 0; order < len(alive); order++ {
			for _, j := range slices.Clone(alive) {
				others := slices.DeleteFunc(slices.Clone(alive), func(i int) bool { return i == j })
				if len(others) >= order && slices.ContainsFunc(combin.Combinations(len(others), order), func(set []int) bool {
					for k := range set {
						set[k] = others[set[k]]
					}
					z := linalg.Gather(all, append([]int{j, p}, set...))
					var inverse mat.Dense
					_ = inverse.Inverse(mat.NewDense(z.Cols, z.Cols, linalg.Cross(z, z, 1).Data))
					return math.Sqrt(float64(n-order-3))*math.Abs(math.Atanh(inverse.At(0, 1)/math.Sqrt(inverse.At(0, 0)*inverse.At(1, 1)))) <= 0.6744897501960817
				}) {
					alive = others
				}
			}
		}
		method, _ := methods.Lookup("pc-simple")
		values, _ := param.Parse(method.Params, map[string]string{"level": "0.5"})
		if path, err := method.Fit(context.Background(), problem, values); err != nil || !slices.Equal(path.Candidates[0].Columns, alive) {
			t.Errorf("seed %d: kept %v, want %v (%v)", seed, path.Candidates[0].Columns, alive, err)
		}
	}
}
