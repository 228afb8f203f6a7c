package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"simbench/internal/text/tables"
	"simbench/methods"
)

// shownFit is a fit with the names that it is printed under.
type shownFit struct {
	methods.Result
	name      func(j int) string
	responses []string
	scores    map[string]float64 // of a replayed fit
}

func (f shownFit) names(columns []int) []string {
	names := []string{}
	for _, j := range columns {
		names = append(names, f.name(j))
	}
	return names
}

// perResponse is a number for one response and an array for several.
type perResponse []float64

func (p perResponse) MarshalJSON() ([]byte, error) {
	if len(p) == 1 {
		return json.Marshal(p[0])
	}
	return json.Marshal([]float64(p))
}

// fitJSON is a fit as --format json prints it.
type fitJSON struct {
	Selected     []string               `json:"selected"`
	Coefficients map[string]perResponse `json:"coefficients"`
	Intercept    perResponse            `json:"intercept"`
	Status       string                 `json:"status"`
	Order        []string               `json:"order,omitempty"`
	PValues      []float64              `json:"p_values,omitempty"`
	Scores       map[string]float64     `json:"scores,omitempty"`
}

func (f shownFit) writeJSON(w io.Writer) error {
	m := len(f.responses)
	coefficients := map[string]perResponse{}
	for i, j := range f.Columns {
		coefficients[f.name(j)] = f.Coefficients[i*m : (i+1)*m]
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(fitJSON{
		Selected: f.names(f.Columns), Coefficients: coefficients, Intercept: f.Intercepts, Status: f.Status.String(),
		Order: f.names(f.Order), PValues: f.PValues, Scores: f.scores,
	})
}

func (a *app) printFit(f shownFit, format string) error {
	if format == "json" {
		return f.writeJSON(a.stdout)
	}
	m := len(f.responses)
	sheet := tables.Sheet{Title: "Coefficients", Header: slices.Concat([]string{"variable"}, f.responses), Labels: 1}
	var rows [][]tables.Field
	values := slices.Concat(f.Intercepts, f.Coefficients)
	for i, name := range slices.Concat([]string{"(intercept)"}, f.names(f.Columns)) {
		texts, fields := []string{name}, []tables.Field{tables.Text(name)}
		for _, v := range values[i*m : (i+1)*m] {
			texts = append(texts, fmt.Sprintf("%.6g", v))
			fields = append(fields, tables.Float(v))
		}
		sheet.Add(texts...)
		rows = append(rows, fields)
	}
	document := tables.Document{
		Sheets: append(f.details(), sheet),
		Notes:  []string{fmt.Sprintf("%d variables selected; status %s.", len(f.Columns), f.Status)},
	}
	return a.output(format).Table(document, tables.Records{Header: sheet.Header, Rows: slices.Values(rows)})
}

// details returns the table of steps and the scores, where the fit has them.
func (f shownFit) details() (sheets []tables.Sheet) {
	steps := tables.Sheet{
		Title: "Steps", Header: []string{"step", "variable", "decision", "active before", "p-value"}, Labels: 3,
	}
	for k, step := range f.Steps {
		moves, decision := f.names(step.Entered), "stop"
		for _, name := range f.names(step.Left) {
			moves = append(moves, "drop "+name)
		}
		if step.Taken {
			decision = "take"
		}
		steps.Add(fmt.Sprint(k+1), strings.Join(moves, ", "), decision,
			fmt.Sprint(step.Active), fmt.Sprintf("%.4f", step.PValue))
	}
	scores := tables.Sheet{Title: "Scores", Header: []string{"metric", "value"}, Labels: 1}
	for _, name := range slices.Sorted(maps.Keys(f.scores)) {
		scores.Add(name, tables.Float(f.scores[name]).Text)
	}
	return slices.DeleteFunc([]tables.Sheet{scores, steps}, func(s tables.Sheet) bool { return s.Rows == nil })
}
