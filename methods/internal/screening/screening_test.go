package screening

import (
	"cmp"
	"context"
	"errors"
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
	rho := stat.Correlation(averageRanks(b.Ties.A), averageRanks(b.Ties.B), nil)
	testkit.Near(t, "Spearman with ties", rho, b.Ties.Rho, 1e-7)

	raw := testkit.ReferenceData(t, "pairwise", "wide.csv")
	kept := linalg.Strongest(kit.Marginals(t.Context(), methodtest.Problem(raw, true, false)), 15)
	if !slices.Equal(kept, methodtest.Columns(t, b.Screening.Columns...)) {
		t.Errorf("screening kept %v", kept)
	}
	for _, r := range b.PairR2.Rows {
		x := linalg.Gather(raw.X, methodtest.Columns(t, r.Columns...))
		u := stat.Correlation(x.Col(0), raw.Y.Data, nil)
		v := stat.Correlation(x.Col(1), raw.Y.Data, nil)
		testkit.Near(t, "pair R²", pairR2(u, v, stat.Correlation(x.Col(0), x.Col(1), nil)), r.R2, 1e-7)
	}
	defaults, _ := param.Parse(pairwiseParams, nil)
	slices.Sort(kept)
	screened := methodtest.Problem(testkit.Set{X: linalg.Gather(raw.X, kept), Y: raw.Y}, true, false)
	screened.Width = raw.X.Cols
	paired := pairedColumns(screened, defaults, pearson)
	for i, k := range paired {
		paired[i] = kept[k]
	}
	if !slices.Equal(paired, methodtest.Columns(t, b.Paired.Sets["pcs-wide"]...)) {
		t.Errorf("paired columns %v", paired)
	}
}

// fisherZ tests the partial correlation of the first two of the given columns, by inverting their correlation matrix.
func fisherZ(all matrix.Dense, columns []int) float64 {
	z := linalg.Gather(all, columns)
	var inverse mat.Dense
	_ = inverse.Inverse(mat.NewDense(z.Cols, z.Cols, linalg.Cross(z, z, 1).Data))
	partial := inverse.At(0, 1) / math.Sqrt(inverse.At(0, 0)*inverse.At(1, 1))
	order := len(columns) - 2
	return math.Sqrt(float64(z.Rows-order-3)) * math.Abs(math.Atanh(partial))
}

// naivePCSimple tries every set anew.
func naivePCSimple(data testkit.Set, quantile float64) []int {
	p := data.X.Cols
	joined := matrix.Dense{Rows: data.X.Rows, Cols: p + 1, Data: slices.Concat(data.X.Data, data.Y.Data)}
	all := linalg.Standardized(joined)
	alive := linalg.Every(p)
	for order := 0; order < len(alive); order++ {
		for _, j := range slices.Clone(alive) {
			others := slices.DeleteFunc(slices.Clone(alive), func(i int) bool { return i == j })
			separates := func(places []int) bool {
				columns := []int{j, p}
				for _, place := range places {
					columns = append(columns, others[place])
				}
				return fisherZ(all, columns) <= quantile
			}
			if len(others) >= order && slices.ContainsFunc(combin.Combinations(len(others), order), separates) {
				alive = others
			}
		}
	}
	return alive
}

func TestPCSimpleMatchesANaiveSearch(t *testing.T) {
	const upperQuartile = 0.6744897501960817
	for seed := range uint64(10) {
		data := testkit.Data(seed, 80, 11, 0.3)
		kernel.MulAdd(data.Y.Data, data.X, []float64{0, 0, 0, 1, 1, -1, 1})
		path := methodtest.Path(t, methodtest.Problem(data, true, false), "pc-simple level=0.5")
		got, want := path.Candidates[0].Columns, naivePCSimple(data, upperQuartile)
		if !slices.Equal(got, want) {
			t.Errorf("seed %d: kept %v, want %v", seed, got, want)
		}
	}
}

func TestCancellationEndsASearchWithoutSpendingItsBudget(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	all := allColumns(methodtest.Problem(testkit.Data(1, 60, 30, 0.5), true, false))
	work := budget(1000)
	search := newSeparation(ctx, all, 3, 0, &work)
	if search.separated() || work != 1000 {
		t.Errorf("the search went on, and left a budget of %g", work)
	}
	if _, err := eliminate(ctx, all, 0.5, &work); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}

// Without pruning, ISIS of size two is the most correlated column and then the one that lowers the RSS most.
func TestUnprunedISISOfSizeTwoIsForwardRegression(t *testing.T) {
	for seed := range uint64(10) {
		data := testkit.Data(seed, 33, 200, 0.5)
		rss := func(columns ...int) float64 {
			regression := linalg.NewRegression(linalg.Standardized(data.X), linalg.Standardized(data.Y).Data)
			regression.Become(columns)
			return regression.RSS()
		}
		var want []int
		for range 2 {
			best := slices.MinFunc(linalg.Every(200), func(i, j int) int {
				return cmp.Compare(rss(append(want[:len(want):len(want)], i)...), rss(append(want[:len(want):len(want)], j)...))
			})
			want = append(want, best)
		}
		slices.Sort(want)
		if got := methodtest.Fit(t, data, "isis prune=false").Columns; !slices.Equal(got, want) {
			t.Errorf("seed %d: %v, want %v", seed, got, want)
		}
	}
}
