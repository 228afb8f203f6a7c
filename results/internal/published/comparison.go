package published

import (
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"

	"simbench/results/internal/layout"
	"simbench/results/internal/summary"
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
}

// Provisional reports whether the verdict rests on fewer replicates than the paper used.
func (l Line) Provisional() bool {
	return (l.Verdict == Agrees || l.Verdict == Differs) && l.Reps < l.Figure.Reps
}

// agreesLoosely is counted and shown apart, though to a program its verdict is Agrees.
const agreesLoosely Verdict = "agrees loosely"

func (l Line) shownVerdict() Verdict {
	if l.Loose {
		return agreesLoosely
	}
	return l.Verdict
}

// Comparison is one table beside the paper's.
type Comparison struct {
	Name    string
	Summary *layout.Table // nil if the data are absent
	Absence string        // then, how to get them
	Lines   []Line
}

// cellID names a cell, whatever the order of its setting's keys.
type cellID struct{ setting, method, metric string }

func idOf(setting, method, metric string) cellID {
	return cellID{strings.Join(slices.Sorted(strings.SplitSeq(setting, ";")), ";"), method, metric}
}

// Compare matches a run of a catalogue scenario with its figures. A method that the paper has in a cell keeps
// only the paper's numbers; any other keeps all of its own.
func Compare(catalogue fs.FS, ours *layout.Table) *Comparison {
	c := &Comparison{Name: ours.Run.Name, Summary: ours}
	study, table := Split(c.Name)
	figures := map[cellID]Figure{}
	for _, f := range Figures(catalogue, c.Name) {
		figures[idOf(f.Setting, f.Method, f.Metric)] = f
	}
	figureOf := func(e summary.Entry) (Figure, bool) {
		f, printed := figures[idOf(e.Setting(), e.Row.Label, e.Metric.Name)]
		return f, printed && !e.Row.Joined
	}
	inPaper := map[string]bool{} // by the row's key
	for _, e := range ours.Entries {
		if _, printed := figureOf(e); printed {
			inPaper[e.Row.Key] = true
		}
	}
	known := explanations(catalogue, study)
	for i, e := range ours.Entries {
		line := Line{Entry: i, Mean: e.Mean, SE: e.SE, Reps: e.Reps, Verdict: NotCompared, Allowance: math.NaN()}
		f, printed := figureOf(e)
		switch {
		case printed:
			line.Figure, line.Verdict = f, f.Verdict(study, e.Mean, e.SE, e.Reps)
		case inPaper[e.Row.Key] && !e.Row.Joined:
			continue
		default:
			line.Figure = Figure{Table: table, Setting: e.Setting(), Method: e.Row.Label, Metric: e.Metric.Name}
		}
		switch line.Verdict {
		case Agrees:
			line.Allowance = f.Allowance(study, e.SE, e.Reps)
			line.Loose = f.isLoose(study, e.Mean, line.Allowance)
		case Differs:
			line.Allowance, line.Reason = f.Allowance(study, e.SE, e.Reps), f.reason(e.Mean, known)
		}
		c.Lines = append(c.Lines, line)
	}
	return c
}

// Absent is the comparison of a table whose data set is not at hand.
func Absent(catalogue fs.FS, name, remedy string) *Comparison {
	c := &Comparison{Name: name, Absence: remedy}
	figures := Figures(catalogue, name)
	if _, table := Split(name); figures == nil {
		figures = []Figure{{Table: table}}
	}
	for _, f := range figures {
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
				counts[line.shownVerdict()]++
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
	text := fmt.Sprintf("%d of %d compared cells agree", agreeing, agreeing+counts[Differs])
	if counts[agreesLoosely] > 0 {
		text += fmt.Sprintf(", %d of them only loosely", counts[agreesLoosely])
	}
	for _, verdict := range Verdicts[2:] {
		if counts[verdict] > 0 {
			text += fmt.Sprintf("; %d %s", counts[verdict], verdict)
		}
	}
	for _, c := range comparisons {
		if slices.ContainsFunc(c.Lines, Line.Provisional) {
			return text + ". The verdicts are provisional: the paper used more replicates."
		}
	}
	return text + "."
}
