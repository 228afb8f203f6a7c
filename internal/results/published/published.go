// Package published sets a run beside the figures that a paper printed.
package published

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"simbench/scenarios"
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

// rows returns an embedded CSV file without its header. Tests check that every one of them parses.
func rows(file string) [][]string {
	content, _ := scenarios.Files.ReadFile(file)
	all, _ := csv.NewReader(bytes.NewReader(content)).ReadAll()
	return all[min(1, len(all)):]
}

// Figures returns the published figures of a catalogue scenario.
func Figures(name string) (figures []Figure) {
	study, table := Split(name)
	for _, row := range rows(study + "/published.csv") {
		if row[0] == table {
			f := Figure{Table: table, Setting: row[1], Method: row[2], Metric: row[3], Text: row[4], Inconsistent: row[7] == "inconsistent", Note: row[8]}
			f.Value, _ = strconv.ParseFloat(row[4], 64)
			f.SE, _ = strconv.ParseFloat(row[5], 64)
			f.Reps, _ = strconv.Atoi(cmp.Or(row[6], "1"))
			figures = append(figures, f)
		}
	}
	return figures
}

// The verdicts on a cell.
const (
	Agrees       = "agrees"
	Differs      = "differs"
	Inconsistent = "inconsistent"
	NoData       = "no-data"
	NotCompared  = "not-compared"
)

// Verdicts lists them all.
var Verdicts = []string{Agrees, Differs, Inconsistent, NoData, NotCompared}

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

// Verdict compares our estimate with the figure, allowing three standard errors of the difference and the rounding.
func (f Figure) Verdict(study string, mean, se float64, reps int) string {
	if math.IsNaN(se) {
		se = 0
	}
	switch {
	case f.Inconsistent:
		return Inconsistent
	case math.IsNaN(mean) || slices.Contains([]string{"time", "ratio", "size_sd", "frequency"}, f.Metric):
		return NotCompared
	case math.Abs(mean-f.Value) <= 3*math.Hypot(se, f.Noise(se, reps))+f.rounding(study):
		return Agrees
	}
	return Differs
}

// explanation is a row of differences.csv: patterns for the table, setting, method and metric, and the reason.
type explanation struct {
	patterns [4]*regexp.Regexp
	reason   string
}

func explanations(study string) (all []explanation) {
	for _, row := range rows(study + "/differences.csv") {
		e := explanation{reason: row[4]}
		for i := range e.patterns {
			e.patterns[i] = regexp.MustCompile("^(?:" + row[i] + ")$")
		}
		all = append(all, e)
	}
	return all
}

// Unexplained is the reason given for a difference that has none.
const Unexplained = "no reason is known"

func (f Figure) reason(known []explanation) string {
	for _, e := range known {
		if p := e.patterns; p[0].MatchString(f.Table) && p[1].MatchString(f.Setting) && p[2].MatchString(f.Method) && p[3].MatchString(f.Metric) {
			return e.reason
		}
	}
	return Unexplained
}
