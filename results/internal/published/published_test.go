package published

import (
	"testing"

	"simbench/scenarios"
)

func TestVerdictAllowsForBothSidesNoiseAndRounding(t *testing.T) {
	for _, c := range []struct {
		study    string
		figure   Figure
		se, edge float64 // ours, and the largest mean that agrees
	}{
		{"pairwise", Figure{Text: "5.00", Value: 5, SE: 0.3, Reps: 100}, 0.4, 6.505},
		{"spac", Figure{Text: "0.200", Value: 0.2, Reps: 1}, 0.01, 0.2 + 0.301496 + 0.0005},
		{"tilting", Figure{Text: "1.2", Value: 1.2, Reps: 100}, 0, 1.2005},
		{"tilting", Figure{Text: "111", Value: 111, Reps: 100}, 0, 111.05},
	} {
		at := func(mean float64) Verdict { return c.figure.Verdict(c.study, mean, c.se, 100) }
		if at(c.edge-1e-5) != Agrees || at(c.edge+1e-5) != Differs {
			t.Errorf("%+v: the verdict does not turn at %g", c.figure, c.edge)
		}
	}
}

func TestEveryStudyHasItsFiguresAndReasons(t *testing.T) {
	flagged := 0
	for _, study := range Studies {
		for _, row := range rows(scenarios.Files, study+"/published.csv") {
			if Verdict(row[statusColumn]) == Inconsistent && row[8] != "" {
				flagged++
			}
		}
		if len(explanations(scenarios.Files, study)) == 0 {
			t.Errorf("%s has no readable differences.csv", study)
		}
	}
	if flagged != 143 {
		t.Errorf("%d figures are flagged with their evidence, want 143", flagged)
	}
}
