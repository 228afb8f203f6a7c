package multiresponse

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"simbench/internal/testkit"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
)

// drawn has m responses, each with noise of its own and a signal in two columns.
func drawn(seed uint64, n, p, m int) *methods.Problem {
	x := testkit.Data(seed, n, p, 0.3).X
	y := testkit.Data(seed+100, n, m, 0).X
	for k := range m {
		floats.AddScaled(y.Col(k), 1, x.Col(0))
		floats.AddScaled(y.Col(k), 0.5, x.Col(k+1))
	}
	return methodtest.Problem(testkit.Set{X: x, Y: y}, true, false)
}

// coefficients returns B, with a row for every covariate.
func coefficients(p *methods.Problem, fit methods.Candidate) *mat.Dense {
	m := p.Y.Cols
	b := mat.NewDense(p.X.Cols, m, nil)
	for i, j := range fit.Columns {
		b.SetRow(j, fit.Coefficients[i*m:(i+1)*m])
	}
	return b
}

// violation is the distance from optimality. With g = X'(Y - XB)/n, a non-zero row has g_j = level w_j B_j/||B_j||,
// and a zero row has ||g_j|| <= level w_j.
func violation(p *methods.Problem, fit methods.Candidate, weights []float64) (worst float64) {
	x, b := methodtest.Gonum(p.X), coefficients(p, fit)
	var residual, g mat.Dense
	residual.Mul(x, b)
	residual.Sub(methodtest.Gonum(p.Y), &residual)
	g.Mul(x.T(), &residual)
	g.Scale(1/float64(p.X.Rows), &g)
	for j, weight := range weights {
		row, pull := b.RawRowView(j), g.RawRowView(j)
		allowed := fit.Level * weight
		if length := floats.Norm(row, 2); length > 0 {
			floats.AddScaled(pull, -allowed/length, row)
			allowed = 0
		}
		worst = max(worst, floats.Norm(pull, 2)-allowed)
	}
	return worst
}

func TestRowPathsMeetTheirOptimalityConditions(t *testing.T) {
	for _, p := range []*methods.Problem{drawn(1, 40, 10, 3), drawn(2, 25, 50, 4)} {
		for _, row := range []string{"l2svs", "wsvs", "wsvs weights=reversed"} {
			path := methodtest.Path(t, p, row+" levels=30")
			weights := slices.Repeat([]float64{1}, p.X.Cols)
			for j, pValue := range path.PValues {
				weights[j] = math.Exp(pValue)
			}
			for _, fit := range path.Candidates {
				testkit.Near(t, fmt.Sprint(row, " at ", fit.Level), violation(p, fit, weights), 0, 1e-4)
			}
			if len(path.Candidates[0].Columns) != 0 || len(path.Candidates[1].Columns) == 0 {
				t.Errorf("%s: the path must start where the first row enters", row)
			}
		}
	}
}

// The tail is formula 2.7 of Gong (2018), with the m responses in the place of its covariates.
func TestPValuesFollowTheirFormula(t *testing.T) {
	const n, width, m = 30, 8, 3
	const h = (n - 2) / 2.0
	p := drawn(3, n, width, m)
	pValues := func(reading string) []float64 {
		return methodtest.Path(t, p, "wsvs lambda=1 weights="+reading).PValues
	}
	single, printed, reversed := pValues("single"), pValues("printed"), pValues("reversed")
	for j := range width {
		r := 0.0
		for k := range m {
			r = max(r, math.Abs(stat.Correlation(p.X.Col(j), p.Y.Col(k), nil)))
		}
		scale := h * mathext.Beta(0.5, h) * math.Sqrt(1-math.Pow(m, -1/h))
		tail := -math.Expm1(-m * math.Pow(1-r*r, h) / scale)
		testkit.Near(t, "single", single[j], tail, 1e-10)
		testkit.Near(t, "printed", printed[j], 1-math.Pow(tail, width), 1e-10)
		testkit.Near(t, "reversed", reversed[j], 1-tail, 1e-10)
	}
}

func TestARowPathReachesLeastSquaresOnNearCopies(t *testing.T) {
	p := methodtest.Problem(testkit.Data(4, 30, 5, 0.999), true, false)
	got, want := methodtest.Path(t, p, "l2svs lambda=0").Candidates[0], methodtest.Path(t, p, "lasso lambda=0").Candidates[0]
	if got.Status != methods.Converged || !floats.EqualApprox(kit.Coefficients(p, got), kit.Coefficients(p, want), 1e-5) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// naiveCurdsWhey follows Breiman and Friedman: B = B0 T D T⁻¹, for the eigenvectors T of (Y'Y)⁻¹ Y'HY.
func naiveCurdsWhey(t *testing.T, p *methods.Problem, lambda float64) *mat.Dense {
	x, y := methodtest.Gonum(p.X), methodtest.Gonum(p.Y)
	n, m := float64(p.X.Rows), p.Y.Cols
	solve := func(a, b mat.Matrix) *mat.Dense {
		var solution mat.Dense
		testkit.Must(t, solution.Solve(a, b))
		return &solution
	}
	product := func(factors ...mat.Matrix) *mat.Dense {
		var all mat.Dense
		all.Product(factors...)
		return &all
	}
	penalised := product(x.T(), x)
	for j := range p.X.Cols {
		penalised.Set(j, j, penalised.At(j, j)+n*lambda)
	}
	smoother := solve(penalised, x.T())
	ridge := product(smoother, y)
	r := mat.Trace(product(x, smoother)) / n
	predictions := product(x, ridge)
	projected := product(predictions, solve(predictions, y))

	var eigen mat.Eigen
	var complexVectors mat.CDense
	eigen.Factorize(solve(y, projected), mat.EigenRight)
	eigen.VectorsTo(&complexVectors)
	vectors := mat.NewDense(m, m, nil)
	vectors.Apply(func(i, k int, _ float64) float64 { return real(complexVectors.At(i, k)) }, vectors)
	d := mat.NewDiagDense(m, nil)
	for k, value := range eigen.Values(nil) {
		c := real(value)
		d.SetDiag(k, max(0, (1-r)*(c-r)/((1-r)*(1-r)*c+r*r*(1-c))))
	}
	var inverse mat.Dense
	testkit.Must(t, inverse.Inverse(vectors))
	return product(ridge, vectors, d, &inverse)
}

func TestCurdsWheyMatchesItsDefinition(t *testing.T) {
	tall, wide := drawn(5, 40, 12, 4), drawn(6, 20, 30, 3)
	for _, c := range []struct {
		problem *methods.Problem
		row     string
	}{
		{tall, "curds-whey"},
		{tall, "curds-whey lambda=0.3"},
		{wide, "curds-whey lambda=0.3"},
		{wide, "curds-whey"},
	} {
		fit := methodtest.Path(t, c.problem, c.row).Candidates[0]
		leastSquares := c.problem == tall && c.row == "curds-whey"
		if (fit.Level == 0) != leastSquares {
			t.Errorf("%s: ridge level %g", c.row, fit.Level)
		}
		if !mat.EqualApprox(coefficients(c.problem, fit), naiveCurdsWhey(t, c.problem, fit.Level), 1e-8) {
			t.Errorf("%s, p = %d: the coefficients differ", c.row, c.problem.X.Cols)
		}
	}
}

func TestCurdsWheyRefusesWhatItCannotFit(t *testing.T) {
	twins := drawn(7, 30, 5, 2)
	twins.Y = matrix.Dense{Rows: 30, Cols: 2, Data: slices.Repeat(twins.Y.Col(0), 2)}
	for want, p := range map[string]*methods.Problem{"linearly dependent": twins, "p < n - 1": drawn(7, 10, 9, 2)} {
		_, err := methodtest.TryPath(t, p, "curds-whey lambda=0")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
