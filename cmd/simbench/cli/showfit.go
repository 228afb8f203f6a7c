package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"simbench/internal/files/tabular"
	"simbench/internal/system/shell"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/methods"
)

// shownFit is a fit with the names that it is printed under.
type shownFit struct {
	methods.Result
	plan      *methods.Plan
	name      func(j int) string
	responses []string
	scores    map[string]float64 // of a replayed fit
	classes   []*tabular.Classes // by response of a file; nil for one that has none
}

func (f shownFit) names(columns []int) []string {
	names := []string{}
	for _, j := range columns {
		names = append(names, f.name(j))
	}
	return names
}

// perResponse is a value for one response and an array for several.
type perResponse[T any] []T

func (p perResponse[T]) MarshalJSON() ([]byte, error) {
	if len(p) == 1 {
		return json.Marshal(p[0])
	}
	return json.Marshal([]T(p))
}

type limitJSON struct {
	Status string `json:"status"`
	Cause  string `json:"cause"`
	Remedy string `json:"remedy,omitempty"`
}

// settingJSON is a parameter's value: a number if it is one, and otherwise a text.
type settingJSON string

func (s settingJSON) MarshalJSON() ([]byte, error) {
	if json.Valid([]byte(s)) {
		return []byte(s), nil
	}
	return json.Marshal(string(s))
}

// pairs spells settings as key=value, in alphabetical order.
func pairs(settings methods.Settings) (spelt []string) {
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		spelt = append(spelt, key+"="+settings[key])
	}
	return spelt
}

// fitJSON is a fit as --format json prints it.
type fitJSON struct {
	Selected     []string                            `json:"selected"`
	Coefficients map[string]perResponse[float64]     `json:"coefficients"`
	Intercept    perResponse[float64]                `json:"intercept"`
	Status       string                              `json:"status"`
	Event        perResponse[string]                 `json:"event,omitempty"`
	Limits       []limitJSON                         `json:"limits,omitempty"`
	Warnings     []string                            `json:"warnings,omitempty"`
	Notes        []string                            `json:"notes,omitempty"`
	Evidence     *evidenceJSON                       `json:"evidence,omitempty"`
	Tuned        perResponse[map[string]settingJSON] `json:"tuned,omitempty"`
	Set          perResponse[[]string]               `json:"set,omitempty"`
	Order        []string                            `json:"order,omitempty"`
	PValues      []float64                           `json:"p_values,omitempty"`
	Scores       map[string]float64                  `json:"scores,omitempty"`
}

func (f shownFit) writeJSON(w io.Writer) error {
	m := len(f.Intercepts)
	coefficients := map[string]perResponse[float64]{}
	for i, j := range f.Columns {
		coefficients[f.name(j)] = f.Coefficients[i*m : (i+1)*m]
	}
	shown := fitJSON{
		Selected: f.names(f.Columns), Coefficients: coefficients, Intercept: f.Intercepts, Status: f.Status.String(),
		Order: f.names(f.Order), PValues: f.PValues, Scores: f.scores, Warnings: f.Warnings,
		Notes: f.Notes, Evidence: f.evidenceJSON(),
	}
	for _, classes := range f.classes {
		if classes != nil {
			shown.Event = append(shown.Event, classes.Event)
		}
	}
	for _, limit := range f.Limits {
		shown.Limits = append(shown.Limits, limitJSON{limit.Status.String(), limit.Cause, limit.Remedy})
	}
	for _, settings := range f.Tuned {
		values := map[string]settingJSON{}
		for key, value := range settings {
			values[key] = settingJSON(value)
		}
		shown.Tuned, shown.Set = append(shown.Tuned, values), append(shown.Set, pairs(f.plan.Fixing(settings)))
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(shown)
}

// notes says what bounded the fit and what tuning chose.
func (f shownFit) notes() []string {
	notes := []string{fmt.Sprintf("%s selected; status %s.", words.Count(len(f.Columns), "variable"), f.Status)}
	for k, classes := range f.classes {
		if note := classes.Note(f.responses[k]); note != "" {
			notes = append(notes, note)
		}
	}
	for _, limit := range f.Limits {
		notes = append(notes, fmt.Sprintf("Limit, %s: %s.", limit.Status, limit))
	}
	for _, note := range f.Notes {
		notes = append(notes, "Note: "+note+".")
	}
	for _, warning := range f.Warnings {
		notes = append(notes, "Warning: "+warning)
	}
	for k, settings := range f.Tuned {
		var flags []string
		for _, pair := range pairs(f.plan.Fixing(settings)) {
			flags = append(flags, "--set", pair)
		}
		subject := "Tuning chose"
		if len(f.Tuned) > 1 {
			subject = fmt.Sprintf("For %s alone, tuning chose", f.responses[k])
		}
		notes = append(notes, fmt.Sprintf("%s %s. The same fit without tuning: %s",
			subject, strings.Join(pairs(settings), ", "), shell.Join(flags...)))
	}
	return notes
}

func (a *app) printFit(f shownFit, format string) error {
	if format == "json" {
		return f.writeJSON(a.stdout)
	}
	m := len(f.Intercepts)
	sheet := tables.Sheet{Title: "Coefficients", Header: slices.Concat([]string{"variable"}, f.responses[:m]), Labels: 1}
	var rows [][]tables.Field
	names, values := f.names(f.Columns), f.Coefficients
	header := slices.Clone(sheet.Header)
	if f.plan.Params().Text("family") == string(methods.Cox) {
		sheet.Header[1] = "log hazard ratio"
	} else {
		names, values = slices.Concat([]string{"(intercept)"}, names), slices.Concat(f.Intercepts, values)
	}
	for i, name := range names {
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
		Notes:  f.notes(),
	}
	return a.output(format).Table(document, tables.Records{Header: header, Rows: slices.Values(rows)})
}

// details returns the scores, the steps and the evidence, where the fit has them.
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
	all := []tables.Sheet{scores, steps, f.evidenceSheet(), f.setsSheet()}
	return slices.DeleteFunc(all, func(s tables.Sheet) bool { return s.Rows == nil })
}
