package methods

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"simbench/internal/numeric/linalg"
	"simbench/internal/testkit"
	"simbench/matrix"
)

func TestAMethodSeesStandardDataAndAnswersOnTheRawScale(t *testing.T) {
	data := sample(t, 1)
	var s spy
	result := fitted(t, s.method(), keys{"tune": "bic"}, data)
	wantFit(t, result, leastSquares(data.X, data.Y.Data, 0, 1, 2))

	problem := s.problems[0]
	mean, sd := stat.PopMeanStdDev(problem.X.Col(7), nil)
	testkit.Near(t, "mean of x", mean, 0, 1e-12)
	testkit.Near(t, "sd of x", sd, 1, 1e-12)
	testkit.Near(t, "mean of y", stat.Mean(problem.Y.Data, nil), 0, 1e-12)
	if supports := fmt.Sprint(slices.Collect(result.Supports)); supports != "[[0] [0 1] [0 1 2]]" {
		t.Errorf("the supports are %s", supports)
	}
}

func TestARawMethodSeesTheDataAsTheyAre(t *testing.T) {
	data := sample(t, 1)
	var s spy
	method := s.method()
	method.Raw = true
	wantFit(t, fitted(t, method, keys{"tune": "bic"}, data), leastSquares(data.X, data.Y.Data, 0, 1, 2))
	if !slices.Equal(s.problems[0].X.Data, data.X.Data) {
		t.Error("the covariates were changed")
	}
}

func TestSplitFitsOnAShareOfTheRowsAndDoesNotRefit(t *testing.T) {
	var s spy
	result := fitted(t, s.method(), keys{"tune": "split", "split": "0.75"}, sample(t, 1))
	if len(s.problems) != 1 || s.problems[0].X.Rows != 45 {
		t.Fatalf("%d paths, the first on %d rows", len(s.problems), s.problems[0].X.Rows)
	}
	part := s.problems[0].frame.Raw
	wantFit(t, result, leastSquares(part.X, part.Y.Data, 0, 1, 2))
}

func TestScreeningHidesColumnsAndTheResultNamesTheOriginals(t *testing.T) {
	data := sample(t, 1)
	data.X = linalg.Gather(data.X, []int{7, 6, 1, 5, 2, 4, 0, 3}) // the signal moves to 2, 4 and 6
	var s spy
	result := fitted(t, s.method(), keys{"tune": "bic", "screen": "3"}, data)
	wantFit(t, result, leastSquares(data.X, data.Y.Data, 2, 4, 6))
	if problem := s.problems[0]; problem.X.Cols != 3 || problem.Width != 8 {
		t.Errorf("the method saw %d columns of %d", problem.X.Cols, problem.Width)
	}
}

func TestPValuesAreThoseOfTheOriginalColumns(t *testing.T) {
	data := sample(t, 1)
	data.X = linalg.Gather(data.X, []int{7, 0, 6, 1}) // the signal moves to 1 and 3
	method := answering(Path{Candidates: []Candidate{{}}, PValues: []float64{0.1, 0.2}})
	result := fitted(t, method, keys{"screen": "2"}, data)
	if !slices.Equal(result.PValues, []float64{1, 0.1, 1, 0.2}) {
		t.Errorf("got %v", result.PValues)
	}
}

func TestAutomaticScreeningKeepsNOverLogN(t *testing.T) {
	set := testkit.Data(1, 60, 100, 0)
	var s spy
	fitted(t, s.method(), keys{"tune": "bic", "screen": "auto"}, &Data{X: set.X, Y: set.Y})
	if s.problems[0].X.Cols != 15 { // 60 / log 60 = 14.7
		t.Errorf("kept %d columns", s.problems[0].X.Cols)
	}
}

func TestValidationPicksTheCandidateThatPredictsBest(t *testing.T) {
	for _, columns := range [][]int{{0}, {0, 1}, {0, 1, 2}} {
		data, held := sample(t, 1), sample(t, 2)
		// The validation rows follow this candidate exactly.
		want := leastSquares(data.X, data.Y.Data, columns...)
		y := matrix.New(held.X.Rows, 1)
		floats.AddConst(want.Intercepts[0], y.Data)
		for k, j := range columns {
			floats.AddScaled(y.Data, want.Coefficients[k], held.X.Col(j))
		}
		data.Validation = &Holdout{Col: held.X.Col, Y: y}
		wantFit(t, fitted(t, new(spy).method(), keys{"tune": "validation"}, data), want)
	}
}

func TestEveryFoldKnowsTheWholeSet(t *testing.T) {
	var s spy
	fitted(t, s.method(), keys{"folds": "4"}, sample(t, 1))
	var rows []int
	for _, problem := range s.problems {
		rows = append(rows, problem.X.Rows)
		if problem.Whole.X.Rows != 60 {
			t.Errorf("a problem's whole has %d rows", problem.Whole.X.Rows)
		}
	}
	if !slices.Equal(rows, []int{60, 45, 45, 45, 45}) {
		t.Errorf("the paths were on %v rows", rows)
	}
}

func TestRefitIsLeastSquaresOnTheSupport(t *testing.T) {
	data := sample(t, 1)
	method := answering(pathOf(Candidate{Columns: []int{5, 3, 0}, Coefficients: []float64{9, 0, 9}}))
	wantFit(t, fitted(t, method, keys{"refit": "true"}, data), leastSquares(data.X, data.Y.Data, 0, 5))
}

func TestTheResultKeepsOrderOfEntryAndStatus(t *testing.T) {
	last := Candidate{Columns: []int{5, 3, 0}, Coefficients: []float64{9, 0, 9}, Status: IterationLimit}
	result := fitted(t, answering(Path{Candidates: []Candidate{{}, last}, Ordered: true}), nil, sample(t, 1))
	if got := fmt.Sprint(result.Columns, result.Order, result.Status); got != "[0 5] [5 0] iteration-limit" {
		t.Errorf("got %s", got)
	}
}

func TestAMethodForOneResponseIsAppliedToEach(t *testing.T) {
	data := sample(t, 1)
	data.Y = matrix.New(60, 2)
	floats.AddScaled(data.Y.Col(0), 2, data.X.Col(6))
	floats.AddScaled(data.Y.Col(1), -3, data.X.Col(1))
	floats.AddConst(4, data.Y.Col(1))
	result := fitted(t, new(spy).method(), keys{"tune": "bic", "screen": "1"}, data)
	wantFit(t, result, Candidate{Columns: []int{1, 6}, Coefficients: []float64{0, -3, 2, 0}, Intercepts: []float64{0, 4}})
}

func TestRowsThatDifferOnlyInTuningShareTheirPaths(t *testing.T) {
	data := sample(t, 1)
	var s spy
	for _, row := range []struct {
		params   keys
		newPaths int
	}{
		{keys{"tune": "bic"}, 1},
		{keys{"tune": "ebic", "refit": "true", "longest": "3"}, 0},
		{keys{"folds": "4"}, 4},
		{keys{"folds": "4", "rule": "one-se"}, 0},
		{keys{"tune": "bic", "longest": "2"}, 1},
		{keys{"tune": "bic", "screen": "2"}, 1},
		{keys{"tune": "bic", "intercept": "false"}, 1},
	} {
		s.problems = nil
		shared := fitted(t, s.method(), row.params, data)
		if len(s.problems) != row.newPaths {
			t.Errorf("%v computed %d paths, want %d", row.params, len(s.problems), row.newPaths)
		}
		alone := fitted(t, s.method(), row.params, sample(t, 1))
		if !slices.Equal(shared.Coefficients, alone.Coefficients) {
			t.Errorf("%v: sharing changed the answer", row.params)
		}
	}
}

func TestSharedWorkIsDoneOncePerDataSet(t *testing.T) {
	computed := 0
	method := untuned(func(ctx context.Context, p *Problem) (Path, error) {
		return Shared(ctx, p, "path", func() (Path, error) {
			computed++
			return pathOf(Candidate{}), nil
		})
	})
	for _, data := range []*Data{sample(t, 1), sample(t, 2)} {
		for _, name := range []string{"first", "second"} {
			method.Name = name
			fitted(t, method, nil, data)
		}
	}
	if computed != 2 {
		t.Errorf("computed %d times on two data sets", computed)
	}
}

func TestAPanicBecomesAnErrorAndSparesOtherRows(t *testing.T) {
	data := sample(t, 1)
	method := untuned(func(context.Context, *Problem) (Path, error) { panic("out of luck") })
	_, err := planned(t, method, nil).Fit(t.Context(), data)
	wantError(t, err, "panic: out of luck")
	wantFit(t, fitted(t, new(spy).method(), nil, data), leastSquares(data.X, data.Y.Data, 0, 1, 2))
}

func TestACancelledFitDoesNotReachTheMethod(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var s spy
	_, err := planned(t, s.method(), nil).Fit(ctx, sample(t, 1))
	if !errors.Is(err, context.Canceled) || s.problems != nil {
		t.Errorf("got %v after %d paths", err, len(s.problems))
	}
}

func TestBadPathsAreRefused(t *testing.T) {
	one := []float64{1}
	for _, c := range []struct {
		problem string
		path    Path
	}{
		{"no candidate", Path{}},
		{"candidate 2 has 0 coefficients", pathOf(Candidate{}, Candidate{Columns: []int{0}})},
		{"2 intercepts", pathOf(Candidate{Intercepts: []float64{1, 2}})},
		{"outside 0 to 7", pathOf(Candidate{Columns: []int{8}, Coefficients: one})},
		{"outside 0 to 7", pathOf(Candidate{Columns: []int{-1}, Coefficients: one})},
		{"NaN or infinite", pathOf(Candidate{Columns: []int{0}, Coefficients: []float64{math.NaN()}})},
		{"NaN or infinite", pathOf(Candidate{Intercepts: []float64{math.Inf(1)}})},
		{"column 4 twice", pathOf(Candidate{Columns: []int{4, 4}, Coefficients: []float64{1, 2}})},
		{"overflows", pathOf(Candidate{Columns: []int{0}, Coefficients: []float64{math.MaxFloat64}})},
		{"a p-value is NaN", Path{Candidates: []Candidate{{}}, PValues: []float64{math.NaN()}}},
		{"1 p-value for 8 columns", Path{Candidates: []Candidate{{}}, PValues: one}},
	} {
		_, err := planned(t, answering(c.path), nil).Fit(t.Context(), sample(t, 1))
		wantError(t, err, c.problem)
	}
}

func withTruth(data *Data, sigma float64) *Data {
	model := Candidate{Columns: []int{0, 2}, Coefficients: []float64{2, 0.3}, Intercepts: []float64{-1}}
	data.Truth = &Truth{Candidate: model, Sigma: sigma}
	return data
}

func TestOraclesAreHandedTheTruth(t *testing.T) {
	data := withTruth(sample(t, 1), 1)
	for name, want := range map[string]Candidate{
		"true-beta": data.Truth.Candidate,
		"oracle":    leastSquares(data.X, data.Y.Data, 0, 2),
	} {
		method, err := Lookup(name)
		testkit.Must(t, err)
		wantFit(t, fitted(t, method, nil, data), want)
		_, err = planned(t, method, nil).Fit(t.Context(), sample(t, 1))
		wantError(t, err, "needs the true coefficients")
	}
}

func TestTheTrueNoiseLevelReachesOnlyARuleThatAsks(t *testing.T) {
	const sigma = 1000 // beside which no column is worth its charge
	for _, c := range []struct {
		params keys
		given  string
		size   int
	}{
		{keys{"tune": "bic"}, "", 3},
		{keys{"tune": "bic", "sigma": "true"}, "the true noise level", 1},
	} {
		var s spy
		method := s.method()
		given := planned(t, method, c.params).Given()
		result := fitted(t, method, c.params, withTruth(sample(t, 1), sigma))
		if given != c.given || len(result.Columns) != c.size {
			t.Errorf("%v is given %q and selects %v", c.params, given, result.Columns)
		}
		if s.problems[0].truth != nil {
			t.Errorf("%v: the method itself was handed the truth", c.params)
		}
	}
}
