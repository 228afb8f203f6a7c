package methods

import (
	"context"
	"testing"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/linalg"
	"simbench/internal/testkit"
	"simbench/matrix"
)

// choosing is a method that answers with another plan's choice.
func choosing(inner *Plan) Method {
	return untuned(func(ctx context.Context, p *Problem) (Path, error) {
		c, err := inner.Choose(ctx, p)
		return pathOf(c), err
	})
}

func TestChooseGivesTheFitOfARowAndSharesItsWork(t *testing.T) {
	data := sample(t, 1)
	var s spy
	params := keys{"folds": "4", "longest": "8"}
	row := fitted(t, s.method(), params, data)
	s.problems = nil
	nested := fitted(t, choosing(planned(t, s.method(), params)), nil, data)
	wantFit(t, nested, leastSquares(data.X, data.Y.Data, row.Columns...))
	if s.problems != nil {
		t.Errorf("%d paths were computed again", len(s.problems))
	}
}

func TestChooseTakesAProblemBuiltByHand(t *testing.T) {
	data := sample(t, 1)
	x := linalg.Standardized(data.X)
	y := linalg.Standardized(data.Y)
	c, err := planned(t, new(spy).method(), nil).Choose(t.Context(), &Problem{X: x, Y: y, Intercept: true})
	testkit.Must(t, err)
	got := Result{Columns: c.Columns, Coefficients: c.Coefficients, Intercepts: c.Intercepts}
	wantFit(t, got, leastSquares(x, y.Data, 0, 1, 2))
}

func TestChooseDoesNotPassOnTheTruth(t *testing.T) {
	oracle, err := Lookup("true-beta")
	testkit.Must(t, err)
	outer := planned(t, choosing(planned(t, oracle, nil)), nil)
	_, err = outer.Fit(t.Context(), withTruth(sample(t, 1), 1))
	wantError(t, err, "needs the true coefficients")
}

func TestDeriveKeepsTheFoldsAndRestoresTheScale(t *testing.T) {
	var outer, inner spy
	params := keys{"folds": "4"}
	fitted(t, outer.method(), params, sample(t, 1))
	problem := outer.problems[0]

	x := sample(t, 2).X
	for j := range 3 {
		for i, v := range problem.X.Col(j) {
			x.Set(i, j, 10*v+7)
		}
	}
	derived, restore, err := problem.Derive(x, problem.Y)
	testkit.Must(t, err)
	c, err := planned(t, inner.method(), params).Choose(t.Context(), derived)
	testkit.Must(t, err)
	c = restore(c)
	got := Result{Columns: c.Columns, Coefficients: c.Coefficients, Intercepts: c.Intercepts}
	wantFit(t, got, leastSquares(x, problem.Y.Data, 0, 1, 2))

	if derived.Seed != problem.Seed || len(inner.problems) != len(outer.problems) {
		t.Fatalf("seed %d for %d, and %d paths", derived.Seed, problem.Seed, len(inner.problems))
	}
	for k, fold := range inner.problems {
		if !floats.EqualApprox(fold.Y.Data, outer.problems[k].Y.Data, 1e-12) {
			t.Errorf("path %d is on other rows", k)
		}
	}

	_, _, err = problem.Derive(matrix.New(59, 2), problem.Y)
	wantError(t, err, "needs 60 rows")
}

func TestChooseSplitsAsARowDoes(t *testing.T) {
	params := keys{"tune": "split"}
	row := fitted(t, new(spy).method(), params, sample(t, 1))
	nested := fitted(t, choosing(planned(t, new(spy).method(), params)), nil, sample(t, 1))
	wantFit(t, nested, Candidate{Columns: row.Columns, Coefficients: row.Coefficients, Intercepts: row.Intercepts})
}
