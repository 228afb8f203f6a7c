package screening

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"simbench/internal/linalg"
	"simbench/internal/methods/frame"
	"simbench/internal/testkit"
	"simbench/methods"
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

	f := testkit.Frame(t, "pairwise", "wide.csv", false)
	numbers := func(names []string) (columns []int) {
		for _, name := range names {
			var j int
			fmt.Sscanf(name, "x%d", &j)
			columns = append(columns, j-1)
		}
		return columns
	}
	kept := frame.Strongest(frame.Marginals(context.Background(), f.Problem), 15)
	if !slices.Equal(kept, numbers(b.Screening.Columns)) {
		t.Errorf("screening kept %v", kept)
	}
	for _, r := range b.PairR2.Rows {
		x, y := linalg.Gather(f.Raw.X, numbers(r.Columns)), f.Raw.Y.Data
		testkit.Near(t, "pair R²", pairR2(stat.Correlation(x.Col(0), y, nil), stat.Correlation(x.Col(1), y, nil), stat.Correlation(x.Col(0), x.Col(1), nil)), r.R2, 1e-7)
	}
	pcs, _ := methods.Lookup("pcs")
	defaults, _ := param.Parse(pcs.Params, nil)
	slices.Sort(kept)
	paired := pairedColumns(f.Keep(kept).Problem, defaults, false)
	for i, k := range paired {
		paired[i] = kept[k]
	}
	if !slices.Equal(paired, numbers(b.Paired.Sets["pcs-wide"])) {
		t.Errorf("paired columns %v", paired)
	}
}
