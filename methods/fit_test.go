package methods

import (
	"errors"
	"math"
	"slices"
	"testing"

	"simbench/internal/testkit"
	"simbench/matrix"
	"simbench/param"
)

func init() {
	method := answering(pathOf(Candidate{}))
	method.Name, method.Summary = "empty-model", "selects nothing"
	Register(method)
}

func TestFitRefusesUnusableInput(t *testing.T) {
	set := testkit.Data(1, 10, 3, 0)
	x, y := set.X, set.Y.Data
	withNaN := func(values []float64) []float64 {
		values = slices.Clone(values)
		values[len(values)-1] = math.NaN()
		return values
	}
	for _, c := range []struct {
		problem string
		x       matrix.Dense
		y       []float64
	}{
		{"at least 3 rows", matrix.Dense{}, nil},
		{"at least 3 rows", matrix.New(2, 3), y[:2]},
		{"Rows x Cols values", matrix.New(10, 0), y},
		{"Rows x Cols values", matrix.Dense{Rows: 10, Cols: 4, Data: x.Data}, y},
		{"Rows x Cols values", x, nil},
		{"X has 10 rows but the response has 9", x, y[:9]},
		{"covariate 3 holds NaN", matrix.Dense{Rows: 10, Cols: 3, Data: withNaN(x.Data)}, y},
		{"the response holds NaN", x, withNaN(y)},
	} {
		_, err := Fit(t.Context(), "empty-model", c.x, c.y, nil)
		wantError(t, err, c.problem)
	}
	_, err := Fit(t.Context(), "empty-modle", x, y, nil)
	wantError(t, err, `unknown method "empty-modle"`)
	_, err = Fit(t.Context(), "oracle", x, y, nil)
	wantError(t, err, "only simulated data")
}

func TestNewPlanBlamesTheKeyAtFault(t *testing.T) {
	path, single := new(spy).method(), answering(pathOf(Candidate{}))
	fussy := path
	fussy.Check = func(param.Values) error { return errors.New("never") }
	for _, c := range []struct {
		method Method
		params keys
		key    string
	}{
		{path, keys{"longst": "2"}, "longst"},
		{path, keys{"longest": "many"}, "longest"},
		{path, keys{"tune": "mdl"}, "tune"},
		{path, keys{"tune": "corr"}, "tune"},
		{path, keys{"tune": "bic", "folds": "5"}, "folds"},
		{path, keys{"family": "binomial"}, "family"},
		{path, keys{"loss": "class"}, "loss"},
		{single, keys{"tune": "cv"}, "tune"},
		{fussy, nil, "name"},
	} {
		_, err := NewPlan(c.method, c.params)
		keyed, ok := errors.AsType[*param.Error](err)
		if !ok || keyed.Key != c.key {
			t.Errorf("%v: got %v, want an error at %s", c.params, err, c.key)
		}
	}
}

func TestRegisterPanicsForAnIncompleteOrRepeatedMethod(t *testing.T) {
	fit := new(spy).fit
	for _, method := range []Method{
		{Name: "Upper", Summary: "s", Fit: fit},
		{Name: "no-summary", Fit: fit},
		{Name: "no-fit", Summary: "s"},
		{Name: "empty-model", Summary: "s", Fit: fit},
	} {
		t.Run(method.Name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("it was registered")
				}
			}()
			Register(method)
		})
	}
}
