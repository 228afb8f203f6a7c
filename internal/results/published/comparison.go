package published

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"simbench/internal/results/layout"
	"simbench/internal/text/tables"
)

// Line is one cell: ours, the paper's, or both.
type Line struct {
	Figure           // Text is empty if the paper has none
	Entry    int     // in the summary; -1 if there is no run
	Mean, SE float64 // ours
	Reps     int
	Verdict  string
	Reason   string // why it differs
}

// Provisional reports whether the verdict rests on fewer replicates than the paper used.
func (l Line) Provisional() bool {
	return (l.Verdict == Agrees || l.Verdict == Differs) && l.Reps < l.Figure.Reps
}

// Comparison is one table beside the paper's.
type Comparison struct {
	Name    string
	Summary *layout.Summary // nil if the data are absent
	Absence string          // then, how to get them
	Lines   []Line
}

func cellKey(setting, method, metric string) string {
	return fmt.Sprintf("%q %q %q", slices.Sorted(strings.SplitSeq(setting, ";")), method, metric)
}

// Compare matches a run of a catalogue scenario with its figures. A method that the paper has in a cell keeps
// only the paper's numbers; any other keeps all of its own.
func Compare(summary *layout.Summary) *Comparison {
	c := &Comparison{Name: summary.Run.Name, Summary: summary}
	study, table := Split(c.Name)
	figures, printed, known := map[string]Figure{}, map[string]bool{}, explanations(study)
	for _, f := range Figures(c.Name) {
		figures[cellKey(f.Setting, f.Method, f.Metric)] = f
	}
	for _, e := range summary.Entries {
		if _, ok := figures[cellKey(e.Setting(), e.Row.Label, e.Metric.Name)]; ok {
			printed[e.Row.Key] = true
		}
	}
	for i, e := range summary.Entries {
		line := Line{Figure: Figure{Table: table, Setting: e.Setting(), Method: e.Row.Label, Metric: e.Metric.Name},
			Entry: i, Mean: e.Mean, SE: e.SE, Reps: e.Reps, Verdict: NotCompared}
		if f, ok := figures[cellKey(e.Setting(), e.Row.Label, e.Metric.Name)]; ok && !e.Row.Joined {
			if line.Figure, line.Verdict = f, f.Verdict(study, e.Mean, e.SE, e.Reps); line.Verdict == Differs {
				line.Reason = f.reason(known)
			}
		} else if printed[e.Row.Key] && !e.Row.Joined {
			continue
		}
		c.Lines = append(c.Lines, line)
	}
	return c
}

// Absent is the comparison of a table whose data set is not at hand.
func Absent(name, remedy string) *Comparison {
	c := &Comparison{Name: name, Absence: remedy}
	figures := Figures(name)
	if _, table := Split(name); figures == nil {
		figures = []Figure{{Table: table}}
	}
	for _, f := range figures {
		f.Note = remedy
		c.Lines = append(c.Lines, Line{Figure: f, Entry: -1, Mean: math.NaN(), SE: math.NaN(), Verdict: NoData})
	}
	return c
}

// Count returns the number of published figures with each verdict.
func Count(comparisons ...*Comparison) map[string]int {
	counts := map[string]int{}
	for _, c := range comparisons {
		for _, line := range c.Lines {
			if line.Text != "" {
				counts[line.Verdict]++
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
	text := fmt.Sprintf("%d of %d compared cells agree", counts[Agrees], counts[Agrees]+counts[Differs])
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

// group is the lines that share a remark.
type group struct {
	remark string
	lines  []Line
}

func groups(lines []Line, remark func(Line) string) (all []group) {
	for _, line := range lines {
		if text := remark(line); text != "" {
			i := slices.IndexFunc(all, func(g group) bool { return g.remark == text })
			if i < 0 {
				i, all = len(all), append(all, group{remark: text})
			}
			all[i].lines = append(all[i].lines, line)
		}
	}
	return all
}

// distinct lists the different values of a field, in order of first mention.
func (g group) distinct(field func(Line) string) string {
	var values []string
	for _, line := range g.lines {
		if !slices.Contains(values, field(line)) {
			values = append(values, field(line))
		}
	}
	return strings.Join(values, ", ")
}

func methodOf(l Line) string { return l.Method }
func reasonOf(l Line) string { return l.Reason }

func evidenceOf(l Line) string {
	if l.Inconsistent {
		return l.Note
	}
	return ""
}

// Document shows each of our numbers above the paper's, with the verdict.
func (c *Comparison) Document() tables.Document {
	if c.Summary == nil {
		return tables.Document{Title: c.Name + ": " + NoData, Notes: []string{c.Absence}}
	}
	var cells []layout.Placed
	for _, line := range c.Lines {
		cells = append(cells, c.Summary.Place(line.Entry, "ours"))
		if paper := c.Summary.Place(line.Entry, "paper"); line.Text != "" {
			paper.Cell = tables.Cell{Text: line.Text + " " + line.Verdict}
			cells = append(cells, paper)
		}
	}
	d := c.Summary.Around(layout.Pivot(cells, "", ""))
	d.Title = c.Name + ". " + d.Title
	for _, g := range groups(c.Lines, reasonOf) {
		d.Notes = append(d.Notes, fmt.Sprintf("Differs, %s: %s.", g.distinct(methodOf), g.remark))
	}
	for _, g := range groups(c.Lines, evidenceOf) {
		d.Notes = append(d.Notes, fmt.Sprintf("Inconsistent, %s: %s.", g.distinct(methodOf), g.remark))
	}
	d.Notes = append(d.Notes, Tally(c))
	return d
}

// Records returns the lines of several comparisons for programs.
func Records(comparisons []*Comparison, versus bool) tables.Records {
	header := []string{"study", "table", "setting", "method", "metric", "published", "mean", "se", "reps", "verdict", "note"}
	if versus {
		header = append(header, layout.VersusHeader...)
	}
	return tables.Records{Header: header, Rows: func(yield func([]tables.Field) bool) {
		for _, c := range comparisons {
			study, _ := Split(c.Name)
			for _, l := range c.Lines {
				notes := []string{l.Reason, l.Note}
				if l.Provisional() {
					notes = append(notes, "provisional: fewer replicates than the paper")
				}
				row := []tables.Field{tables.Text(study), tables.Text(l.Table), tables.Text(l.Setting), tables.Text(l.Method), tables.Text(l.Metric),
					{Text: l.Text, IsNumber: true}, tables.Float(l.Mean), tables.Float(l.SE), tables.Int(l.Reps), tables.Text(l.Verdict),
					tables.Text(strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; "))}
				if versus && c.Summary != nil {
					row = append(row, c.Summary.VersusFields(l.Entry)...)
				} else if versus {
					row = append(row, new(layout.Summary).VersusFields(-1)...)
				}
				if !yield(row) {
					return
				}
			}
		}
	}}
}
