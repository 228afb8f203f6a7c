package tabular

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"simbench/internal/numeric/likelihood"
)

// Classes is the two levels of a response, as its file spells them.
type Classes struct {
	Other, Event string // coded 0 and 1
}

// wordsOf returns a column's different cells that are not missing, in alphabetical order. For a response, none is a
// class and no gap.
func (s *sheet) wordsOf(j int, isResponse bool) []string {
	words := slices.DeleteFunc(s.column(j), func(cell string) bool {
		return isMissing(cell) && !(isResponse && strings.EqualFold(cell, "none"))
	})
	slices.SortFunc(words, func(a, b string) int {
		return cmp.Or(strings.Compare(strings.ToLower(a), strings.ToLower(b)), strings.Compare(a, b))
	})
	return slices.Compact(words)
}

// classesOf returns the levels of a column of R's T and F, or of a response of two words. As in R, the event is
// the later of a factor's levels, or else the later in the alphabet.
func (s *sheet) classesOf(j int, isResponse bool, failures int) (c Classes, isBinary bool) {
	if failures == 0 && !isResponse {
		return c, false
	}
	words := s.wordsOf(j, isResponse)
	isNumber := func(word string) bool { return numeric(word) && !isTruth(word) }
	if len(words) != 2 || slices.ContainsFunc(words, isNumber) || strings.EqualFold(words[0], words[1]) {
		return c, false
	}
	c = Classes{words[0], words[1]}
	if !isResponse {
		return c, c == Classes{"F", "T"}
	}
	if levels := s.levels[s.names[j]]; slices.Index(levels, c.Other) > slices.Index(levels, c.Event) {
		c = Classes{c.Event, c.Other}
	}
	return c, true
}

// code fills dst with 1 for the event and 0 for the other class, and returns the rows that have neither.
func (c Classes) code(dst []float64, cells []string) (failed []int) {
	for i, cell := range cells {
		switch cell {
		case c.Other:
			dst[i] = 0
		case c.Event:
			dst[i] = 1
		default:
			dst[i], failed = math.NaN(), append(failed, i)
		}
	}
	return failed
}

// Response is what a caller wants of a response.
type Response struct {
	Binomial bool   // it must have two classes
	Event    string // the class to code as 1; empty takes the usual one
	isStatus bool   // of survival times
}

func (r Response) noun() string {
	if r.isStatus {
		return "the status, which follows the time,"
	}
	return "a binomial response"
}

// ResponseOf returns what a family wants of column k of its response. Of survival times, only the status has classes.
func ResponseOf(family likelihood.Family, k int, event string) Response {
	switch {
	case family == likelihood.Cox && k == 1:
		return Response{Binomial: true, Event: event, isStatus: true}
	case family == likelihood.Cox:
		return Response{}
	}
	return Response{Binomial: family == likelihood.Binomial, Event: event}
}

// Code codes the values of one of the table's responses as 0 and 1, in place, if it is binomial or was given as words.
// Of two numbers the larger is the event. It returns the classes, or nil if the response stays as it is.
func (t *Table) Code(name string, values []float64, wanted Response) (*Classes, error) {
	classes, isWords := t.words[name]
	isYes := slices.Contains([]string{"t", "true", "y", "yes"}, strings.ToLower(classes.Event))
	switch {
	case isWords && wanted.isStatus && wanted.Event == "" && !isYes:
		return nil, fmt.Errorf("the status %s is %q or %q; name the one that ends a time, with --event or the key event",
			name, classes.Other, classes.Event)
	case isWords:
	case wanted.Binomial || wanted.Event != "":
		levels := slices.Compact(slices.Sorted(slices.Values(values)))
		if len(levels) == 1 && (levels[0] == 0 || levels[0] == 1) {
			levels = []float64{0, 1} // the fit will say that it lacks a class
		}
		if len(levels) != 2 {
			return nil, fmt.Errorf("%s has two values, such as 0 and 1, but %s has %d; recode it",
				wanted.noun(), name, len(levels))
		}
		classes = Classes{spellNumber(levels[0]), spellNumber(levels[1])}
		for i, v := range values {
			values[i] = float64(slices.Index(levels, v))
		}
	default:
		return nil, nil
	}
	means := func(class string) bool {
		return strings.EqualFold(wanted.Event, class) || point.parse(wanted.Event) == point.parse(class)
	}
	switch {
	case wanted.Event == "" || means(classes.Event):
		return &classes, nil
	case !means(classes.Other):
		return nil, fmt.Errorf("the event %q is no class of %s; choose %q or %q",
			wanted.Event, name, classes.Other, classes.Event)
	}
	for i, v := range values {
		values[i] = 1 - v
	}
	return &Classes{classes.Event, classes.Other}, nil
}

// Note says how a response was coded, or is empty if that goes without saying.
func (c *Classes) Note(name string) string {
	if c == nil || *c == (Classes{"0", "1"}) {
		return ""
	}
	return fmt.Sprintf("The event is %s = %s, which is coded 1; %s is coded 0.", name, c.Event, c.Other)
}
