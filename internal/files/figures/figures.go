// Package figures reads the figures that a paper printed, from CSV. docs/your-paper.md describes the file.
package figures

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"simbench/internal/text/suggest"
	"simbench/internal/text/words"
)

// Figure is one cell of a printed table.
type Figure struct {
	Line                           int // of the file
	Table, Setting, Method, Metric string
	Text                           string  // the value as printed
	Value, SE                      float64 // SE is 0 if none was printed
	Rounding                       float64 // half the last printed place
	Reps                           int
	Inconsistent                   bool
	Note                           string
}

var (
	required = []string{"setting", "method", "metric", "published"}
	optional = []string{"se", "reps", "decimals", "table", "flag", "note"}
)

// Parse reads a file's figures. Those that do not give their replicates have the usual number.
// Its errors start with a line's number and a colon.
func Parse(text string, usualReps int) (figures []Figure, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.Comment = separatorOf(text), '#'
	reader.FieldsPerRecord, reader.TrimLeadingSpace = -1, reader.Comma != '\t'
	var header []string
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			break
		}
		if syntax, isSyntax := errors.AsType[*csv.ParseError](err); isSyntax {
			return nil, fmt.Errorf("%d: %w; put a text that holds quotes between quotes, and double them",
				syntax.StartLine, syntax.Err)
		}
		line, _ := reader.FieldPos(0)
		switch {
		case strings.TrimSpace(strings.Join(cells, "")) == "":
		case header == nil:
			header, err = headerOf(cells)
		default:
			var f Figure
			f, err = figureOf(header, cells, reader.Comma != ',')
			f.Line, f.Reps = line, cmp.Or(f.Reps, usualReps)
			figures = append(figures, f)
		}
		if err != nil {
			return nil, fmt.Errorf("%d: %w", line, err)
		}
	}
	if figures == nil {
		return nil, fmt.Errorf("1: there are no figures; give the header %s, and a line for each",
			strings.Join(required, ","))
	}
	return figures, nil
}

var besideMethod = regexp.MustCompile(`(?im)^[^#\n]*?(?:method"? *([,;\t])|([,;\t]) *"?method)`)

// separatorOf goes by the header, since a setting holds semicolons of its own.
func separatorOf(text string) rune {
	if found := besideMethod.FindStringSubmatch(text); found != nil {
		return rune((found[1] + found[2])[0])
	}
	return ','
}

func headerOf(cells []string) (header []string, err error) {
	known := slices.Concat(required, optional)
	for _, cell := range cells {
		name := strings.ToLower(strings.TrimSpace(cell))
		if name == "value" { // as the catalogue's files call it
			name = "published"
		}
		switch {
		case name == "": // above R's row names, or a spreadsheet's padding
		case !slices.Contains(known, name):
			return nil, fmt.Errorf("unknown column %q; %s", cell, suggest.Among(name, known))
		case slices.Contains(header, name):
			return nil, fmt.Errorf("the column %s is there twice; remove one", name)
		}
		header = append(header, name)
	}
	for _, name := range required {
		if !slices.Contains(header, name) {
			return nil, fmt.Errorf("the column %s is missing; the header needs %s", name, strings.Join(required, ","))
		}
	}
	return header, nil
}

var printed = regexp.MustCompile(`^[+-]?(?:\d+\.?|\d*\.(\d+))(?:[eE]([+-]?\d{1,2}))?$`)

func figureOf(header, cells []string, decimalCommas bool) (f Figure, err error) {
	if len(cells) != len(header) {
		return f, fmt.Errorf("it has %s, and the header has %d; "+
			"put a label or a setting that holds the separator between quotes", words.Count(len(cells), "cell"), len(header))
	}
	fields := map[string]string{}
	for j, name := range header {
		fields[name] = strings.TrimSpace(cells[j])
	}
	numeral := func(name string) string {
		if decimalCommas {
			fields[name] = strings.Replace(fields[name], ",", ".", 1)
		}
		return strings.Replace(fields[name], "−", "-", 1)
	}
	f = Figure{
		Table: fields["table"], Setting: fields["setting"], Method: fields["method"], Metric: fields["metric"],
		Text: numeral("published"), Inconsistent: fields["flag"] == "inconsistent", Note: fields["note"],
	}
	parts := printed.FindStringSubmatch(f.Text)
	switch {
	case parts == nil:
		return f, fmt.Errorf("published: %q is not a number; give it as printed, with any standard error under se", f.Text)
	case f.Table == "" && slices.Contains(header, "table"):
		return f, errors.New("table: it is empty; name the figure's table, or remove that column")
	case fields["flag"] != "" && !f.Inconsistent:
		return f, fmt.Errorf("flag: %q is unknown; leave it empty, or write inconsistent", fields["flag"])
	}
	f.Value, _ = strconv.ParseFloat(f.Text, 64) // the pattern has checked it
	exponent, _ := strconv.Atoi(parts[2])
	se, seErr := optionalNumber("se", numeral("se"), 0, 0)
	reps, repsErr := optionalWhole("reps", fields["reps"], 1, 0)
	decimals, decimalsErr := optionalWhole("decimals", fields["decimals"], -20, len(parts[1])-exponent)
	f.SE, f.Reps, f.Rounding = se, reps, 0.5*math.Pow10(-decimals)
	f.Text = asJSON(f.Text)
	return f, cmp.Or(seErr, repsErr, decimalsErr)
}

var looseNumeral = regexp.MustCompile(`^\+?(-?)0*(\d*)(?:\.(\d*))?(.*)$`)

// asJSON spells a printed number, such as .50 or +3., so that every program reads it, with the same digits.
func asJSON(numeral string) string {
	parts := looseNumeral.FindStringSubmatch(numeral)
	return parts[1] + strings.TrimSuffix(cmp.Or(parts[2], "0")+"."+parts[3], ".") + parts[4]
}

func optionalNumber(name, text string, least, usual float64) (float64, error) {
	if text == "" || text == "NA" {
		return usual, nil
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || !(number >= least && number <= math.MaxInt32) {
		return 0, fmt.Errorf("%s: %q is not a number from %g; correct it, or leave it empty", name, text, least)
	}
	return number, nil
}

func optionalWhole(name, text string, least, usual int) (int, error) {
	number, err := optionalNumber(name, text, float64(least), float64(usual))
	if number != math.Trunc(number) {
		return 0, fmt.Errorf("%s: %q is not a whole number; correct it, or leave it empty", name, text)
	}
	return int(number), err
}

// Of returns the figures of a scenario. Where a file holds several tables, or the scenario is named like one, those
// are the ones whose table has the scenario's name: 2.4 or Table 2.4 for seqtest/table2.4.
func Of(scenario string, all []Figure) []Figure {
	name := strings.ToLower(path.Base(scenario))
	several := slices.ContainsFunc(all, func(f Figure) bool { return f.Table != all[0].Table })
	if !several && !strings.HasPrefix(name, "table") {
		return all
	}
	isOther := func(f Figure) bool { return f.Table != "" && tableNumber(f.Table) != tableNumber(name) }
	return slices.DeleteFunc(slices.Clone(all), isOther)
}

func tableNumber(name string) string {
	return strings.TrimLeft(strings.TrimPrefix(strings.ToLower(name), "table"), " -_")
}

// Pairs returns a setting's k=v pairs in order, without spaces, and with each number spelt in one way.
func Pairs(setting string) (pairs []string) {
	for pair := range strings.SplitSeq(setting, ";") {
		key, value, _ := strings.Cut(pair, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		if number, err := strconv.ParseFloat(value, 64); err == nil {
			value = strconv.FormatFloat(number, 'g', -1, 64)
		}
		if key != "" {
			pairs = append(pairs, key+"="+value)
		}
	}
	slices.Sort(pairs)
	return pairs
}

// Place identifies a cell of a table, however its setting is spelt.
type Place struct{ setting, method, metric string }

// PlaceOf returns the place of a setting, a method and a metric.
func PlaceOf(setting, method, metric string) Place {
	return Place{strings.Join(Pairs(setting), ";"), method, metric}
}

// Place returns the figure's.
func (f Figure) Place() Place { return PlaceOf(f.Setting, f.Method, f.Metric) }
