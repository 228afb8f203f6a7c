// Package published sets a run beside the figures that a paper printed.
package published

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Studies lists the studies in the order of the catalogue's manual.
var Studies = []string{"pairwise", "tilting", "seqtest", "multiresponse", "spac", "rlasso"}

// Figure is one cell of a printed table.
type Figure struct {
	Table, Setting, Method, Metric string
	Text                           string  // the value as printed
	Value, SE                      float64 // SE is 0 if none was printed
	Reps                           int
	Inconsistent                   bool
	Note                           string
}

// Split returns the study and the table of a catalogue name: seqtest/table2.4 gives seqtest and 2.4.
func Split(name string) (study, table string) {
	study, table, _ = strings.Cut(name, "/")
	return study, strings.TrimPrefix(table, "table")
}

// rows returns a CSV file of the catalogue without its header. Tests check that every one of them parses.
func rows(catalogue fs.FS, file string) [][]string {
	content, _ := fs.ReadFile(catalogue, file)
	all, _ := csv.NewReader(bytes.NewReader(content)).ReadAll()
	return all[min(1, len(all)):]
}

// The columns of published.csv.
const (
	tableColumn = iota
	settingColumn
	methodColumn
	metricColumn
	valueColumn
	seColumn
	repsColumn
	statusColumn
	noteColumn
)

// Figures returns the published figures of a catalogue scenario.
func Figures(catalogue fs.FS, name string) (figures []Figure) {
	study, table := Split(name)
	for _, row := range rows(catalogue, study+"/published.csv") {
		if len(row) <= noteColumn || row[tableColumn] != table {
			continue
		}
		f := Figure{
			Table: table, Setting: row[settingColumn], Method: row[methodColumn], Metric: row[metricColumn],
			Text: row[valueColumn], Inconsistent: Verdict(row[statusColumn]) == Inconsistent, Note: row[noteColumn],
		}
		f.Value, _ = strconv.ParseFloat(f.Text, 64)
		f.SE, _ = strconv.ParseFloat(row[seColumn], 64)
		f.Reps, _ = strconv.Atoi(cmp.Or(row[repsColumn], "1"))
		figures = append(figures, f)
	}
	return figures
}

// Verdict says how a cell stands to the paper's.
type Verdict string

// The verdicts on a cell.
const (
	Agrees       Verdict = "agrees"
	Differs      Verdict = "differs"
	Inconsistent Verdict = "inconsistent"
	NoData       Verdict = "no-data"
	NotCompared  Verdict = "not-compared"
)

// Verdicts lists them all.
var Verdicts = []Verdict{Agrees, Differs, Inconsistent, NoData, NotCompared}

// rounding is half the last printed place. The tilting paper prints four digits, at most three of them decimals,
// and drops trailing zeros.
func (f Figure) rounding(study string) float64 {
	whole, decimals, _ := strings.Cut(f.Text, ".")
	places := len(decimals)
	if study == "tilting" {
		places = min(3, 4-len(whole))
	}
	return 0.5 * math.Pow10(-places)
}

// Noise is the figure's standard error: as printed or, failing that, our standard deviation over the root
// of the paper's replicates.
func (f Figure) Noise(se float64, reps int) float64 {
	return cmp.Or(f.SE, se*math.Sqrt(float64(reps)/float64(f.Reps)))
}

// Allowance is the largest gap that agrees: three standard errors of the difference, and the rounding.
func (f Figure) Allowance(study string, se float64, reps int) float64 {
	if math.IsNaN(se) {
		se = 0
	}
	return 3*math.Hypot(se, f.Noise(se, reps)) + f.rounding(study)
}

// Verdict compares our estimate with the figure.
func (f Figure) Verdict(study string, mean, se float64, reps int) Verdict {
	switch {
	case f.Inconsistent:
		return Inconsistent
	case math.IsNaN(mean) || slices.Contains([]string{"time", "ratio", "size_sd", "frequency"}, f.Metric):
		return NotCompared
	case math.Abs(mean-f.Value) <= f.Allowance(study, se, reps):
		return Agrees
	}
	return Differs
}

// isLoose reports whether an agreement says little: its allowance exceeds half of the larger figure, and the gap is
// more than the printed rounding.
func (f Figure) isLoose(study string, mean, allowance float64) bool {
	const slack = 1 + 1e-9 // a gap of just half a place is within the rounding
	larger := max(math.Abs(mean), math.Abs(f.Value))
	return allowance > larger/2 && math.Abs(mean-f.Value) > slack*f.rounding(study)
}
