package param

import (
	"maps"
	"slices"
	"strings"
)

// Values holds checked parameters. A getter returns the zero value for a parameter that has none,
// and panics for a name that was never declared. Returned slices must not be modified.
type Values struct {
	specs   []Spec
	held    map[string]value  // given or by default
	changed map[string]string // the spellings of those that are not at their default
}

func (v Values) get(name string) value {
	held, ok := v.held[name]
	if !ok && !slices.ContainsFunc(v.specs, func(s Spec) bool { return s.Name == name }) {
		panic("parameter " + name + " is not declared")
	}
	return held
}

// Specs returns the declarations that the values were checked against.
func (v Values) Specs() []Spec { return v.specs }

// Has reports whether the parameter has a value, given or by default.
func (v Values) Has(name string) bool {
	_, ok := v.held[name]
	return ok
}

// Float returns a number.
func (v Values) Float(name string) float64 {
	if numbers := v.get(name).numbers; len(numbers) > 0 {
		return numbers[0].real
	}
	return 0
}

// Int returns a whole number.
func (v Values) Int(name string) int {
	if numbers := v.get(name).numbers; len(numbers) > 0 {
		return numbers[0].whole
	}
	return 0
}

// Bool returns a truth value.
func (v Values) Bool(name string) bool { return v.get(name).text == "true" }

// Text returns a text, a path, a table's JSON, or the canonical spelling of any other value.
func (v Values) Text(name string) string { return v.get(name).text }

// Floats returns a list of numbers.
func (v Values) Floats(name string) []float64 { return v.get(name).reals }

// Ints returns a list of whole numbers.
func (v Values) Ints(name string) []int {
	var whole []int
	for _, number := range v.get(name).numbers {
		whole = append(whole, number.whole)
	}
	return whole
}

// Texts returns a list of texts.
func (v Values) Texts(name string) []string { return v.get(name).texts }

// Rows returns a matrix.
func (v Values) Rows(name string) [][]float64 { return v.get(name).rows }

// Changed returns the canonical spelling of every parameter that is not at its default.
func (v Values) Changed() map[string]string { return maps.Clone(v.changed) }

// String spells the changed parameters in canonical form: order, spelling and defaults do not affect it.
func (v Values) String() string {
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(v.changed)) {
		pairs = append(pairs, key+"="+v.changed[key])
	}
	return strings.Join(pairs, " ")
}
