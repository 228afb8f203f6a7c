package published

import (
	"fmt"
	"io"
	"slices"
	"strings"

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

// WriteLedger writes the Markdown page that counts the verdicts by study and table, and gives the reasons for
// differences.
func WriteLedger(w io.Writer, command string, comparisons []*Comparison) error {
	if _, err := fmt.Fprintf(w, ledgerPreface, command, Tally(comparisons...)); err != nil {
		return err
	}
	for _, study := range Studies {
		own := slices.DeleteFunc(slices.Clone(comparisons), func(c *Comparison) bool {
			return !strings.HasPrefix(c.Name, study+"/")
		})
		if len(own) == 0 {
			continue
		}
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
	sheet := tables.Sheet{Header: []string{"table"}, Labels: 1}
	for _, verdict := range Verdicts {
		sheet.Header = append(sheet.Header, string(verdict))
	}
	add := func(label string, counts map[Verdict]int) {
		row := []string{label}
		for _, verdict := range Verdicts {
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
	sheet := tables.Sheet{Header: []string{"cells that differ", "tables", "methods", "reason"}, Prose: true}
	tableOf := func(l Line) string { return l.Table }
	for _, g := range groups(lines, reasonOf) {
		sheet.Add(fmt.Sprint(len(g.lines)), g.distinct(tableOf), g.distinct(methodOf), g.remark)
	}
	return sheet
}
