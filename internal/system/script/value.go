package script

import (
	"fmt"
	"slices"
	"strings"

	"simbench/matrix"
)

// Kind is the type of a value.
type Kind int32

// The kinds, numbered as the adapters know them.
const (
	Null Kind = iota
	Numbers
	Wholes
	Truths // 1, 0, or NaN for R's NA
	Texts
	List
	Other // anything that has no place here; Texts holds the name of its type

	paramsKind
	bulkKind
)

// Value is something that a script's function takes or returns. The zero value is R's NULL and Python's None.
type Value struct {
	Kind Kind
	Dims []int // none for a scalar

	Names  []string // of a vector's or a list's items, or of a matrix's rows
	Across []string // of a matrix's columns

	Numbers []float64 // by columns
	Texts   []string
	Items   []Value
}

// Params and Bulk stand, among the arguments of a call, for the program's parameters and for [Call.Bulk].
var (
	Params = Value{Kind: paramsKind}
	Bulk   = Value{Kind: bulkKind}
)

// Number returns a scalar.
func Number(number float64) Value { return Value{Kind: Numbers, Numbers: []float64{number}} }

// Whole returns an integer.
func Whole(number int) Value { return Value{Kind: Wholes, Numbers: []float64{float64(number)}} }

// Truth returns true or false.
func Truth(holds bool) Value {
	if holds {
		return Value{Kind: Truths, Numbers: []float64{1}}
	}
	return Value{Kind: Truths, Numbers: []float64{0}}
}

// Text returns a single text.
func Text(text string) Value { return Value{Kind: Texts, Texts: []string{text}} }

// TextList returns a vector of texts.
func TextList(texts []string) Value { return Value{Kind: Texts, Dims: []int{len(texts)}, Texts: texts} }

// Vector returns a vector of numbers.
func Vector(numbers []float64) Value {
	return Value{Kind: Numbers, Dims: []int{len(numbers)}, Numbers: numbers}
}

// Matrix returns a matrix, even of one column.
func Matrix(a matrix.Dense) Value {
	return Value{Kind: Numbers, Dims: []int{a.Rows, a.Cols}, Numbers: a.Data[:a.Rows*a.Cols]}
}

// PerResponse returns a vector for one response, and a matrix for several.
func PerResponse(a matrix.Dense) Value {
	if a.Cols == 1 {
		return Vector(a.Col(0))
	}
	return Matrix(a)
}

// Gathered returns the matrix whose columns a function gives.
func Gathered(rows, cols int, column func(j int) []float64) Value {
	a := matrix.New(rows, cols)
	for j := range cols {
		copy(a.Col(j), column(j))
	}
	return Matrix(a)
}

// Field is one item of a record.
type Field struct {
	Name string
	Value
}

// Record returns a named list in R, and a dict in Python.
func Record(fields ...Field) Value {
	record := Value{Kind: List, Dims: []int{len(fields)}}
	for _, field := range fields {
		record.Names = append(record.Names, field.Name)
		record.Items = append(record.Items, field.Value)
	}
	return record
}

// Get returns a list's item of this name, or else Null.
func (v Value) Get(name string) Value {
	if i := slices.Index(v.Names, name); i >= 0 && v.Kind == List {
		return v.Items[i]
	}
	return Value{}
}

// Has reports whether a list has an item of this name, even a null one.
func (v Value) Has(name string) bool { return v.Kind == List && slices.Contains(v.Names, name) }

// IsNumeric reports whether Numbers holds the value.
func (v Value) IsNumeric() bool { return v.Kind == Numbers || v.Kind == Wholes || v.Kind == Truths }

func (v Value) isTrue() bool { return v.Kind == Truths && slices.Equal(v.Numbers, []float64{1}) }

// length counts the elements, or a list's items.
func (v Value) length() int { return len(v.Numbers) + len(v.Texts) + len(v.Items) }

// String describes the value for a message.
func (v Value) String() string {
	nouns := map[Kind]string{Numbers: "numbers", Wholes: "numbers", Truths: "truth values", Texts: "texts"}
	switch {
	case v.Kind == Null:
		return "nothing"
	case v.Kind == Other:
		return "an object of type " + v.Texts[0]
	case v.Kind == List && v.Names != nil && len(v.Names) <= 10:
		return "the fields " + strings.Join(v.Names, ", ")
	case v.Kind == List:
		return fmt.Sprintf("a list of %d", len(v.Items))
	case len(v.Dims) == 2:
		return fmt.Sprintf("a %d x %d matrix of %s", v.Dims[0], v.Dims[1], nouns[v.Kind])
	case len(v.Dims) > 2:
		return fmt.Sprintf("an array of %d dimensions", len(v.Dims))
	}
	return fmt.Sprintf("a vector of %s, of length %d", nouns[v.Kind], v.length())
}
