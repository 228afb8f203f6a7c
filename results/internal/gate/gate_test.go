package gate

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"simbench/internal/testkit"
	"simbench/results/store"
)

// fails stands for a fit that failed.
var fails = math.Inf(1)

// runOf returns a run of one method and one metric, of which lower is better.
func runOf(cells, replicates int, value func(cell, replicate int) float64) *store.Run {
	m := &store.Manifest{Summary: "mean", Metrics: []store.Metric{{Name: "m", Source: "m", Better: store.Lower}}}
	for c := range cells {
		row := store.Row{Label: "mine", Key: fmt.Sprint(c), Replicates: replicates}
		m.Cells = append(m.Cells, store.Cell{Setting: fmt.Sprint("c=", c), Rows: []store.Row{row}})
	}
	run, scores := store.NewRun(m, store.Reading{}), map[string]store.Score{}
	for c, cell := range m.Cells {
		for r := range replicates {
			record := store.Record{Key: cell.Rows[0].Key, Replicate: r + 1, Status: "converged", Scores: scores}
			scores["m"] = store.Score(value(c, r))
			if float64(scores["m"]) == fails {
				record.Status = store.Failed
			}
			run.Add(&record)
		}
	}
	return run
}

func constant(value float64) func(int, int) float64 { return func(int, int) float64 { return value } }

// once is 0 but in the first replicate.
func once(value float64) func(int, int) float64 {
	return func(_, replicate int) float64 {
		if replicate == 0 {
			return value
		}
		return 0
	}
}

func TestOnlyEvidencePasses(t *testing.T) {
	for name, c := range map[string]struct {
		before, after func(int, int) float64
		want          Outcome
		fails         bool
	}{
		"the same":               {constant(1), constant(1 + 1e-9), unchanged, false},
		"worse by a constant":    {constant(0), constant(1), worse, true},
		"better by a constant":   {constant(1), constant(0), improved, false},
		"worse once":             {constant(0), once(1), changed, false},
		"one failure":            {constant(0), once(fails), failed, true},
		"the same failure":       {once(fails), once(fails), failed, true},
		"one score is undefined": {constant(0), once(math.NaN()), undefined, true},
	} {
		report := Check(newBaseline(runOf(30, 5, c.before)), runOf(30, 5, c.after), false)
		if first := report.Findings[0]; first.Outcome != c.want || first.Fails != c.fails {
			t.Errorf("%s: %+v", name, first)
		}
	}
}

func TestAnUpdateRefusesFailuresAndBrokenBounds(t *testing.T) {
	path := filepath.Join(t.TempDir(), "baseline.jsonl")
	_, err := Update(path, runOf(2, 3, constant(0)))
	testkit.Must(t, err)
	kept, _ := os.ReadFile(path)
	bounded := runOf(2, 3, constant(1))
	bounded.Gate.Bounds = []store.Bound{{Setting: "c=1", Method: "mine", Metric: "m", Max: new(0.5)}}
	for _, run := range []*store.Run{runOf(2, 3, once(fails)), bounded} {
		report, err := Update(path, run)
		now, _ := os.ReadFile(path)
		if err != nil || report.Failures() == 0 || !bytes.Equal(now, kept) {
			t.Errorf("%v, %+v, and the file is\n%s", err, report, now)
		}
	}
}

func TestANarrowedRunLeavesTheRestAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "baseline.jsonl")
	_, err := Update(path, runOf(2, 3, constant(0)))
	testkit.Must(t, err)
	second := runOf(2, 3, constant(1))
	second.Cells[0].Rows[0].Replicates = 0
	_, err = Update(path, second)
	testkit.Must(t, err)
	base, err := Read(path)
	testkit.Must(t, err)
	whole := runOf(2, 3, func(cell, _ int) float64 { return float64(cell) })
	if report := Check(base, whole, true); len(report.Findings) != 2 || report.Failures() > 0 {
		t.Errorf("the whole: %+v", report)
	}
	if report := Check(base, second, true); len(report.Findings) != 1 || report.Failures() > 0 {
		t.Errorf("the part: %+v", report)
	}
}

func TestJUnitCasesAreDistinctAndTheSuiteIsComplete(t *testing.T) {
	run := runOf(2, 3, constant(1))
	bound := store.Bound{Setting: "c=0", Method: "mine", Metric: "m", Max: new(2.0)}
	run.Gate.Bounds = []store.Bound{bound, bound}
	var text bytes.Buffer
	testkit.Must(t, Check(newBaseline(runOf(2, 3, constant(0))), run, false).WriteJUnit(&text))
	var suite struct {
		Attributes []xml.Attr  `xml:",any,attr"`
		Cases      []junitCase `xml:"testcase"`
	}
	testkit.Must(t, xml.Unmarshal(text.Bytes(), &suite))
	names := map[string]bool{}
	for _, c := range suite.Cases {
		names[c.Name] = true
	}
	if len(names) != 5 || len(suite.Cases) != 5 { // two cells, both together, and two bounds
		t.Errorf("the cases are %v", suite.Cases)
	}
	for _, name := range []string{"name", "tests", "failures", "errors", "skipped", "time", "timestamp"} {
		if !slices.ContainsFunc(suite.Attributes, func(a xml.Attr) bool { return a.Name.Local == name }) {
			t.Errorf("the suite lacks %s", name)
		}
	}
}

func TestOutliersAndUnitsHideNoRegression(t *testing.T) {
	varied := func(scale float64) func(int, int) float64 {
		return func(_, replicate int) float64 { return scale * float64(1+replicate%3) }
	}
	plus := func(a, b func(int, int) float64) func(int, int) float64 {
		return func(cell, replicate int) float64 { return a(cell, replicate) + b(cell, replicate) }
	}
	for name, c := range map[string][2]func(int, int) float64{
		"all worse, and one far worse": {varied(1), plus(varied(2), once(1000))},
		"one wild fit":                 {varied(1), plus(varied(1), once(1e8))},
		"beyond the range of a square": {constant(0), varied(1e200)},
		"in tiny units":                {varied(1e-16), varied(5e-16)},
		"nothing is defined":           {constant(math.NaN()), constant(math.NaN())},
	} {
		if report := Check(newBaseline(runOf(1, 20, c[0])), runOf(1, 20, c[1]), false); report.Failures() == 0 {
			t.Errorf("%s: %+v", name, report.Findings)
		}
	}
}

func TestABaselineOfMostlyFailedFitsPassesNothing(t *testing.T) {
	base := newBaseline(runOf(1, 4, constant(0)))
	base.rows[0].failed = []int{1, 2, 3}
	if report := Check(base, runOf(1, 4, constant(0)), false); report.Failures() == 0 {
		t.Errorf("%+v", report.Findings)
	}
}
