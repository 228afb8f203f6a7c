package published

import (
	"fmt"
	"io"
	"slices"

	"simbench/internal/text/tables"
)

const ledgerPreface = "# Reproduction ledger\n\nWritten by `%s`.\n\n%s" + `

A cell agrees when our mean is within three standard errors of the difference, plus half the last printed place, of the
published figure. Inconsistent cells conflict with other printed figures or with the stated setting, so they get no
verdict. Times, ratios, standard deviations and frequencies are not compared.

Agreement rests on conventions that the papers leave unstated and that were inferred partly from these same tables, so it
is weaker evidence than a blind replication. Some true cells also differ by chance: about 3 in 1,000 if errors were normal
and independent, and more here, because some metrics are heavy-tailed and the cells of a block share their data sets.
Each study's page lists its conventions and the evidence behind the reasons below.
`

// WriteLedger writes the Markdown page that counts the verdicts by study and table, and gives the reasons for differences.
func WriteLedger(w io.Writer, command string, comparisons []*Comparison) error {
	if _, err := fmt.Fprintf(w, ledgerPreface, command, Tally(comparisons...)); err != nil {
		return err
	}
	for _, study := range Studies {
		own := slices.DeleteFunc(slices.Clone(comparisons), func(c *Comparison) bool { s, _ := Split(c.Name); return s != study })
		if len(own) == 0 {
			continue
		}
		counts := tables.Sheet{Header: slices.Concat([]string{"table"}, Verdicts), Labels: 1}
		addCounts := func(label string, of ...*Comparison) {
			row, count := []string{label}, Count(of...)
			for _, verdict := range Verdicts {
				row = append(row, fmt.Sprint(count[verdict]))
			}
			counts.Add(row...)
		}
		var lines []Line
		for _, c := range own {
			_, table := Split(c.Name)
			addCounts(table, c)
			lines = append(lines, c.Lines...)
		}
		addCounts("all", own...)
		d := tables.Document{Title: study, Sheets: []tables.Sheet{counts}}
		reasons := tables.Sheet{Header: []string{"cells that differ", "tables", "methods", "reason"}, Prose: true}
		for _, g := range groups(lines, reasonOf) {
			reasons.Add(fmt.Sprint(len(g.lines)), g.distinct(func(l Line) string { return l.Table }), g.distinct(methodOf), g.remark)
		}
		if reasons.Rows != nil {
			d.Sheets = append(d.Sheets, reasons)
		}
		fmt.Fprintln(w) // the next write reports a failure
		if err := d.Write(w, "markdown"); err != nil {
			return err
		}
	}
	return nil
}
