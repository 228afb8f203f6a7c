package builtin

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/random"
	"simbench/internal/testkit"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
)

// simulated draws independent columns and y = Xb + sigma e.
func simulated(seed uint64, n, p int, sigma float64, b ...float64) testkit.Set {
	data := testkit.Data(seed, n, p, 0)
	random.Root(seed).Named("noise").Normals(data.Y.Data)
	kernel.Scale(sigma, data.Y.Data)
	for j, coefficient := range b {
		kernel.Axpy(coefficient, data.X.Col(j), data.Y.Data)
	}
	return data
}

// classes makes the response 1 where it is above a cut.
func classes(data testkit.Set, cut float64) testkit.Set {
	for i, y := range data.Y.Data {
		data.Y.Data[i] = (1 + math.Copysign(1, y-cut)) / 2
	}
	return data
}

func try(t *testing.T, data testkit.Set, row string) (methods.Result, error) {
	plan, err := kit.NewPlan(parse(row))
	testkit.Must(t, err)
	return plan.Fit(t.Context(), methodtest.Data(data))
}

func TestTunedValuesGiveTheSameFit(t *testing.T) {
	variants := []string{
		"enet alpha=0.2,0.8", "enet lambda=0.2 alpha=0.2,0.8", "mcp gamma=sparsenet levels=30", "scad algorithm=lla",
		"scad tune=bic levels=40", "alasso init=ridge", "lasso tune=split", "lasso screen=8 refit=true rule=one-se",
		"lars-lasso cv_grid=fraction", "lars-lasso tune=corr level=0.9", "fs tune=perm permutations=50",
		"flash delta=0,0.5 relax=0,1", "pc-simple level=0.01,0.2", "rlasso covariance=glasso", "rlasso covariance=clime",
		"spac-alasso fallback=true", "farm-select projected_folds=4", "sis tune=cv", "pcs screen=10",
		"sqrt-lasso tune=cv",
	}
	for _, row := range slices.Concat(selfContained(), variants) {
		t.Run(row, func(t *testing.T) {
			t.Parallel()
			for _, data := range []testkit.Set{testkit.Data(1, 50, 12, 0.6), testkit.Data(2, 24, 30, 0.4)} {
				if row == "ols" && data.X.Cols > data.X.Rows {
					continue
				}
				tuned := fit(t, data, row)
				plan, _ := kit.NewPlan(parse(row))
				if tuned.Tuned == nil {
					if plan.Params().Has("tune") {
						t.Error("it does not say what it chose")
					}
					continue
				}
				fixed, err := methods.NewPlan(plan.Method(), plan.Fixing(tuned.Tuned[0]))
				testkit.Must(t, err)
				again, err := fixed.Fit(t.Context(), methodtest.Data(data))
				testkit.Must(t, err)
				same(t, fmt.Sprint(tuned.Tuned), again, tuned, 1e-3)
				if again.Tuned != nil {
					t.Errorf("with %v it still chose %v", tuned.Tuned, again.Tuned)
				}
			}
		})
	}
}

func TestALimitShowsWithItsKey(t *testing.T) {
	five := simulated(1, 100, 20, 1, 5, 4, 3, 2, 1)
	wide, nearlyExact := simulated(2, 60, 600, 1, 2, 2, 2), simulated(3, 60, 80, 0.5, 100, 0.8, 0.8)
	ones := slices.Repeat([]float64{1}, 36)
	dense, dozen := simulated(6, 60, 40, 0.1, ones...), simulated(7, 100, 60, 0.5, ones[:12]...)
	separable := classes(simulated(4, 40, 3, 0, 1), 0)
	partly := classes(simulated(5, 60, 3, 1, 1), 0)
	for i, y := range partly.Y.Data {
		partly.X.Set(i, 2, y*float64(i%2)) // no zero has a one there
	}
	for _, c := range []struct {
		data        testkit.Set
		row, remedy string
		want        methods.Status
	}{
		{five, "lasso lambda_ratio=0.3", "lower lambda_ratio", methods.GridEnd},
		{five, "ridge lambda_ratio=0.01", "lower lambda_ratio", methods.GridEnd},
		{simulated(1, 40, 30, 1), "lasso lambda_max=0.01", "raise lambda_max", methods.GridEnd},
		{nearlyExact, "scad", "lower lambda_ratio", methods.GridEnd},
		{five, "pacs lambda_ratio=0.5", "lower lambda_ratio", methods.GridEnd},
		{nearlyExact, "farm-select", "lower lambda_ratio", methods.GridEnd},
		{five, "scad tune=bic lambda_max=0.001", "raise lambda_max", methods.GridEnd},
		{dense, "lasso tune=ebic", "raise max_size", methods.WorkLimit},
		{dense, "fr", "raise max_steps", methods.WorkLimit},
		{dozen, "lars tune=ebic max_steps=5", "raise max_steps", methods.WorkLimit},
		{dozen, "fr tune=cv cv_grid=fraction max_steps=1", "raise max_steps", methods.WorkLimit},
		{separable, "scad family=binomial lambda_max=1e-4 lambda_ratio=0.5 tune=at position=1", "penalty", methods.Separated},
		{five, "fs max_steps=2", "raise max_steps", methods.WorkLimit},
		{five, "lars max_steps=2 tune=corr", "raise max_steps", methods.WorkLimit},
		{five, "fr max_steps=2 tune=tg sigma=1", "raise max_steps", methods.WorkLimit},
		{five, "lasso tune=ebic max_size=2", "raise max_size", methods.WorkLimit},
		{five, "alasso init_tune=bic init_max_size=2", "raise init_max_size", methods.WorkLimit},
		{wide, "enet alpha=0.02 lambda=0.1 refit=true", "remove refit", methods.WorkLimit},
		{five, "isis screen=2", "raise screen", methods.WorkLimit},
		{testkit.Data(1, 40, 20, 0.7), "spac-alasso max_pivots=1", "raise max_pivots", methods.WorkLimit},
		{wide, "scad tune=bic", "ebic", methods.WorkLimit},
		{wide, "mcp tune=bic", "ebic", methods.WorkLimit},
		{separable, "lasso family=binomial lambda=0", "penalty", methods.Separated},
		{separable, "scad family=binomial lambda=0.05", "penalty", methods.Separated},
		{separable, "alasso family=binomial init=ols lambda=0.1", "init", methods.Separated},
		{partly, "lasso family=binomial lambda=0.01 refit=true", "refit", methods.Separated},
	} {
		got := fit(t, c.data, c.row)
		names := func(l methods.Limit) bool { return l.Status == c.want && strings.Contains(l.Remedy, c.remedy) }
		if got.Status != c.want || !slices.ContainsFunc(got.Limits, names) {
			t.Errorf("%s: status %s, with %v", c.row, got.Status, got.Limits)
		}
	}
}

func TestOrdinaryFitsMeetNoLimit(t *testing.T) {
	for seed := range uint64(3) {
		for name, data := range map[string]testkit.Set{
			"noise": simulated(seed, 60, 15, 1), "sparse": simulated(seed, 60, 15, 1, 2, 1),
			"dense": simulated(seed, 60, 3, 1, 2, 1, 1),
		} {
			for _, row := range selfContained() {
				if got := fit(t, data, row); got.Status != methods.Converged {
					t.Errorf("%s on %s data: %v", row, name, got.Limits)
				}
			}
		}
		for _, row := range []string{"lars max_steps=30", "fs max_steps=10"} {
			if got := fit(t, testkit.Data(seed, 100, 40, 0.3), row); got.Limits != nil {
				t.Errorf("%s on correlated columns: %v", row, got.Limits)
			}
		}
		for _, row := range []string{"lasso", "ridge", "lasso lambda=0"} {
			if got := fit(t, classes(simulated(seed, 200, 4, 1, 2), 0), row+" family=binomial"); got.Limits != nil {
				t.Errorf("logistic %s: %v", row, got.Limits)
			}
		}
	}
}

func TestAdaptiveGridsReachSmallEffectsBesideALargeOne(t *testing.T) {
	for _, row := range []string{"alasso", "alasso power=2", "alasso lambda_ratio=5e-5", "spac-alasso"} {
		for _, largest := range []float64{10, 100} {
			got := fit(t, simulated(1, 80, 100, 0.5, largest, 0.8, 0.8), row)
			if len(got.Columns) < 3 || got.Columns[2] != 2 || math.Abs(got.Coefficients[2]-0.8) > 0.2 {
				t.Errorf("%s beside %g: %v %v", row, largest, got.Columns, got.Coefficients)
			}
		}
	}
}

func TestScreeningInTheFoldsKeepsNoiseOut(t *testing.T) {
	for _, row := range []string{"lasso", "alasso", "pcs levels=20", "lars"} {
		sizes := map[bool]int{}
		for seed := range uint64(6) {
			for _, once := range []bool{false, true} {
				given := fmt.Sprintf("%s screen=15 screen_once=%t", row, once)
				sizes[once] += len(fit(t, simulated(seed, 60, 500, 1), given).Columns)
			}
		}
		if sizes[false] > 6*4 || sizes[true] < 6*8 {
			t.Errorf("%s selects %d columns in six sets of noise, and %d if it screens once", row, sizes[false], sizes[true])
		}
	}
}

func TestTooFewEventsAreRefusedWithTheirCount(t *testing.T) {
	withEvents := func(count int) testkit.Set {
		data := simulated(1, 40, 4, 1)
		return classes(data, slices.Sorted(slices.Values(data.Y.Data))[40-count])
	}
	for events, row := range map[int]string{1: "lasso lambda=0.1", 2: "lasso"} {
		_, err := try(t, withEvents(events), row+" family=binomial")
		if err == nil || !strings.Contains(err.Error(), fmt.Sprint(events, " of class 1")) {
			t.Errorf("%d events: %v", events, err)
		}
	}
	for _, row := range []string{"lasso folds=3", "lasso tune=split", "alasso levels=10"} {
		if _, err := try(t, withEvents(3), row+" family=binomial"); err != nil {
			t.Errorf("%s: %v", row, err)
		}
	}
}

func withColumn(data testkit.Set, column []float64) testkit.Set {
	data.X = matrix.Dense{Rows: data.X.Rows, Cols: data.X.Cols + 1, Data: slices.Concat(data.X.Data, column)}
	return data
}

func TestACopiedColumnChangesNothingUnlessItMustShare(t *testing.T) {
	data := testkit.Data(3, 40, 10, 0.4)
	copied := make([]float64, 40)
	kernel.Affine(copied, data.X.Col(1), 7, -3)
	for _, name := range selfContained() {
		method := methodOf(name)
		alone, beside := fit(t, data, name), fit(t, withColumn(data, copied), name)
		if method.Distinct {
			same(t, name, beside, alone, 0)
		}
		// The others may share a coefficient, but must not lose the fit.
		misfit := floats.Norm(residuals(withColumn(data, copied), beside), 2)
		if limit := 1.25 * floats.Norm(residuals(data, alone), 2); misfit > limit {
			t.Errorf("%s: with a copy the residuals have length %g, above %g", name, misfit, limit)
		}
	}
}

func TestRoundingDustIsNotSelected(t *testing.T) {
	exact := simulated(1, 30, 6, 0, 0, 5)
	floats.AddConst(1e7, exact.Y.Data)
	for _, row := range []string{"sis screen=6", "ridge lambda=0", "lasso lambda=0 refit=true", "curds-whey"} {
		if got := fit(t, exact, row).Columns; !slices.Equal(got, []int{1}) {
			t.Errorf("%s selects %v", row, got)
		}
	}
}

func TestASlowSolveDoesNotEndThePathOfRLASSO(t *testing.T) {
	data := testkit.Data(1, 200, 10, 0.99)
	for i := range data.Y.Data {
		data.Y.Data[i] = data.Y.Data[i]/1000 + data.X.At(i, 3) - data.X.At(i, 4)
	}
	got := fit(t, data, "rlasso delta=0 threshold=0")
	if !slices.Contains(got.Columns, 3) || !slices.Contains(got.Columns, 4) || got.Status == methods.Indefinite {
		t.Errorf("columns %v, limits %v", got.Columns, got.Limits)
	}
}

func TestTheTwoSidedTestDoesNotSeeTheSign(t *testing.T) {
	data := testkit.Data(1, 50, 30, 0.5)
	firstPValues := func() (published, twoSided float64) {
		const row = "lars tune=corr null=equicorrelated max_steps=1"
		return fit(t, data, row).PValues[0], fit(t, data, row+" two_sided=true").PValues[0]
	}
	random.Root(1).Named("weak").Normals(data.Y.Data)
	kernel.Axpy(0.3, data.X.Col(0), data.Y.Data)
	published, twoSided := firstPValues()
	kernel.Scale(-1, data.Y.Data)
	publishedReversed, twoSidedReversed := firstPValues()
	if twoSided != twoSidedReversed || published == publishedReversed {
		t.Errorf("published %g and %g, two-sided %g and %g", published, publishedReversed, twoSided, twoSidedReversed)
	}
}
