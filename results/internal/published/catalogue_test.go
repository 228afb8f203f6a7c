package published

import (
	"errors"
	"strings"
	"testing"

	"simbench/internal/files/datasets"
	"simbench/internal/testkit"
	"simbench/scenarios"
)

func computes(s *scenarios.Scenario, f Figure) bool {
	for cell, row := range s.Selected() {
		if row.Label == f.Method && strings.HasPrefix(f.Setting+";", cell.Setting+";") {
			return strings.Contains(s.Text, `"`+f.Metric+`"`)
		}
	}
	return false
}

func TestEveryPublishedFigureHasItsCell(t *testing.T) {
	total := 0
	for _, name := range scenarios.Catalogue() {
		figures := InCatalogue(scenarios.Files, name)
		total += len(figures)
		t.Run(name, func(t *testing.T) {
			s, err := scenarios.Load(name, scenarios.Options{CatalogueOnly: true})
			absent, isAbsent := errors.AsType[*datasets.AbsentError](err)
			switch {
			case isAbsent && absent.Rows == 0:
				return // the data are not public
			case isAbsent:
				testkit.Missing(t, "the data set "+absent.Name+" in "+datasets.Environment)
			}
			testkit.Must(t, err)
			for _, f := range figures {
				if !computes(s, f) {
					t.Errorf("nothing computes %+v", f)
				}
			}
		})
	}
	if total != 4040 {
		t.Errorf("the catalogue covers %d published figures, want 4040", total)
	}
}
