package subset

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/files/tabular"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/system/limits"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
)

func rssOn(p *methods.Problem, columns []int) float64 {
	set := linalg.NewRegression(p.X, p.Y.Data)
	set.Become(columns)
	return set.RSS()
}

func TestTheExactSearchMatchesEnumeration(t *testing.T) {
	const p = 11
	for seed := range uint64(12) {
		data := testkit.Data(seed, []int{9, 12, 40}[seed%3], p, 0.8)
		if seed%2 == 1 {
			floats.AddTo(data.X.Col(5), data.X.Col(1), data.X.Col(8))
		}
		problem := methodtest.Problem(data, true, false)
		least := slices.Repeat([]float64{math.Inf(1)}, p+1)
		for mask := range uint(1 << p) {
			columns := slices.DeleteFunc(linalg.Every(p), func(j int) bool { return mask>>j&1 == 0 })
			least[bits.OnesCount(mask)] = min(least[bits.OnesCount(mask)], rssOn(problem, columns))
		}
		fits := methodtest.Path(t, problem, "best-subset largest_size=11").Candidates
		for size, fit := range fits {
			residuals := kit.Residuals(problem, fit)
			testkit.Near(t, "RSS on the path", kernel.Dot(residuals, residuals), least[size], 1e-8)
			alone := methodtest.Path(t, problem, fmt.Sprint("best-subset size=", size)).Candidates[0]
			testkit.Near(t, "RSS of one size", rssOn(problem, alone.Columns), least[size], 1e-8)
		}
		if len(fits) < 8 {
			t.Errorf("the path has %d fits", len(fits))
		}
	}
}

func TestNoExchangeImprovesASwappedSet(t *testing.T) {
	const p = 45
	for seed := range uint64(3) {
		problem := methodtest.Problem(testkit.Data(seed, 25, p, 0.7), true, false)
		for _, r := range searchBySwaps(t.Context(), problem.X, problem.Y.Data, 12) {
			testkit.Near(t, "RSS", r.rss, rssOn(problem, r.columns), 1e-10)
			for i := range r.columns {
				for j := range p {
					if other := slices.Replace(slices.Clone(r.columns), i, i+1, j); rssOn(problem, other) < r.rss*(1-1e-8) {
						t.Errorf("%v is better than %v", other, r.columns)
					}
				}
			}
		}
	}
}

func TestSwapsFindAsManyOptimaAsTheReference(t *testing.T) {
	var blocks struct {
		Bench struct {
			Found map[string]int
			Ratio map[string]float64 `json:"mean_rss_over_optimum"`
			Rows  []struct {
				Response string
				RSS      float64
				Columns  []string
			}
		} `json:"subset_bench"`
	}
	testkit.Blocks(t, "competitors", &blocks)
	table, err := tabular.Read(testkit.Reference("competitors", "subset-bench.csv"), tabular.Options{}, limits.Default())
	testkit.Must(t, err)
	first := slices.Index(table.Names, "x1")
	x := linalg.Gather(table.Values, linalg.Every(first + 100)[first:])
	found, ratios := 0, 0.0
	for _, row := range blocks.Bench.Rows {
		data := testkit.Set{X: x, Y: linalg.Gather(table.Values, []int{slices.Index(table.Names, row.Response)})}
		fit := methodtest.Fit(t, data, "best-subset size=5")
		if slices.Equal(fit.Columns, methodtest.Columns(t, row.Columns...)) {
			found++
		}
		ratios += rssOn(methodtest.Problem(data, true, false), fit.Columns) / row.RSS
	}
	if found != blocks.Bench.Found["swaps_up_down"] {
		t.Errorf("found %d optima", found)
	}
	testkit.Near(t, "mean RSS over the optimum", ratios/50, blocks.Bench.Ratio["swaps_up_down"], 1e-4)
}

func TestTheFitSaysWhichSearchItCameFrom(t *testing.T) {
	for p, want := range map[int]string{30: "is exact", 31: "swap search"} {
		if got := methodtest.Fit(t, testkit.Data(1, 60, p, 0), "best-subset size=3").Notes; !strings.Contains(got[0], want) {
			t.Errorf("p = %d: %v", p, got)
		}
	}
}
