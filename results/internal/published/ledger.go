package published

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"simbench/internal/text/tables"
)

const ledgerPreface = "# Reproduction ledger\n\nWritten by `%s`.\n\n%s" + `

A cell agrees when our mean is within its allowance of the published figure: three standard errors of the difference,
plus half the last printed place ([more for a tied median](output.md#verdicts)).
It agrees loosely, which says little, when that allowance exceeds half of the larger
figure and the gap is more than the printed rounding. Inconsistent cells conflict with other printed figures or with the
stated setting, so they get no verdict. Times are not compared, nor is a ratio or a standard deviation whose standard
error is unsound.

Agreement rests on conventions that the papers leave unstated and that were inferred partly from these same tables, so
it is weaker evidence than a blind replication. Some true cells also differ by chance: about 3 in 1,000 if errors were
normal and independent, and more here, because some metrics are heavy-tailed and the cells of a block share their data.

%s
A cause is shown when the printed figures or a computation demonstrate it for that table and row. Each study's page has
the evidence. A star stands for several rows of a family.
`

// standingTally counts the cells that differ by how much is known of why.
func standingTally(comparisons []*Comparison) string {
	counts := map[Standing]int{}
	for _, c := range comparisons {
		for _, line := range c.Lines {
			counts[line.Reason.Standing]++
		}
	}
	return fmt.Sprintf("Of the cells that differ, %d have a cause that was shown, %d have a guess, "+
		"and for %d no reason is known.", counts[Shown], counts[Guess], counts[Unknown])
}

// WriteLedger writes the Markdown page that counts the verdicts by study and table, and gives the reasons for
// differences.
func WriteLedger(w io.Writer, command string, comparisons []*Comparison) error {
	tally := Tally(comparisons...)
	if _, err := fmt.Fprintf(w, ledgerPreface, command, tally, standingTally(comparisons)); err != nil {
		return err
	}
	var studies []string
	byStudy := map[string][]*Comparison{}
	for _, c := range comparisons {
		study, _ := Split(c.Name)
		if byStudy[study] == nil {
			studies = append(studies, study)
		}
		byStudy[study] = append(byStudy[study], c)
	}
	for _, study := range studies {
		own := byStudy[study]
		d := tables.Document{Title: study, Sheets: []tables.Sheet{verdictCounts(own)}}
		if reasons := reasonCounts(own); reasons.Rows != nil {
			d.Sheets = append(d.Sheets, reasons)
		}
		fmt.Fprintln(w) // the next write reports a failure
		if err := d.Write(w, "markdown"); err != nil {
			return err
		}
	}
	return nil
}

func verdictCounts(comparisons []*Comparison) tables.Sheet {
	columns := slices.Insert(slices.Clone(Verdicts), 1, agreesLoosely)
	sheet := tables.Sheet{Header: []string{"table"}, Labels: 1}
	for _, verdict := range columns {
		sheet.Header = append(sheet.Header, string(verdict))
	}
	add := func(label string, counts map[Verdict]int) {
		row := []string{label}
		for _, verdict := range columns {
			row = append(row, fmt.Sprint(counts[verdict]))
		}
		sheet.Add(row...)
	}
	for _, c := range comparisons {
		_, table := Split(c.Name)
		add(table, Count(c))
	}
	add("all", Count(comparisons...))
	return sheet
}

func reasonCounts(comparisons []*Comparison) tables.Sheet {
	var lines []Line
	for _, c := range comparisons {
		lines = append(lines, c.Lines...)
	}
	standings := []Standing{Shown, Guess, Unknown}
	slices.SortStableFunc(lines, func(a, b Line) int {
		return slices.Index(standings, a.Reason.Standing) - slices.Index(standings, b.Reason.Standing)
	})
	sheet := tables.Sheet{Header: []string{"cells that differ", "tables", "methods", "cause", "reason"}, Prose: true}
	for _, g := range groups(lines, reasonOf) {
		numbers, reason := g.distinct(func(l Line) string { return l.Table }), g.lines[0].Reason
		sheet.Add(fmt.Sprint(len(g.lines)), strings.Join(numbers, ", "), g.methods(), string(reason.Standing), reason.Text)
	}
	return sheet
}
