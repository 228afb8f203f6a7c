package published

import (
	"fmt"
	"io/fs"
	"math"
	"slices"

	"simbench/internal/files/figures"
	"simbench/internal/text/words"
	"simbench/results/internal/layout"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// Line is one cell: ours, the paper's, or both.
type Line struct {
	Figure            // Text is empty if the paper has none
	Entry     int     // in the summary; -1 if there is no run
	Mean, SE  float64 // ours
	Reps      int
	Verdict   Verdict
	Allowance float64 // NaN unless it agrees or differs
	Loose     bool    // it agrees, but by an allowance so wide that this says little
	Reason    Reason  // why it differs
	Untested  string  // why no test is sound, if that keeps it from being compared
}

// Provisional reports whether the verdict rests on fewer replicates than the paper used.
func (l Line) Provisional() bool {
	return (l.Verdict == Agrees || l.Verdict == Differs) && l.Reps < l.Figure.Reps
}

// agreesLoosely is counted and shown apart, though to a program its verdict is Agrees.
const agreesLoosely Verdict = "agrees loosely"

// ShownVerdict is the verdict as people see it.
func (l Line) ShownVerdict() Verdict {
	if l.Loose {
		return agreesLoosely
	}
	return l.Verdict
}

// Comparison is one table beside the paper's.
type Comparison struct {
	Name      string
	Summary   *layout.Table // nil if the data are absent
	Absence   string        // then, how to get them
	Lines     []Line
	Unmatched []Figure // for which the run has no number
}

// Compare matches a run with its figures. In the catalogue, a method that the paper has in a cell keeps only the
// paper's numbers. The catalogue may be nil for any other run.
func Compare(catalogue fs.FS, ours *layout.Table) *Comparison {
	c := &Comparison{Name: ours.Run.Name, Summary: ours}
	study, table := Split(c.Name)
	byPlace := map[figures.Place]Figure{}
	for _, f := range Of(ours.Run.Manifest, catalogue) {
		byPlace[f.Place()] = f
	}
	figureOf := func(e summary.Entry) (Figure, bool) {
		f, printed := byPlace[figures.PlaceOf(e.Setting(), e.Row.Label, e.Metric.Name)]
		return f, printed && !e.Row.Joined
	}
	inPaper := map[*store.Row]bool{}
	for _, e := range ours.Entries {
		if _, printed := figureOf(e); printed {
			inPaper[e.Row] = true
		}
	}
	explain := scaleSlip
	if ours.Run.Catalogue {
		known := explanations(catalogue, study)
		explain = func(f Figure, e summary.Entry) Reason { return reasonFor(f, e.Mean, known) }
	}
	for i, e := range ours.Entries {
		line := Line{Mean: e.Mean, SE: e.SE, Reps: e.Reps, Verdict: NotCompared, Allowance: math.NaN()}
		f, printed := figureOf(e)
		switch {
		case printed:
			line = judge(f, e)
			delete(byPlace, f.Place())
		case inPaper[e.Row] && ours.Run.Catalogue:
			continue
		default:
			line.Figure = Figure{Table: table, Setting: e.Setting(), Method: e.Row.Label, Metric: e.Metric.Name}
		}
		if line.Verdict == Differs {
			line.Reason = explain(f, e)
		}
		line.Entry = i
		c.Lines = append(c.Lines, line)
	}
	c.Unmatched = unmatched(byPlace, ours.Run)
	return c
}

// unmatched returns those of some figures whose row was run: a step that no fit reached, for instance.
func unmatched(left map[figures.Place]Figure, run *store.Run) (found []Figure) {
	for _, f := range left {
		if _, shown := run.Metric(f.Metric); !shown {
			continue
		}
		pairs := figures.Pairs(f.Setting)
		isAbsent := func(pair string) bool { return !slices.Contains(pairs, pair) }
		for cell, row := range run.Rows() {
			if row.Label == f.Method && !row.Joined && !slices.ContainsFunc(figures.Pairs(cell.Setting), isAbsent) {
				found = append(found, f)
				break
			}
		}
	}
	slices.SortFunc(found, func(a, b Figure) int { return a.Line - b.Line })
	return found
}

// Absent is the comparison of a table whose data set is not at hand.
func Absent(catalogue fs.FS, name, remedy string) *Comparison {
	c := &Comparison{Name: name, Absence: remedy}
	printed := InCatalogue(catalogue, name)
	if _, table := Split(name); len(printed) == 0 {
		printed = []Figure{{Table: table}}
	}
	for _, f := range printed {
		f.Note = remedy
		none := math.NaN()
		c.Lines = append(c.Lines, Line{Figure: f, Entry: -1, Mean: none, SE: none, Allowance: none, Verdict: NoData})
	}
	return c
}

// Count returns the number of published figures with each verdict, the loose agreements apart.
func Count(comparisons ...*Comparison) map[Verdict]int {
	counts := map[Verdict]int{}
	for _, c := range comparisons {
		for _, line := range c.Lines {
			if line.Text != "" {
				counts[line.ShownVerdict()]++
			}
		}
	}
	return counts
}

// Tally words the count of verdicts.
func Tally(comparisons ...*Comparison) string {
	counts := Count(comparisons...)
	if len(counts) == 0 {
		return "There are no published figures to compare."
	}
	agreeing := counts[Agrees] + counts[agreesLoosely]
	text := fmt.Sprintf("%d of %s %s",
		agreeing, words.Count(agreeing+counts[Differs], "compared cell"), words.Agree(agreeing, "agrees", "agree"))
	if counts[agreesLoosely] > 0 {
		text += fmt.Sprintf(", %d of them only loosely", counts[agreesLoosely])
	}
	var others []string
	states := map[Verdict]string{Inconsistent: "inconsistent", NoData: "without data", NotCompared: "not compared"}
	for _, verdict := range Verdicts {
		count := counts[verdict]
		if count > 0 && states[verdict] != "" {
			others = append(others, fmt.Sprintf("%d %s %s", count, words.Agree(count, "is", "are"), states[verdict]))
		}
	}
	if others != nil {
		text += ". Of the paper's other cells, " + words.List(others)
	}
	for _, c := range comparisons {
		if slices.ContainsFunc(c.Lines, Line.Provisional) {
			return text + ". The verdicts are provisional: the paper used more replicates."
		}
	}
	return text + "."
}
