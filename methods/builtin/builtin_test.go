package builtin

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/numeric/stats"
	"simbench/internal/testkit"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/conformance"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
	"simbench/param"
)

// scripted methods are tested with their scripts.
var scripted = []string{"r", "python", "command"}

// selfContained has a row for each method that needs neither a script nor the true coefficients.
func selfContained() []string {
	rows := slices.DeleteFunc(methods.Names(), func(name string) bool {
		return slices.Contains(scripted, name) || name == "oracle" || name == "true-beta"
	})
	rows[slices.Index(rows, "group-lasso")] += " group_size=2"
	return rows
}

func methodOf(row string) methods.Method {
	name, _ := parse(row)
	method, _ := methods.Lookup(name)
	return method
}

func TestConformance(t *testing.T) {
	variants := []string{
		"scad algorithm=lla", "mcp gamma=sparsenet levels=20", "alasso init=ridge",
		"rlasso covariance=glasso", "rlasso covariance=clime", "spac-lasso fallback=true perturb=1",
		"flash drop=true", "tcs rescale=1", "lars tune=corr", "lars-lasso tune=perm", "fr tune=tg level=1",
		"lasso tune=split refit=true", "lasso tune=ebic screen=5", "lars-lasso cv_grid=fraction",
		"group-lasso group_size=3 orthonormalize=false", "knockoff plus=false", "holp ridge=0.1",
		"susie estimate_prior=false", "stability bound=none pfer=2", "oracle", "true-beta",
	}
	for _, row := range slices.Concat(selfContained(), variants) {
		name, given := parse(row)
		t.Run(row, func(t *testing.T) {
			t.Parallel()
			method, err := methods.Lookup(name)
			testkit.Must(t, err)
			if given["plus"] == "false" {
				method.Exceptions = nil
			}
			conformance.Run(t, method, given)
		})
	}
}

var parse, fit = methodtest.Parse, methodtest.Fit

func same(t *testing.T, what string, a, b methods.Result, tolerance float64) {
	t.Helper()
	if !slices.Equal(a.Columns, b.Columns) {
		t.Fatalf("%s: columns %v and %v", what, a.Columns, b.Columns)
	}
	for i, v := range slices.Concat(a.Coefficients, a.Intercepts) {
		testkit.Near(t, what, v, slices.Concat(b.Coefficients, b.Intercepts)[i], tolerance)
	}
}

// residuals returns y less the fit, on every row.
func residuals(data testkit.Set, f methods.Result) []float64 {
	residual := slices.Clone(data.Y.Data)
	floats.AddConst(-f.Intercepts[0], residual)
	for k, j := range f.Columns {
		floats.AddScaled(residual, -f.Coefficients[k], data.X.Col(j))
	}
	return residual
}

func afterSteps(t *testing.T, data testkit.Set, name string, steps int) methods.Result {
	t.Helper()
	return fit(t, data, fmt.Sprintf("%s steps=%d", name, steps))
}

func TestLimitingCases(t *testing.T) {
	for seed := range uint64(5) {
		wide, tall := testkit.Data(seed, 40, 70, 0.5), testkit.Data(seed, 50, 8, 0.5)
		for _, pair := range [][2]string{
			{"tcs threshold=1 steps=12", "fr steps=12"},
			{"flash delta=0 steps=15", "lars steps=15"},
			{"flash delta=1 steps=15", "fs steps=15"},
			{"flash delta=0 drop=true steps=45", "lars-lasso steps=45"},
			{"flash delta=0 relax=1 steps=9", "lars steps=9 refit=true"},
			{"enet alpha=1 lambda=0.1", "lasso lambda=0.1"},
			{"mcp gamma=1e9 lambda=0.1", "lasso lambda=0.1"},
			{"scad a=1e9 lambda=0.1 algorithm=lla", "lasso lambda=0.1"},
			{"relaxed-lasso gamma=1 lambda=0.1", "lasso lambda=0.1"},
			{"relaxed-lasso gamma=0 lambda=0.1", "lasso lambda=0.1 refit=true"},
			{"group-lasso group_size=1 lambda=0.1", "lasso lambda=0.1"},
			{"group-lasso group_size=1 orthonormalize=false lambda=0.1", "lasso lambda=0.1"},
			{"holp ridge=1e9 screen=9", "sis screen=9"},
			{"best-subset size=1", "fr steps=1"},
			{"l2svs lambda=0.1", "lasso lambda=0.1"},
			{"lasso-t lambda=0.1 threshold=0", "lasso lambda=0.1"},
			{"rlasso delta=0 lambda=0.2 threshold=0", "lasso lambda=0.2"},
			{"spac-lasso precision_lambda=0.75 lambda=0.2", "lasso lambda=0.1"},
			{"farm-select factors=0 penalty=lasso lambda=0.1", "lasso lambda=0.1"},
			{"pcs lambda1=0.1 lambda2=1 delta=1000", "lasso lambda=0.1"},
		} {
			same(t, pair[0], fit(t, wide, pair[0]), fit(t, wide, pair[1]), 1e-6)
		}
		collinear := testkit.Data(seed, 40, 300, 0.9999)
		same(t, "collinear", afterSteps(t, collinear, "fr", 35), afterSteps(t, collinear, "tcs threshold=1", 35), 1e-6)
		const convex = "scad a=30 lambda=0.05"
		same(t, "lla", fit(t, tall, convex+" algorithm=lla"), fit(t, tall, convex), 1e-6)
	}
}

func TestWithoutAPenaltyOrALimitMethodsGiveLeastSquares(t *testing.T) {
	rows := []string{
		"lasso lambda=0", "ridge lambda=0", "scad lambda=0", "mcp lambda=0", "pacs lambda=0",
		"lars steps=8", "lars-lasso steps=99", "fs steps=8", "tcs steps=8", "sis screen=8",
		"relaxed-lasso lambda=0 gamma=0.5", "sqrt-lasso lambda=0", "dantzig lambda=0", "slope lambda=0", "holp screen=8",
		"group-lasso group_size=3 lambda=0", "best-subset size=8",
	}
	for seed := range uint64(5) {
		tall := testkit.Data(seed, 50, 8, 0.5)
		for _, intercept := range []bool{true, false} {
			want := leastSquares(t, tall, intercept)
			for _, row := range rows {
				row = fmt.Sprintf("%s intercept=%t", row, intercept)
				same(t, row, fit(t, tall, row), want, 1e-6)
			}
		}
	}
}

func leastSquares(t *testing.T, data testkit.Set, intercept bool) methods.Result {
	n, p := data.X.Rows, data.X.Cols
	values := slices.Clone(data.X.Data)
	if intercept {
		values = append(values, slices.Repeat([]float64{1}, n)...)
	}
	var b mat.VecDense
	testkit.Must(t, b.SolveVec(mat.NewDense(len(values)/n, n, values).T(), mat.NewVecDense(n, data.Y.Data)))
	solution := append(b.RawVector().Data, 0)
	return methods.Result{Columns: linalg.Every(p), Coefficients: solution[:p], Intercepts: solution[p : p+1]}
}

func TestNoMethodFitsAnInterceptWhenToldNotTo(t *testing.T) {
	data := testkit.Data(3, 40, 10, 0.2)
	for i := range data.Y.Data {
		data.Y.Data[i] += 3
	}
	for _, name := range selfContained() {
		if f := fit(t, data, name+" intercept=false"); f.Intercepts[0] != 0 {
			t.Errorf("%s has the intercept %g", name, f.Intercepts[0])
		}
	}
}

func TestCandidatesOnAGridCarryTheirLevel(t *testing.T) {
	problem := methodtest.Problem(testkit.Data(3, 40, 10, 0.2), true, false)
	for _, name := range selfContained() {
		method := methodOf(name)
		if !slices.ContainsFunc(method.Params, func(s param.Spec) bool { return s.Name == "lambda_max" }) {
			continue
		}
		if name == "curds-whey" || name == "sqrt-lasso" {
			continue // the one's grid is that of the ridge behind it, and the other's has no units
		}
		var levels []float64
		for _, c := range methodtest.Path(t, problem, name+" lambda_max=1 lambda_ratio=0.25 levels=3").Candidates {
			levels = append(levels, c.Level)
		}
		slices.Sort(levels)
		if got := slices.Compact(levels); !slices.Equal(got, []float64{0.25, 0.5, 1}) {
			t.Errorf("%s has the levels %v", name, got)
		}
	}
}

// A count beyond anything that the data allow must mean the same however large it is.
func TestTheLargestWholeNumberIsJustALargeOne(t *testing.T) {
	variants := []string{
		"flash drop=true", "rlasso covariance=clime", "alasso init_tune=bic", "spac-alasso fallback=true",
	}
	for _, data := range []testkit.Set{testkit.Data(3, 30, 8, 0.3), testkit.Data(4, 20, 25, 0.3)} {
		for _, row := range slices.Concat(selfContained(), variants) {
			for _, spec := range methodOf(row).Params {
				large := fmt.Sprintf("%s %s=%d", row, spec.Name, 1_000_000)
				largest := fmt.Sprintf("%s %s=%d", row, spec.Name, math.MaxInt)
				if _, err := kit.NewPlan(parse(largest)); err == nil && spec.Kind == param.Int && spec.Name != "q" {
					same(t, largest, fit(t, data, largest), fit(t, data, large), 0)
				}
			}
		}
	}
}

// The exact path's knots, through their drops, must solve the lasso that coordinate descent solves.
func TestLARSKnotsAreLassoSolutions(t *testing.T) {
	const n, p = 30, 60
	data := testkit.Data(7, n, p, 0.6)
	problem := methodtest.Problem(data, true, false)
	drops := 0
	for steps := 1; steps < 45; steps++ {
		knot := afterSteps(t, data, "lars-lasso", steps)
		residual := matrix.Dense{Rows: n, Cols: 1, Data: residuals(data, knot)}
		level := kit.LargestMagnitude(linalg.Cross(problem.X, residual, 1.0/n).Data)
		if level <= 1e-3 {
			continue
		}
		solution := fit(t, data, fmt.Sprint("lasso lambda=", level))
		difference := make([]float64, p)
		for k, j := range solution.Columns {
			difference[j] = solution.Coefficients[k]
		}
		for k, j := range knot.Columns {
			difference[j] -= knot.Coefficients[k]
		}
		testkit.Near(t, "distance from the knot", kit.LargestMagnitude(difference), 0, 1e-7)
		drops = max(drops, steps-len(knot.Columns))
	}
	if drops == 0 {
		t.Error("the path had no drop to test")
	}
}

func withoutRow(data testkit.Set, held int) testkit.Set {
	rows := slices.Delete(linalg.Every(data.X.Rows), held, held+1)
	return testkit.Set{
		X: linalg.PickRows(matrix.New(len(rows), data.X.Cols), data.X, rows),
		Y: linalg.PickRows(matrix.New(len(rows), data.Y.Cols), data.Y, rows),
	}
}

// Leave-one-out needs no knowledge of the folds, so it can be redone by hand.
func TestCrossValidationMatchesNaiveLeaveOneOut(t *testing.T) {
	const n = 25
	data := testkit.Data(11, n, 30, 0.3)
	means, errors := make([]float64, 9), make([]float64, 9)
	for steps := range means {
		var losses []float64
		for held := range n {
			residual := residuals(data, afterSteps(t, withoutRow(data, held), "lars", steps))[held]
			losses = append(losses, residual*residual)
		}
		means[steps], errors[steps] = stats.MeanSE(losses)
	}
	best := floats.MinIdx(means)
	oneSE := slices.IndexFunc(means, func(mean float64) bool { return mean <= means[best]+errors[best] })
	if best == oneSE {
		t.Fatal("the data do not tell the two rules apart")
	}
	for rule, steps := range map[string]int{"min": best, "one-se": oneSE} {
		same(t, rule, fit(t, data, "lars max_steps=8 folds=25 rule="+rule), afterSteps(t, data, "lars", steps), 1e-12)
	}
}

func TestCriteriaMatchTheirFormulas(t *testing.T) {
	const n, p = 50, 80
	data := testkit.Data(5, n, p, 0.3)
	logN, logP := math.Log(n), math.Log(p)
	for row, criterion := range map[string]func(rss, k float64) float64{
		"tune=bic":           func(rss, k float64) float64 { return n*math.Log(rss) + k*logN },
		"tune=ebic":          func(rss, k float64) float64 { return n*math.Log(rss) + k*(logN+2*logP) },
		"ebic_gamma=ric":     func(rss, k float64) float64 { return n*math.Log(rss) + k*2*logP },
		"tune=bic sigma=0.8": func(rss, k float64) float64 { return rss/0.64 + k*logN },
	} {
		var values []float64
		for steps := range n/2 + 1 {
			residual := residuals(data, afterSteps(t, data, "fs", steps))
			values = append(values, criterion(floats.Dot(residual, residual), float64(steps)))
		}
		same(t, row, fit(t, data, "fs "+row), afterSteps(t, data, "fs", floats.MinIdx(values)), 1e-12)
	}
}

func TestNullPValuesAreCloseToUniform(t *testing.T) {
	const draws = 300
	for _, c := range []struct {
		row string
		rho float64
	}{
		{"lars tune=corr null=independent", 0},
		{"lars tune=corr null=equicorrelated", 0.3},
		{"fs tune=perm permutations=100", 0.3},
		{"lars tune=tg sigma=1", 0.3},
		{"fr tune=tg sigma=1", 0},
	} {
		var first []float64
		for seed := range uint64(draws) {
			data := testkit.Data(seed, 60, 150, c.rho)
			random.Root(seed).Named("null").Normals(data.Y.Data)
			first = append(first, fit(t, data, c.row+" max_steps=1").PValues[0])
		}
		slices.Sort(first)
		for i, p := range first {
			// The 0.1% point of Kolmogorov's statistic.
			if math.Abs(p-(float64(i)+0.5)/draws) > 1.95/math.Sqrt(draws) {
				t.Fatalf("%s: the %d-th of %d null p-values is %.3f", c.row, i+1, draws, p)
			}
		}
	}
}

func TestIndefiniteEstimateEndsWithAStatus(t *testing.T) {
	x := testkit.ReferenceData(t, "rlasso", "covariance.csv").X
	data := testkit.Set{X: x, Y: testkit.Data(1, x.Rows, 1, 0).Y}
	if got := fit(t, data, "rlasso delta=2").Status; got != methods.Indefinite {
		t.Errorf("status %s", got)
	}
}

func TestPCSimpleStopsAtItsWorkLimit(t *testing.T) {
	if got := fit(t, testkit.Data(1, 60, 80, 0.5), "pc-simple level=0.5 max_tests=10").Status; got != methods.WorkLimit {
		t.Errorf("status %s", got)
	}
}

func TestSenselessCombinationsAreRefused(t *testing.T) {
	refusals := map[string]string{
		"lasso tune=corr":                     "step path",
		"fs tune=tg":                          "lars and fr",
		"lasso lambda=1 tune=cv":              "nothing to tune",
		"ridge tune=bic criterion_df=count":   "cannot tune ridge",
		"ridge tune=gcv criterion_refit=true": "cannot tune ridge",
		"lars family=binomial":                "no logistic form",
		"lasso tune=bic folds=5":              "only with tune = cv",
		"pcs lambda1=1":                       "both",
		"lasso screen_once=true":              "no screening",
		"lasso tune=at position=0.5":          "whole number",
		"lasso lamda=1":                       `"lambda"`,
		"lasso tune=vc":                       `"cv"`,
		"mcp gamma=0.5":                       "out of range",
		"lasso loss=class":                    "binomial",
		"flash delta=0,1 tune=corr":           "single delta",
		"lars family=poisson":                 "no Poisson form",
		"lars family=cox":                     "lasso, mcp",
		"lasso family=cox loss=class":         "binomial",
		"sis family=poisson tune=corr":        "Gaussian",
		"pcs family=cox r2_screen=true":       "no R²",
		"sqrt-lasso lambda=0.2 tune=cv":       "nothing to tune",
		"group-lasso":                         "either groups",
		"group-lasso groups=1,2 group_size=2": "either groups",
		"stability q=5 cutoff=0.8 pfer=1":     "remove one",
		"best-subset size=5 largest_size=4":   "above largest_size",
		"laso":                                `"lasso"`,
	}
	for _, row := range slices.Sorted(maps.Keys(refusals)) {
		if _, err := kit.NewPlan(parse(row)); err == nil || !strings.Contains(err.Error(), refusals[row]) {
			t.Errorf("%s: got %v, want %q", row, err, refusals[row])
		}
	}
}

func planOf(t *testing.T, row string) *methods.Plan {
	name, params := methodtest.Parse(row)
	method, err := methods.Lookup(name)
	testkit.Must(t, err)
	plan, err := methods.NewPlan(method, params)
	testkit.Must(t, err)
	return plan
}

// The least figures are what such fits were seen to hold beside the data, by the benchmarks' sweep.
func TestAPlanAllowsForTheMemoryThatItsFitsNeed(t *testing.T) {
	for _, c := range []struct {
		row             string
		n, p, responses int
		least, most     float64 // megabytes
	}{
		{"scout", 100, 10_000, 1, 2500, 4000}, {"rlasso covariance=glasso", 100, 10_000, 1, 2500, 4000},
		{"rlasso", 100, 10_000, 1, 0, 1000}, {"spac-lasso", 100, 10_000, 1, 37, 80},
		{"lasso", 632, 632, 1, 22, 40}, {"lasso lambda=0.1", 632, 632, 1, 0, 1},
		{"curds-whey", 200, 2000, 100, 400, 600},
	} {
		plan, shape := planOf(t, c.row), methods.Shape{Rows: c.n, Columns: c.p, Responses: c.responses}
		got := (plan.Memory(shape) + plan.Headroom(shape)) / 1e6
		if got < c.least || got > c.most {
			t.Errorf("%s at %d x %d: %.0f MB, want %.0f to %.0f", c.row, c.n, c.p, got, c.least, c.most)
		}
	}
}

func TestCurdsAndWheyRefusesMoreResponsesThanCanBeIndependent(t *testing.T) {
	plan := planOf(t, "curds-whey")
	testkit.Must(t, plan.Suits(methods.Shape{Rows: 20, Columns: 50, Responses: 19}))
	if plan.Suits(methods.Shape{Rows: 20, Columns: 50, Responses: 20}) == nil {
		t.Error("20 responses on 20 rows were accepted")
	}
}

func TestAPlanSaysWhereItIsSlow(t *testing.T) {
	for _, c := range []struct {
		row  string
		n, p int
		want string
	}{
		{"pacs", 100, 150, "all p² pairs"}, {"pacs", 100, 149, ""}, {"pacs screen=20", 100, 5000, ""},
		{"dantzig", 600, 400, "each pivot"}, {"dantzig lambda=0.3", 600, 400, ""},
		{"tcs", 100, 2000, ""}, {"tcs", 600, 400, "500 rows and 300 columns"}, {"lasso", 1000, 100_000, ""},
		{"lasso family=cox", 632, 632, "other than the Gaussian"}, {"lasso family=cox lambda=0.1", 632, 632, ""},
		{"scad family=cox", 500, 500, "Hessian"}, {"scad", 500, 500, ""}, {"ridge family=binomial", 632, 632, "Hessian"},
		{"prcs", 300, 300, "every paired column"}, {"sis family=poisson", 10_000, 100, "Hessian"},
		{"lasso", 2000, 2000, "np min(n, p)"}, {"fr steps=3", 2000, 2000, ""}, {"enet", 1000, 1000, "last fits"},
	} {
		got := planOf(t, c.row).Caution(methods.Shape{Rows: c.n, Columns: c.p, Responses: 1})
		if !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s at %d x %d: %q, want %q", c.row, c.n, c.p, got, c.want)
		}
	}
}
