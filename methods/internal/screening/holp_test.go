package screening

import (
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/linalg"
	"simbench/internal/testkit"
	"simbench/methods/internal/methodtest"
)

func TestHOLPScoresMatchTheReference(t *testing.T) {
	var blocks struct {
		Details struct {
			Cases map[string]struct {
				Scores []float64 `json:"first_scores"`
			}
		} `json:"case_details"`
	}
	testkit.Blocks(t, "competitors", &blocks)
	for _, c := range methodtest.Cases(t, "holp") {
		scores, err := projection(t.Context(), c.Problem, c.Params(t).Float("ridge"))
		testkit.Must(t, err)
		want := blocks.Details.Cases[c.Name].Scores
		got := linalg.Pick(make([]float64, 3), scores, linalg.Strongest(scores, 3))
		if !floats.EqualApprox(got, want, 1e-8) {
			t.Errorf("%s: got %v, want %v", c.Name, got, want)
		}
	}
}

func TestHOLPIsTheFitOfLeastNormAtAnyRank(t *testing.T) {
	for _, p := range []int{8, 19, 20, 21, 50} {
		for _, repeats := range []bool{false, true} {
			for _, intercept := range []bool{false, true} {
				data := testkit.Data(1, 20, p, 0.3)
				if repeats { // a column and a row
					copy(data.X.Col(3), data.X.Col(0))
					for j := range p {
						data.X.Set(1, j, data.X.At(0, j))
					}
				}
				problem := methodtest.Problem(data, intercept, false)
				var svd mat.SVD
				var want mat.VecDense
				svd.Factorize(methodtest.Gonum(problem.X), mat.SVDThin)
				svd.SolveVecTo(&want, mat.NewVecDense(20, problem.Y.Data), svd.Rank(1e-9))
				got, err := projection(t.Context(), problem, 0)
				testkit.Must(t, err)
				if !floats.EqualApprox(got, want.RawVector().Data, 1e-6) {
					t.Errorf("p = %d, repeats %t, intercept %t: got %v", p, repeats, intercept, got)
				}
			}
		}
	}
}
