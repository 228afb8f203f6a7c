package scenarios

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"simbench/internal/text/setting"
	"simbench/internal/text/suggest"
)

// Selection names a part of a scenario. The zero value is all of it.
type Selection struct {
	// Where holds conditions such as "p=1000". A cell must meet one of those on each key.
	Where []string
	// Methods holds labels, or lists of them separated by commas. In a label, * matches anything.
	Methods []string
	// Lenient accepts a label that the scenario lacks, so long as another matches.
	Lenient bool
}

// ErrNoMatch is behind the error for a selection that names a cell or a method which the scenario lacks.
var ErrNoMatch = errors.New("no match")

type noMatchError struct{ error }

func (noMatchError) Unwrap() error { return ErrNoMatch }

// Selected yields the rows to run, each with its cell.
func (s *Scenario) Selected() iter.Seq2[*Cell, *Row] {
	return func(yield func(*Cell, *Row) bool) {
		for c := range s.Cells {
			cell := &s.Cells[c]
			for r := range cell.Rows {
				if cell.Rows[r].Selected && !yield(cell, &cell.Rows[r]) {
					return
				}
			}
		}
	}
}

// Select returns a copy of the scenario in which only those of its selected rows that the selection names are
// selected. The others stay in the copy, so that a folder of results keeps what it holds of them. A row that a metric
// is relative to is selected with any other of its cell.
func (s *Scenario) Select(selection Selection) (*Scenario, error) {
	part, err := s.selectExactly(selection)
	if err != nil {
		return nil, err
	}
	return part.withReferences(), nil
}

func (s *Scenario) selectExactly(selection Selection) (*Scenario, error) {
	patterns := setting.SplitLabels(selection.Methods, s.selectedLabels())
	if len(selection.Methods) > 0 && patterns == nil {
		return nil, errors.New("the list of methods is empty; give a label")
	}
	part, err := s.narrowed(selection.Where, patterns)
	if part == nil {
		return nil, err
	}
	labels := part.selectedLabels()
	if err != nil && (!selection.Lenient || labels == nil) {
		return nil, err
	}
	fitsNone := func(pattern string) bool { return !slices.ContainsFunc(labels, setting.Matcher(pattern)) }
	patterns = slices.DeleteFunc(patterns, fitsNone)
	if len(selection.Where)+len(patterns) > 0 {
		applied := Selection{Where: slices.Clone(selection.Where), Methods: patterns}
		part.Selections = append(slices.Clip(s.Selections), applied)
	}
	return part, nil
}

// Covers reports whether the scenario's selections would take a row of this setting and label, if it had one.
func (s *Scenario) Covers(cellSetting, label string) bool {
	for _, selection := range s.Selections {
		conditions, _ := setting.ParseConditions(selection.Where) // checked when it was applied
		fits := func(pattern string) bool { return setting.Matcher(pattern)(label) }
		named := len(selection.Methods) == 0 || slices.ContainsFunc(selection.Methods, fits)
		if !conditions.Admit(cellSetting) || !named {
			return false
		}
	}
	return true
}

// SelectOne is Select for the first row of a single setting. An exact label wins over those that it matches as a
// pattern, and a whole setting over those that merely contain it.
func (s *Scenario) SelectOne(selection Selection) (*Scenario, error) {
	part, err := s.selectExactly(selection)
	if err != nil {
		return nil, err
	}
	part = part.preferring(func(_ *Cell, row *Row) bool { return slices.Contains(selection.Methods, row.Label) })
	part = part.preferring(func(cell *Cell, _ *Row) bool { return cell.Setting == strings.Join(selection.Where, ";") })
	var first *Cell
	for cell, row := range part.Selected() {
		switch {
		case first == nil:
			first = cell
		case cell.Setting != first.Setting:
			return nil, fmt.Errorf("%s has several cells; choose one, such as --where '%s'", s.Name, first.Setting)
		default:
			row.Selected = false
		}
	}
	return part, nil
}

// keeping returns a copy in which the rows that keep refuses are not selected.
func (s *Scenario) keeping(keep func(*Cell, *Row) bool) *Scenario {
	part := *s
	part.Cells = slices.Clone(s.Cells)
	for c := range part.Cells {
		part.Cells[c].Rows = slices.Clone(part.Cells[c].Rows)
	}
	for cell, row := range part.Selected() {
		row.Selected = keep(cell, row)
	}
	return &part
}

// preferring is keeping, unless that would leave nothing.
func (s *Scenario) preferring(keep func(*Cell, *Row) bool) *Scenario {
	if part := s.keeping(keep); len(part.selectedLabels()) > 0 {
		return part
	}
	return s
}

// selectedLabels lists the labels of the selected rows, each once.
func (s *Scenario) selectedLabels() (labels []string) {
	seen := map[string]bool{}
	for _, row := range s.Selected() {
		if !seen[row.Label] {
			seen[row.Label] = true
			labels = append(labels, row.Label)
		}
	}
	return labels
}

// narrowed keeps the rows that fit one of the patterns, in the cells that meet the conditions. No pattern means all.
// For a pattern that fits nothing, it returns an error beside the rest.
func (s *Scenario) narrowed(where, patterns []string) (*Scenario, error) {
	conditions, err := setting.ParseConditions(where)
	if err != nil {
		return nil, err
	}
	part := s.keeping(func(cell *Cell, _ *Row) bool { return conditions.Admit(cell.Setting) })
	offered := part.selectedLabels()
	if offered == nil {
		return nil, s.noCell(strings.Join(where, ";"))
	}
	if len(patterns) == 0 {
		return part, nil
	}
	named, unmatched := setting.Match(patterns, offered)
	if len(unmatched) > 0 {
		pattern := unmatched[0]
		err = noMatchError{fmt.Errorf("no method of %s is labelled %q; %s",
			s.Name, pattern, suggest.Among(pattern, offered))}
	}
	return part.keeping(func(_ *Cell, row *Row) bool { return named[row.Label] }), err
}

func (s *Scenario) noCell(wanted string) error {
	var settings []string
	for _, cell := range s.Cells {
		settings = append(settings, cell.Setting)
	}
	return noMatchError{fmt.Errorf("no cell of %s has %s; %s", s.Name, wanted, suggest.Among(wanted, settings))}
}
