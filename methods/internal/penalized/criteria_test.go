package penalized

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/linalg"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
)

// hatTrace is tr X(X'X + nW)⁻¹X' on a fit's columns, with W from the penalty's own slope.
func hatTrace(p *methods.Problem, fit methods.Candidate, slopeAt func(size float64) float64) float64 {
	if len(fit.Columns) == 0 {
		return 0
	}
	x := methodtest.Gonum(linalg.Gather(p.X, fit.Columns))
	var gram, penalised, product mat.Dense
	gram.Mul(x.T(), x)
	penalised.CloneFrom(&gram)
	for k, b := range fit.Coefficients {
		penalised.Set(k, k, gram.At(k, k)+float64(p.X.Rows)*slopeAt(math.Abs(b))/math.Abs(b))
	}
	if err := product.Solve(&penalised, &gram); err != nil {
		panic(err)
	}
	return mat.Trace(&product)
}

func TestCriteriaChooseTheLeastOfTheirFormulas(t *testing.T) {
	const n, width = 40.0, 14.0
	formulas := map[string]func(rss, df float64, size int) float64{
		"aic":          func(rss, df float64, _ int) float64 { return n*math.Log(rss/n) + 2*df },
		"aicc":         func(rss, df float64, _ int) float64 { return n*math.Log(rss/n) + 2*df + 2*df*(df+1)/(n-df-1) },
		"bic":          func(rss, df float64, _ int) float64 { return n*math.Log(rss/n) + df*math.Log(n) },
		"cp sigma=1.2": func(rss, df float64, _ int) float64 { return rss/1.44 + 2*df },
		"gcv":          func(rss, df float64, _ int) float64 { return rss / (n * math.Pow(1-df/n, 2)) },
		"ebic ebic_choose=true ebic_gamma=0.5": func(rss, df float64, size int) float64 {
			return n*math.Log(rss/n) + df*math.Log(n) + math.Log(float64(combin.Binomial(width, size)))
		},
	}
	chosen := map[string]bool{}
	for seed := range uint64(8) {
		data := testkit.Data(seed, n, width, 0.5)
		p := methodtest.Problem(data, true, false)
		for name, shape := range map[string]descent.Shape{"lasso": descent.Lasso, "scad": descent.SCAD} {
			path := methodtest.Path(t, p, name).Candidates
			for rule, formula := range formulas {
				for _, freedom := range []string{"count", "trace"} {
					values := make([]float64, len(path))
					for i, fit := range path {
						df, r := float64(len(fit.Columns)), residuals(p, fit)
						if freedom == "trace" {
							df = hatTrace(p, fit, func(b float64) float64 { return slope(Curve{Shape: shape, Knot: 3.7}, b, fit.Level) })
						}
						values[i] = formula(floats.Dot(r, r), df, len(fit.Columns))
					}
					row := fmt.Sprintf("%s criterion_df=%s tune=%s", name, freedom, rule)
					level := methodtest.Fit(t, data, row).Tuned[0]["lambda"]
					at := slices.IndexFunc(path, func(c methods.Candidate) bool { return fmt.Sprint(c.Level) == level })
					testkit.Near(t, row, values[at], slices.Min(values), 1e-5)
					chosen[level] = true
				}
			}
		}
	}
	if len(chosen) < 64 {
		t.Errorf("the rules chose only %d levels, so the data do not tell them apart", len(chosen))
	}
}

// With more columns than rows, a count could never choose a ridge fit.
func TestRidgeByGeneralisedCrossValidation(t *testing.T) {
	data := testkit.Data(3, 30, 45, 0.5)
	p := methodtest.Problem(data, true, false)
	least, want := math.Inf(1), ""
	for _, fit := range methodtest.Path(t, p, "ridge").Candidates {
		df, r := hatTrace(p, fit, func(b float64) float64 { return fit.Level * b }), residuals(p, fit)
		if gcv := floats.Dot(r, r) / math.Pow(1-df/30, 2); gcv < least && df <= 15 {
			least, want = gcv, fmt.Sprint(fit.Level)
		}
	}
	if got := methodtest.Fit(t, data, "ridge tune=gcv").Tuned[0]["lambda"]; got != want {
		t.Errorf("lambda is %s, want %s", got, want)
	}
}

func TestOracleTuningTakesTheLeastTrueError(t *testing.T) {
	set := testkit.Data(1, 40, 12, 0.5)
	floats.Scale(10, set.X.Col(0))
	beta, errors := append([]float64{0.2, -1.5, 1}, make([]float64, 9)...), []float64(nil)
	distance := func(columns []int, coefficients []float64) float64 {
		b := make([]float64, 12)
		for k, j := range columns {
			b[j] = coefficients[k]
		}
		return floats.Distance(b, beta, 2)
	}
	truth := &methods.Truth{Error: func(c methods.Candidate) float64 {
		errors = append(errors, distance(c.Columns, c.Coefficients))
		return errors[len(errors)-1]
	}}
	for _, row := range []string{"lasso", "lasso refit=true", "enet alpha=0.1,1"} {
		errors = nil
		plan, err := kit.NewPlan(methodtest.Parse(row + " tune=oracle oracle_error=l2"))
		testkit.Must(t, err)
		result, err := plan.Fit(t.Context(), &methods.Data{X: set.X, Y: set.Y, Truth: truth})
		testkit.Must(t, err)
		testkit.Near(t, row+": the answer's error", distance(result.Columns, result.Coefficients), slices.Min(errors), 1e-12)
		testkit.Near(t, row+": the first candidate's error", errors[0], floats.Norm(beta, 2), 1e-12)
		if plan.Given() == "" || slices.Min(errors) > 0.6 {
			t.Errorf("%s: given %q, least error %g", row, plan.Given(), slices.Min(errors))
		}
	}
}

// Each step is a lasso whose weights are the penalty's slopes at the step before, from the plain lasso.
func TestStepsOfLocalLinearApproximation(t *testing.T) {
	p := methodtest.Problem(testkit.Data(2, 40, 60, 0.5), true, false)
	before := methodtest.Path(t, p, "lasso lambda=0.5").Candidates[0]
	for steps := 1; steps <= 3; steps++ {
		fit := methodtest.Path(t, p, fmt.Sprint("scad lambda=0.5 lla_steps=", steps)).Candidates[0]
		lasso := Curve{Levels: []float64{0.5}}
		for _, b := range kit.Coefficients(p, before) {
			lasso.Weights = append(lasso.Weights, slope(Curve{Shape: descent.SCAD, Knot: 3.7}, math.Abs(b), 0.5)/0.5)
		}
		testkit.Near(t, fmt.Sprint("violation after step ", steps), violation(p, lasso, fit), 0, 1e-5)
		if floats.Distance(kit.Coefficients(p, fit), kit.Coefficients(p, before), 2) < 1e-3 {
			t.Errorf("step %d changes too little to show anything", steps)
		}
		before = fit
	}
}

func TestMarginalWeights(t *testing.T) {
	p := methodtest.Problem(testkit.Data(2, 40, 60, 0.5), true, false)
	lasso := Curve{Levels: []float64{0.05}}
	for j := range p.X.Cols {
		_, alone := stat.LinearRegression(p.X.Col(j), p.Y.Data, nil, false)
		lasso.Weights = append(lasso.Weights, 1/(alone*alone))
	}
	fit := methodtest.Path(t, p, "alasso init=marginal power=2 lambda=0.05").Candidates[0]
	testkit.Near(t, "violation", violation(p, lasso, fit), 0, 1e-5)
	if len(fit.Columns) == 0 {
		t.Error("an empty fit shows nothing")
	}
}

func TestFullFitSolvesItsScoreEquations(t *testing.T) {
	for _, binomial := range []bool{false, true} {
		data := testkit.Data(2, 200, 8, 0.5)
		for i := 0; binomial && i < 200; i++ {
			data.Y.Data[i] = (1 + math.Copysign(1, data.Y.Data[i])) / 2
		}
		p := methodtest.Problem(data, true, binomial)
		r := residuals(p, methodtest.Path(t, p, "ols").Candidates[0])
		for j := range p.X.Cols {
			testkit.Near(t, "score", floats.Dot(p.X.Col(j), r), 0, 1e-5)
		}
	}
}

func TestLogisticTraceWeightsTheRows(t *testing.T) {
	data := testkit.Data(4, 80, 10, 0.5)
	for i, y := range data.Y.Data {
		data.Y.Data[i] = (1 + math.Copysign(1, y)) / 2
	}
	p := methodtest.Problem(data, true, true)
	path := methodtest.Path(t, p, "lasso lambda_ratio=0.01").Candidates
	values := make([]float64, len(path))
	for k, fit := range path {
		weighted := &methods.Problem{X: linalg.Gather(p.X, linalg.Every(p.X.Cols))}
		for i, r := range residuals(p, fit) {
			values[k] -= 2 * math.Log(1-math.Abs(r))
			for j := range p.X.Cols {
				weighted.X.Col(j)[i] *= math.Sqrt(math.Abs(r) * (1 - math.Abs(r)))
			}
		}
		values[k] += math.Log(80) * hatTrace(weighted, fit, func(float64) float64 { return fit.Level })
	}
	const row = "lasso lambda_ratio=0.01 family=binomial tune=bic criterion_df=trace"
	if got, want := methodtest.Fit(t, data, row).Tuned[0]["lambda"], fmt.Sprint(path[floats.MinIdx(values)].Level); got != want {
		t.Errorf("lambda is %s, want %s", got, want)
	}
}
