package stepwise

import (
	"cmp"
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

// off returns what least squares on the basis leaves of v.
func off(v []float64, basis [][]float64) []float64 {
	if len(basis) == 0 {
		return slices.Clone(v)
	}
	n := len(v)
	a := mat.NewDense(len(basis), n, slices.Concat(basis...)).T()
	var b, fitted mat.VecDense
	_ = b.SolveVec(a, mat.NewVecDense(n, v))
	fitted.MulVec(a, &b)
	return floats.SubTo(make([]float64, n), v, fitted.RawVector().Data)
}

func overlap(u, v []float64) float64 { return math.Abs(floats.Dot(u, v)) }

// by orders columns by a value of each.
func by(value func(j int) float64) func(i, j int) int {
	return func(i, j int) int { return cmp.Compare(value(i), value(j)) }
}

// naiveStep follows the definition: it projects the columns anew, sorts every p-value, and solves every regression.
type naiveStep struct {
	free      []int
	z         map[int][]float64
	r         []float64
	leader    int
	threshold float64
}

func newNaiveStep(p *methods.Problem, chosen []int) naiveStep {
	var basis [][]float64
	for _, j := range chosen {
		basis = append(basis, p.X.Col(j))
	}
	s := naiveStep{z: map[int][]float64{}, r: off(p.Y.Data, basis)}
	s.free = slices.DeleteFunc(linalg.Every(p.X.Cols), func(j int) bool { return slices.Contains(chosen, j) })
	var sizes []float64
	for place, j := range s.free {
		s.z[j] = off(p.X.Col(j), basis)
		floats.Scale(1/floats.Norm(s.z[j], 2), s.z[j])
		for _, i := range s.free[:place] {
			sizes = append(sizes, overlap(s.z[i], s.z[j]))
		}
	}
	s.leader = slices.MaxFunc(s.free, by(func(j int) float64 { return overlap(s.z[j], s.r) }))
	s.threshold = stepUp(p, sizes)
	return s
}

// stepUp returns the smallest |correlation| that the rule of Benjamini and Hochberg rejects, or 1.
func stepUp(p *methods.Problem, sizes []float64) float64 {
	null := distuv.Beta{Alpha: 0.5, Beta: float64(p.X.Rows-1) / 2}
	if p.Intercept {
		null.Beta -= 0.5
	}
	slices.Sort(sizes)
	for i, c := range sizes {
		rank := len(sizes) - i
		if null.Survival(c*c) <= 0.05*float64(rank)/float64(len(sizes)) {
			return c
		}
	}
	return 1
}

func (s naiveStep) near(j int) []int {
	return slices.DeleteFunc(slices.Clone(s.free), func(i int) bool {
		return i == j || overlap(s.z[i], s.z[j]) < s.threshold+1e-10
	})
}

func (s naiveStep) score(j int, rescale rescaling) float64 {
	set := s.near(j)
	slices.SortFunc(set, by(func(i int) float64 {
		if i == s.leader {
			return math.Inf(-1)
		}
		return -overlap(s.z[i], s.z[j])
	}))
	var basis [][]float64
	for _, i := range set[:min(len(set), len(s.r)/2)] {
		basis = append(basis, s.z[i])
	}
	own, rest := off(s.z[j], basis), off(s.r, basis)
	if rescale == asCoefficient {
		return overlap(own, s.r) / floats.Dot(own, own)
	}
	return overlap(own, s.r) / (floats.Norm(own, 2) * floats.Norm(rest, 2))
}

func naiveTCS(p *methods.Problem, rescale rescaling, steps int) (order []int) {
	for range steps {
		s := newNaiveStep(p, order)
		contenders := append([]int{s.leader}, s.near(s.leader)...)
		best := slices.MaxFunc(contenders, by(func(j int) float64 { return s.score(j, rescale) }))
		order = append(order, best)
	}
	return order
}

func TestFastTCSMakesTheNaivePicks(t *testing.T) {
	const steps = 7
	for seed := range uint64(8) {
		rho := []float64{0.3, 0.8}[seed%2]
		intercept := seed%4 < 2
		problem := methodtest.Problem(testkit.Data(seed, 24, 45, rho), intercept, false)
		for _, rescale := range []rescaling{asCoefficient, asPartialCorrelation} {
			path := methodtest.Path(t, problem, fmt.Sprintf("tcs rescale=%d steps=%d", rescale, steps))
			got, want := path.Candidates[steps].Columns, naiveTCS(problem, rescale, steps)
			if !slices.Equal(got, want) {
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
		state := newTilting(t.Context(), methodtest.Reference(t, "tilting", v.Data, false), asPartialCorrelation, byFDR)
		for _, want := range v.Threshold {
			state.catchUp()
			testkit.Near(t, "threshold", state.fdr.threshold(state.correlations, 1), want, 1e-7)
			state.Add(state.next())
		}
	}
	state := newTilting(t.Context(), methodtest.Reference(t, "tilting", "factor.csv", false), asCoefficient, 0.45)
	state.catchUp()
	for _, v := range b.Tilted.Values {
		j := methodtest.Columns(t, v.Variable)[0]
		for rescale, want := range map[rescaling]float64{asCoefficient: v.Rescale1, asPartialCorrelation: v.Rescale2} {
			state.rescaling = rescale
			testkit.Near(t, v.Variable, state.score(j, state.Best(), 0.45)*math.Sqrt(state.RSS()), want, 1e-6)
		}
	}
}
