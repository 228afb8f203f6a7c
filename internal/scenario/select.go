package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"simbench/internal/text/suggest"
)

// Matches reports whether a label fits a pattern, in which * stands for any text.
func Matches(pattern, label string) bool {
	if pattern == label || !strings.Contains(pattern, "*") {
		return pattern == label
	}
	matched, _ := regexp.MatchString("(?s)^"+strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*")+"$", label)
	return matched
}

// Conditions maps each key to the values that it may have.
type Conditions map[string][]string

// ParseConditions reads k=v pairs, also several joined by semicolons.
func ParseConditions(where []string) (Conditions, error) {
	conditions := Conditions{}
	for _, pair := range strings.FieldsFunc(strings.Join(where, ";"), func(r rune) bool { return r == ';' }) {
		key, value, ok := strings.Cut(pair, "=")
		if !ok {
			return nil, fmt.Errorf("the condition %q is not of the form key=value", pair)
		}
		number, _ := canonicalNumber(value)
		conditions[key] = append(conditions[key], value, number)
	}
	return conditions, nil
}

// Admit reports whether a setting has one of the wanted values for every key.
func (c Conditions) Admit(setting string) bool {
	pairs := strings.Split(setting, ";")
	for key, values := range c {
		if !slices.ContainsFunc(values, func(value string) bool { return slices.Contains(pairs, key+"="+value) }) {
			return false
		}
	}
	return true
}

// Choice is a row with its cell.
type Choice struct {
	Cell *Cell
	Row  *Row
}

// NoMatchError says that a selection leaves nothing of a scenario.
type NoMatchError struct{ error }

// Find returns the rows with one of the labels, in the cells that meet the conditions. No label means all.
func (s *Scenario) Find(where, labels []string) (found []Choice, err error) {
	conditions, err := ParseConditions(where)
	if err != nil {
		return nil, err
	}
	var settings, offered []string
	for _, cell := range s.Cells {
		if settings = append(settings, cell.Setting); !conditions.Admit(cell.Setting) {
			continue
		}
		for _, row := range cell.Rows {
			if !slices.Contains(offered, row.Label) {
				offered = append(offered, row.Label)
			}
			if len(labels) == 0 || slices.ContainsFunc(labels, func(pattern string) bool { return Matches(pattern, row.Label) }) {
				found = append(found, Choice{cell, row})
			}
		}
	}
	if wanted := strings.Join(where, ";"); offered == nil {
		return nil, NoMatchError{fmt.Errorf("no cell of %s has %s; %s", s.Name(), wanted, suggest.Among(wanted, settings))}
	}
	for _, pattern := range labels {
		if !slices.ContainsFunc(offered, func(label string) bool { return Matches(pattern, label) }) {
			return found, NoMatchError{fmt.Errorf("no method of %s is labelled %q; %s", s.Name(), pattern, suggest.Among(pattern, offered))}
		}
	}
	return found, nil
}

// Select makes the given rows the only ones to run, with the given number of replicates.
func (s *Scenario) Select(rows []Choice, replicates int) {
	for _, cell := range s.Cells {
		for _, row := range cell.Rows {
			row.Replicates = 0
		}
	}
	for _, choice := range rows {
		choice.Row.Replicates = replicates
	}
}

// Selected returns the rows to run.
func (s *Scenario) Selected() (selected []Choice) {
	for _, cell := range s.Cells {
		for _, row := range cell.Rows {
			if row.Replicates > 0 {
				selected = append(selected, Choice{cell, row})
			}
		}
	}
	return selected
}

// Fits counts the fits of the selected rows.
func (s *Scenario) Fits() (count float64) {
	for _, choice := range s.Selected() {
		count += float64(choice.Row.Replicates)
	}
	return count
}
