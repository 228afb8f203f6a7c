package published

import (
	"math"
	"slices"
	"strings"
	"testing"

	"simbench/results/internal/summary"
	"simbench/results/store"
	"simbench/scenarios"
)

func TestVerdictAllowsForBothSidesNoiseAndRounding(t *testing.T) {
	for _, c := range []struct {
		figure   Figure
		se, edge float64 // ours, and the largest mean that agrees
	}{
		{Figure{Value: 5, SE: 0.3, Reps: 100, Rounding: 0.005}, 0.4, 6.505},
		{Figure{Value: 0.2, Reps: 1, Rounding: 0.0005}, 0.01, 0.2 + 0.301496 + 0.0005},
		{Figure{Value: 1.2, Reps: 100, Rounding: 0.0005}, 0, 1.2005},
	} {
		at := func(mean float64) Line { return judge(c.figure, summary.Entry{Mean: mean, SE: c.se, Reps: 100}) }
		inside, outside := at(c.edge-1e-5), at(c.edge+1e-5)
		if inside.Verdict != Agrees || outside.Verdict != Differs || math.Abs(c.figure.Value+inside.Allowance-c.edge) > 1e-5 {
			t.Errorf("%+v: the verdict does not turn at %g", c.figure, c.edge)
		}
	}
}

func TestVerdictsClaimNoMoreThanTheyShow(t *testing.T) {
	of := func(aggregate store.Aggregate) store.Metric { return store.Metric{Aggregate: aggregate} }
	counts := summary.Entry{IsMedian: true, Mean: 3, Values: slices.Repeat([]float64{3, 3, 3, 3, 3, 3, 4, 4, 4, 9}, 10)}
	for _, c := range []struct {
		published float64
		reps      int
		ours      summary.Entry
		want      Verdict
	}{
		{0.013, 100, summary.Entry{Mean: 0.083, SE: 0.02}, agreesLoosely},
		{1, 100, summary.Entry{Mean: 1.1, SE: 0.1}, Agrees},
		{1, 100, summary.Entry{Mean: 1.1, SE: 0.14}, agreesLoosely},
		{0, 100, summary.Entry{}, Agrees},
		{0.001, 100, summary.Entry{Mean: 0.0013, SE: 0.001}, Agrees}, // within the rounding
		{4, 100, summary.Entry{Metric: of(store.ByFrequency)}, agreesLoosely},
		{12, 100, summary.Entry{Metric: of(store.ByFrequency)}, Differs},
		{2, 100, summary.Entry{Metric: of(store.ByRatio), Mean: 3, SE: 0.1, Wobble: 0.1}, Differs},
		{2, 1, summary.Entry{Metric: of(store.ByRatio), Mean: 3, SE: 0.1, Wobble: 0.1}, NotCompared},
		{0.07, 100, summary.Entry{Metric: of(store.BySD), Wobble: math.NaN()}, NotCompared},
		{0, 100, summary.Entry{Metric: of(store.BySD), Wobble: math.NaN()}, Agrees},
		{4, 100, counts, Agrees},
		{2, 100, counts, Differs},
	} {
		c.ours.Reps = 100
		if got := judge(Figure{Value: c.published, Reps: c.reps, Rounding: 0.0005}, c.ours).ShownVerdict(); got != c.want {
			t.Errorf("%g against %+v: %s, want %s", c.published, c.ours, got, c.want)
		}
	}
}

func figuresOfStudy(study string) (all []Figure) {
	for _, name := range scenarios.Catalogue() {
		if strings.HasPrefix(name, study+"/") {
			all = append(all, InCatalogue(scenarios.Files, name)...)
		}
	}
	return all
}

func TestEveryStudyHasItsFiguresAndReasons(t *testing.T) {
	flagged := 0
	for _, study := range Studies {
		all := figuresOfStudy(study)
		for _, f := range all {
			if f.Inconsistent && f.Note != "" {
				flagged++
			}
		}
		known := explanations(scenarios.Files, study)
		if len(known) == 0 {
			t.Errorf("%s has no readable differences.csv", study)
		}
		for _, e := range known {
			covered := 0
			for _, f := range all {
				if e.covers(f) {
					covered++
				}
			}
			if covered == 0 || 2*covered > len(all) || e.Standing != Shown && e.Standing != Guess {
				t.Errorf("%s: %+v covers %d of %d figures", study, e.Reason, covered, len(all))
			}
		}
	}
	if flagged != 143 {
		t.Errorf("%d figures are flagged with their evidence, want 143", flagged)
	}
}

func TestLargerThanNIsGivenOnlyWhereItHolds(t *testing.T) {
	values := map[[3]string]float64{}
	all := figuresOfStudy("tilting")
	for _, f := range all {
		values[[3]string{f.Setting, f.Method, f.Metric}] = f.Value
	}
	given, known := 0, explanations(scenarios.Files, "tilting")
	for _, f := range all {
		if !strings.Contains(reasonFor(f, -1, known).Text, "larger than n") {
			continue
		}
		given++
		model := strings.TrimPrefix(f.Setting, "model=")[:1]
		size := map[string]float64{"A": 10, "C": 10, "D": 4, "E": 5, "F": 10}[model] +
			values[[3]string{f.Setting, f.Method, "fp"}] - values[[3]string{f.Setting, f.Method, "fn"}]
		if n := map[bool]float64{true: 72, false: 100}[model == "F"]; size <= n {
			t.Errorf("%+v has the size %g", f, size)
		}
	}
	if given != 36 {
		t.Errorf("it is given for %d figures, want fp and fp_fn in 18 settings", given)
	}
}

func TestFamiliesOfRowsAreNamedOnce(t *testing.T) {
	var labels []string
	for _, path := range []string{"LARS", "LASSO", "FSR"} {
		labels = append(labels, path+"-CV")
		for _, rule := range []string{"Perm", "Corr"} {
			labels = append(labels, path+"-"+rule+"(0.01)", path+"-"+rule+"(0.05)", path+"-"+rule+"(0.2)")
		}
	}
	for count, want := range map[int]string{
		3: "LARS-CV, LARS-Perm(0.01), LARS-Perm(0.05)", 7: "LARS-CV, LARS-Perm(*), LARS-Corr(*)", 21: "LARS-*, LASSO-*, FSR-*",
	} {
		if got := families(labels[:count]); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}
