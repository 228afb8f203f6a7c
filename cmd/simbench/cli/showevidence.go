package cli

import (
	"fmt"
	"strings"

	"simbench/internal/numeric/linalg"
	"simbench/internal/text/tables"
)

type evidenceJSON struct {
	Name   string             `json:"name"`
	Values map[string]float64 `json:"values"` // those that are not 0
	Sets   [][]string         `json:"credible_sets,omitempty"`
}

func (f shownFit) evidenceJSON() *evidenceJSON {
	if f.Evidence == nil {
		return nil
	}
	shown := &evidenceJSON{Name: f.Evidence.Name, Values: map[string]float64{}}
	for j, v := range f.Evidence.Values {
		if v != 0 {
			shown.Values[f.name(j)] = v
		}
	}
	for _, set := range f.Evidence.Sets {
		shown.Sets = append(shown.Sets, f.names(set))
	}
	return shown
}

// evidenceSheet lists the strongest variables: as many as were selected, and some more.
func (f shownFit) evidenceSheet() (sheet tables.Sheet) {
	const more = 10
	if f.Evidence == nil {
		return sheet
	}
	sheet = tables.Sheet{Title: "The strongest evidence", Header: []string{"variable", f.Evidence.Name}, Labels: 1}
	for _, j := range linalg.Strongest(f.Evidence.Values, len(f.Columns)+more) {
		v := f.Evidence.Values[j]
		if v != 0 {
			sheet.Add(f.name(j), fmt.Sprintf("%.4g", v))
		}
	}
	return sheet
}

func (f shownFit) setsSheet() tables.Sheet {
	sheet := tables.Sheet{Title: "Credible sets", Header: []string{"set", "variables"}, Labels: 2}
	if f.Evidence != nil {
		for k, set := range f.Evidence.Sets {
			sheet.Add(fmt.Sprint(k+1), strings.Join(f.names(set), ", "))
		}
	}
	return sheet
}
