package summary

import (
	"slices"
	"strings"
	"testing"

	"simbench/results/store"
)

// contestant is in a cell of its own, as for a case that shares its setting.
func contestant(label, summary string, values ...float64) Entry {
	e := Entry{
		Cell: &store.Cell{Setting: "p=10"}, Row: &store.Row{Label: label},
		Metric: store.Metric{Name: "fp", Better: store.Lower, Summary: summary}, Values: values,
	}
	return summarised(&store.Run{Manifest: &store.Manifest{}}, e, values)
}

func TestOutcomesDoNotDependOnTheOrderOfTheRows(t *testing.T) {
	zeros, mostlyZeros := make([]float64, 21), append(make([]float64, 11), slices.Repeat([]float64{3}, 10)...)
	tenths := []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}
	rounded := slices.Clone(tenths)
	for i := range rounded {
		rounded[i] += 1e-15
	}
	for name, c := range map[string]struct {
		a, b          Entry
		leaders, tied int
	}{
		"a shared setting": {contestant("a", store.Mean, zeros...), contestant("b", store.Mean, mostlyZeros...), 1, 1},
		"tied medians":     {contestant("a", store.Median, zeros...), contestant("b", store.Median, mostlyZeros...), 1, 1},
		"a heavy tail":     {contestant("a", store.Median, append(zeros[1:], 1e6)...), contestant("b", store.Median, slices.Repeat([]float64{1}, 21)...), 1, 1},
		"rounding":         {contestant("a", store.Mean, tenths...), contestant("b", store.Mean, rounded...), 2, 2},
	} {
		for _, entries := range [][]Entry{{c.a, c.b}, {c.b, c.a}} {
			outcomes := Outcomes(entries, nil)
			if len(outcomes) != 1 {
				t.Fatalf("%s: %d contests", name, len(outcomes))
			}
			if o := outcomes[0]; len(o.Leaders) != c.leaders || o.Tied != c.tied || c.leaders == 1 && o.Leaders[0].Row.Label != "a" {
				t.Errorf("%s: %d lead and %d tie, and %s is first", name, len(o.Leaders), o.Tied, o.Leaders[0].Row.Label)
			}
		}
	}
}

func TestCasesWithOtherDataAreNotComparedAndTheTableSaysSo(t *testing.T) {
	m := manifestOf(3, "a", "b")
	m.Cells = append(m.Cells, manifestOf(3, "c", "d").Cells...)
	m.Cells[1].Data = "less noise"
	run := runOf(m, map[string][]float64{"a": {5, 6, 7}, "b": {8, 9, 10}, "c": {3, 4, 5}, "d": {1, 2, 3}})
	outcomes := Outcomes(Entries(run), OtherData(run))
	if !slices.Equal(Leaders(Entries(run)), []bool{true, false, false, true}) || slices.Equal(outcomes[0].Setting, outcomes[1].Setting) {
		t.Errorf("the outcomes are %v", outcomes)
	}
	if notes := Notes(run); len(notes) != 1 || !strings.Contains(notes[0], "runs c and d on other data") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestALoneFitDoesNotCancelItsCell(t *testing.T) {
	entries := []Entry{contestant("lucky", store.Mean, 0), contestant("a", store.Mean, 1, 2, 3), contestant("b", store.Mean, 5, 6, 7)}
	if leads := Leaders(entries); !slices.Equal(leads, []bool{false, true, false}) {
		t.Errorf("the leaders are %v", leads)
	}
}

func TestOneReplicateHasNoLeader(t *testing.T) {
	if slices.Contains(Leaders([]Entry{contestant("a", store.Mean, 1), contestant("b", store.Mean, 9)}), true) {
		t.Error("a method leads without a test")
	}
}
