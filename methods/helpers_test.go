package methods

import (
	"context"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"simbench/internal/testkit"
	"simbench/matrix"
	"simbench/param"
)

// keys are a plan's parameters.
type keys = map[string]string

// sample has 60 rows of 8 covariates in different units. The response depends on the first three.
func sample(t *testing.T, seed uint64) *Data {
	set := testkit.Data(seed, 60, 8, 0)
	for j := range set.X.Cols {
		floats.Scale(float64(j+1), set.X.Col(j))
		floats.AddConst(5, set.X.Col(j))
	}
	data := &Data{X: set.X, Y: set.Y, Stream: set.Stream}
	t.Cleanup(data.Release)
	return data
}

// leastSquares is gonum's fit of y on some columns of x, with an intercept.
func leastSquares(x matrix.Dense, y []float64, columns ...int) Candidate {
	design := mat.NewDense(x.Rows, 1+len(columns), nil)
	design.SetCol(0, slices.Repeat([]float64{1}, x.Rows))
	for k, j := range columns {
		design.SetCol(1+k, x.Col(j))
	}
	var solution mat.VecDense
	if err := solution.SolveVec(design, mat.NewVecDense(len(y), y)); err != nil {
		panic(err)
	}
	b := solution.RawVector().Data
	return Candidate{Columns: columns, Coefficients: b[1:], Intercepts: b[:1]}
}

// spy is a method that keeps the problems it is given. Its path is least squares on the first column, on the first
// two, and so on.
type spy struct{ problems []*Problem }

func (s *spy) method() Method {
	return Method{
		Name:   "spy",
		Params: []param.Spec{{Name: "longest", Kind: param.Int, Default: "3"}},
		Fit:    s.fit,
	}
}

func (s *spy) fit(_ context.Context, p *Problem, params param.Values) (path Path, err error) {
	s.problems = append(s.problems, p)
	var columns []int
	for j := range min(params.Int("longest"), p.X.Cols) {
		columns = append(columns, j)
		path.Candidates = append(path.Candidates, leastSquares(p.X, p.Y.Col(0), columns...))
	}
	return path, nil
}

// untuned is a method whose last candidate is its answer.
func untuned(fit func(ctx context.Context, p *Problem) (Path, error)) Method {
	return Method{
		Name:  "untuned",
		Fixed: func(param.Values) bool { return true },
		Fit:   func(ctx context.Context, p *Problem, _ param.Values) (Path, error) { return fit(ctx, p) },
	}
}

// answering is an untuned method that returns the same path for any data.
func answering(path Path) Method {
	return untuned(func(context.Context, *Problem) (Path, error) { return path, nil })
}

func pathOf(candidates ...Candidate) Path { return Path{Candidates: candidates} }

func planned(t *testing.T, method Method, params keys) *Plan {
	t.Helper()
	plan, err := NewPlan(method, params)
	testkit.Must(t, err)
	return plan
}

func fitted(t *testing.T, method Method, params keys, data *Data) Result {
	t.Helper()
	result, err := planned(t, method, params).Fit(t.Context(), data)
	testkit.Must(t, err)
	return result
}

func wantFit(t *testing.T, got Result, want Candidate) {
	t.Helper()
	same := slices.Equal(got.Columns, want.Columns) &&
		floats.EqualApprox(got.Coefficients, want.Coefficients, 1e-9) &&
		floats.EqualApprox(got.Intercepts, want.Intercepts, 1e-9)
	if !same {
		t.Errorf("got %v %v %v, want %v", got.Columns, got.Coefficients, got.Intercepts, want.linear())
	}
}

func wantError(t *testing.T, err error, problem string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), problem) {
		t.Errorf("got the error %v, want %s", err, problem)
	}
}
