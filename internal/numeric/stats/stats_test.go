package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"simbench/internal/testkit"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat/distuv"
)

// R's sleep data: the extra hours of sleep of ten patients under two drugs.
var (
	firstDrug  = []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2}
	secondDrug = []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}
)

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !scalar.EqualWithinRel(got, want, relative) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func TestMeanMatchesR(t *testing.T) {
	mean, sd := Mean(secondDrug)
	near(t, "mean", mean, 2.33, 1e-14)
	near(t, "sd", sd, 2.00224873579682905, 1e-14)
}

func TestMeanOfFewOrEqualValues(t *testing.T) {
	for _, c := range []struct{ x, meanAndSD []float64 }{
		{nil, []float64{math.NaN(), math.NaN()}},
		{[]float64{3}, []float64{3, math.NaN()}},
		{[]float64{0.1, 0.1, 0.1}, []float64{0.1, 0}}, // their sum over 3 is not 0.1
	} {
		mean, sd := Mean(c.x)
		if !floats.Same([]float64{mean, sd}, c.meanAndSD) {
			t.Errorf("Mean(%v) = %v, %v", c.x, mean, sd)
		}
	}
}

func TestMedianSE(t *testing.T) {
	var x []float64
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(100) {
		x = append(x, float64(i+1))
	}
	median, se := MedianSE(x)
	near(t, "median", median, 50.5, 0)
	// The rank is 50.5 - 1.96 * 5, or 41.
	near(t, "se", se, (60-41)/(2*distuv.UnitNormal.Quantile(0.975)), 1e-12)
	median, _ = MedianSE([]float64{9, 1, 4})
	near(t, "median of three", median, 4, 0)
}

// The figures are those of t.test(secondDrug, firstDrug, paired = TRUE) in R.
func TestPairedMatchesR(t *testing.T) {
	// A missing value, and a replicate that one side lacks, leave the comparison as it is.
	d := Pair(slices.Concat(secondDrug, []float64{math.NaN(), 5}), slices.Concat(firstDrug, []float64{1}))
	if d.N != 10 {
		t.Fatalf("%d pairs, want 10", d.N)
	}
	const pAbove = 0.00141644509869214
	low, high := d.Interval()
	near(t, "mean", d.Mean, 1.58, 1e-14)
	near(t, "se", d.SE, 0.38895872388839520, 1e-14)
	near(t, "low", low, 0.70011423672301754, 1e-10)
	near(t, "high", high, 2.45988576327698238, 1e-10)
	near(t, "p", d.PAbove(), pAbove, 1e-10)
	near(t, "reversed p", d.Reversed().PAbove(), 1-pAbove, 1e-10)
}

func TestHolmMatchesR(t *testing.T) {
	got := Holm([]float64{0.01, 0.04, 0.03, 0.005, 0.04, 0.6, 0.7})
	want := []float64{0.06, 0.16, 0.15, 0.035, 0.16, 1, 1} // p.adjust(p, "holm")
	if !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCorrelationTailIsStudents(t *testing.T) {
	for _, d := range []float64{1, 8, 100} {
		for _, r := range []float64{0.05, 0.3, 0.6} {
			want := 2 * distuv.StudentsT{Sigma: 1, Nu: d}.Survival(r*math.Sqrt(d/(1-r*r)))
			near(t, "tail", CorrelationTail(r, d), want, 1e-9)
			near(t, "cut", CorrelationCut(want, d), r, 1e-8)
		}
	}
}

func TestMaxCorrelationTailApproximatesIndependentTests(t *testing.T) {
	const d, q = 98, 2000
	for _, r := range []float64{0.33, 0.36, 0.4} {
		near(t, "tail", MaxCorrelationTail(r, d, q), 1-math.Pow(1-CorrelationTail(r, d), q), 0.1)
	}
	near(t, "tail of one", MaxCorrelationTail(0.2, d, 1), CorrelationTail(0.2, d), 0)
}

func TestEquicorrelatedTailMatchesASimulation(t *testing.T) {
	const d, q, draws = 30, 10, 20_000
	const rho, cut = 0.5, 0.25
	source := rand.NewPCG(1, 2)
	null := func() float64 { return 2*distuv.Beta{Alpha: d / 2, Beta: d / 2, Src: source}.Rand() - 1 }
	own := math.Sqrt(1 - rho)
	h := (math.Sqrt(1+(q-1)*rho) - own) / math.Sqrt(q)
	hits := 0.0
	for range draws {
		largest := -1.0
		for range q {
			largest = max(largest, null())
		}
		if own*largest+h*null() >= cut {
			hits++
		}
	}
	near(t, "tail", EquicorrelatedTail(cut, d, q, rho), hits/draws, 0.04)
}

func TestTruncatedNormalTail(t *testing.T) {
	above := distuv.UnitNormal.Survival
	near(t, "two-sided", TruncatedNormalTail(1, 0.5, 2), (above(1)-above(2))/(above(0.5)-above(2)), 1e-12)
	near(t, "unbounded", TruncatedNormalTail(1, 0, math.Inf(1)), 2*above(1), 1e-12)
	near(t, "empty", TruncatedNormalTail(1, 1, 1), 1, 0)
}

// The figures are those of pnorm(x, lower.tail = FALSE, log.p = TRUE) in R, on both sides of the change of formula.
func TestLogNormalTailMatchesR(t *testing.T) {
	for x, want := range map[float64]float64{34.9: -613.477244695371, 35.1: -620.482949704889, 50: -1254.831361139420} {
		near(t, "log tail", logNormalTail(x), want, 1e-14)
	}
}

func TestEqualDifferencesAreTheStrongestEvidence(t *testing.T) {
	a, b := []float64{1, 3, 2}, []float64{0, 2, 1}
	if Pair(a, b).PAbove() != 0 || Pair(b, a).PAbove() != 1 || Pair(a, a).PAbove() < 0.5 {
		t.Errorf("p is %g, reversed %g", Pair(a, b).PAbove(), Pair(b, a).PAbove())
	}
}

func TestRunningAgreesWithTheWholeSample(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	mean, median := Running{}, Running{Median: true}
	var values []float64
	for range 200 {
		value := 1e6 + math.Round(10*random.NormFloat64())
		values = append(values, value)
		mean.Add(value)
		median.Add(value)
		if len(values) > 1 {
			_, ofMean := MeanSE(values)
			_, ofMedian := MedianSE(values)
			testkit.Near(t, "standard error of the mean", mean.SE(), ofMean, 1e-8)
			testkit.Near(t, "standard error of the median", median.SE(), ofMedian, 1e-8)
		}
	}
}

func TestCorrelationCutInvertsTheTail(t *testing.T) {
	for _, d := range []float64{1, 2, 3, 10, 98, 1e4, 43063} {
		for _, tail := range []float64{1, 0.9, 0.05, 1e-3, 1e-7, 1e-14, 0} {
			cut := CorrelationCut(tail, d)
			brackets := CorrelationTail(max(cut-1e-9, 0), d) >= tail && tail >= CorrelationTail(cut+1e-9, d)
			if !brackets {
				t.Errorf("d = %g, tail %g: the cut %g has the tail %g", d, tail, cut, CorrelationTail(cut, d))
			}
		}
	}
}
