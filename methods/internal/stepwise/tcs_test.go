package stepwise

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/stats"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/methods/internal/methodtest"
)

// naiveTCS follows the definition: it projects the columns anew, sorts every p-value, and solves every regression.
func naiveTCS(p *methods.Problem, rescale, steps int) (order []int) {
	n := p.X.Rows
	off := func(v []float64, basis [][]float64) []float64 {
		if len(basis) == 0 {
			return slices.Clone(v)
		}
		a := mat.NewDense(len(basis), n, slices.Concat(basis...)).T()
		var b, fitted mat.VecDense
		_ = b.SolveVec(a, mat.NewVecDense(n, v))
		fitted.MulVec(a, &b)
		return floats.SubTo(make([]float64, n), v, fitted.RawVector().Data)
	}
	var chosen [][]float64
	for range steps {
		r, z := off(p.Y.Data, chosen), map[int][]float64{}
		free := slices.DeleteFunc(linalg.Every(p.X.Cols), func(j int) bool { return slices.Contains(order, j) })
		var sizes []float64
		for a, j := range free {
			z[j] = off(p.X.Col(j), chosen)
			floats.Scale(1/floats.Norm(z[j], 2), z[j])
			for _, i := range free[:a] {
				sizes = append(sizes, -math.Abs(floats.Dot(z[i], z[j])))
			}
		}
		slices.Sort(sizes)
		threshold, null := 1.0, distuv.Beta{Alpha: 0.5, Beta: float64(n-1) / 2}
		if p.Intercept {
			null.Beta -= 0.5
		}
		for rank, c := range sizes {
			if null.Survival(c*c) <= 0.05*float64(rank+1)/float64(len(sizes)) {
				threshold = -c
			}
		}
		k := slices.MaxFunc(free, func(i, j int) int { return cmp.Compare(math.Abs(floats.Dot(z[i], r)), math.Abs(floats.Dot(z[j], r))) })
		near := func(j int) []int {
			return slices.DeleteFunc(slices.Clone(free), func(i int) bool { return i == j || math.Abs(floats.Dot(z[i], z[j])) < threshold+1e-10 })
		}
		score := func(j int) float64 {
			set, size := near(j), func(i int) float64 { return math.Abs(floats.Dot(z[i], z[j])) + map[bool]float64{true: 1}[i == k] }
			slices.SortFunc(set, func(a, b int) int { return cmp.Compare(size(b), size(a)) })
			var basis [][]float64
			for _, i := range set[:min(len(set), n/2)] {
				basis = append(basis, z[i])
			}
			own, rest := off(z[j], basis), off(r, basis)
			if rescale == 1 {
				return math.Abs(floats.Dot(own, r)) / floats.Dot(own, own)
			}
			return math.Abs(floats.Dot(own, r)) / (floats.Norm(own, 2) * floats.Norm(rest, 2))
		}
		best := slices.MaxFunc(append([]int{k}, near(k)...), func(i, j int) int { return cmp.Compare(score(i), score(j)) })
		order, chosen = append(order, best), append(chosen, p.X.Col(best))
	}
	return order
}

func TestFastTCSMakesTheNaivePicks(t *testing.T) {
	for seed := range uint64(8) {
		problem := methodtest.Problem(testkit.Data(seed, 24, 45, []float64{0.3, 0.8}[seed%2]), seed%4 < 2, false)
		for rescale := 1; rescale <= 2; rescale++ {
			fast := newTilting(context.Background(), problem, rescale, 0)
			path, err := forward(context.Background(), fast.Regression, 7, fast.next, fast.Add)
			testkit.Must(t, err)
			if got, want := path.Candidates[7].Columns, naiveTCS(problem, rescale, 7); !slices.Equal(got, want) {
				t.Errorf("seed %d, rescale %d: picks %v, want %v", seed, rescale, got, want)
			}
		}
	}
}

func TestReferenceBlocks(t *testing.T) {
	var b struct {
		Tail struct{ Values []struct{ R, Dim, P float64 } } `json:"null_tail"`
		FDR  struct {
			Values []struct {
				Data      string
				Threshold []float64
			}
		} `json:"fdr_thresholds"`
		Tilted struct {
			Values []struct {
				Variable           string
				Rescale1, Rescale2 float64
			}
		} `json:"tilted_correlations"`
	}
	testkit.Blocks(t, "tilting", &b)
	for _, v := range b.Tail.Values {
		testkit.Near(t, "null tail over its reference", stats.CorrelationTail(v.R, v.Dim-1)/v.P, 1, 1e-6)
	}
	for _, v := range b.FDR.Values {
		state := newTilting(context.Background(), methodtest.Reference(t, "tilting", v.Data, false), 2, 0)
		for _, want := range v.Threshold {
			state.catchUp()
			testkit.Near(t, "threshold", state.fdr.threshold(state.correlations, 1), want, 1e-7)
			state.Add(state.next())
		}
	}
	state := newTilting(context.Background(), methodtest.Reference(t, "tilting", "factor.csv", false), 1, 0.45)
	state.catchUp()
	for _, v := range b.Tilted.Values {
		var j int
		fmt.Sscanf(v.Variable, "x%d", &j)
		for i, want := range []float64{v.Rescale1, v.Rescale2} {
			state.rescale = i + 1
			testkit.Near(t, v.Variable, state.score(j-1, state.Best(), 0.45)*math.Sqrt(state.RSS()), want, 1e-6)
		}
	}
}
