package script

import (
	"fmt"
	"slices"
	"strings"

	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/stats"
	"simbench/internal/text/suggest"
	"simbench/matrix"
)

// Answer is what a call of a script's function gave.
type Answer struct {
	Value
	Function Function
	Warnings []string

	language Language
	role     Role
}

// Warn adds a warning, once.
func (a *Answer) Warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(a.Warnings, warning) {
		a.Warnings = append(a.Warnings, warning)
	}
}

// CheckFields warns of each field that the role does not know. A slip for the intercept that beta lacks is an error,
// since the answer would be misread without it.
func (a *Answer) CheckFields() error {
	if a.Kind != List {
		return nil
	}
	known := strings.Fields(a.role.fields)
	for i, name := range a.Names {
		meant, isSlip := suggest.Slip(name, []string{"intercept"})
		switch {
		case slices.Contains(a.Names[:i], name) && name != "":
			return fmt.Errorf("the answer has the field %s twice; keep one", name)
		case slices.Contains(known, name):
		case isSlip && a.Has("beta") && !a.Has(meant):
			return fmt.Errorf("the answer has the unknown field %q; did you mean %q?", name, meant)
		case name == "":
			a.Warn("the answer has a field without a name, which is not used")
		default:
			a.Warn("the answer's field %q is unknown and not used; %s", name, suggest.Among(name, known))
		}
	}
	return nil
}

// table is a value laid out as a matrix of finite numbers. A vector is one column.
type table struct {
	matrix.Dense
	down, across []string
}

// Matrix returns a field as a matrix of finite numbers, with the names of its columns if it has any.
func (a *Answer) Matrix(field string) (values matrix.Dense, names []string, err error) {
	t, err := a.table(field)
	return t.Dense, t.across, err
}

// Vector returns a field's finite numbers, which may be a row or a column. An absent field has none.
func (a *Answer) Vector(field string) ([]float64, error) {
	if a.Get(field).Kind == Null {
		return nil, nil
	}
	t, err := a.table(field)
	if err == nil && t.Rows > 1 && t.Cols > 1 {
		return nil, fmt.Errorf("%s is a %d x %d matrix; return a vector", field, t.Rows, t.Cols)
	}
	return t.Data, err
}

func (a *Answer) table(field string) (t table, err error) {
	v := a.Get(field)
	switch {
	case v.Kind == List:
		t, err = a.stacked(field, v)
	case !v.IsNumeric() || len(v.Dims) > 2:
		err = fmt.Errorf("%s is %s; return a vector or a matrix of numbers", field, v)
	case len(v.Dims) == 2:
		t = table{matrix.Dense{Rows: v.Dims[0], Cols: v.Dims[1], Data: v.Numbers}, v.Names, v.Across}
	default:
		t = table{matrix.Dense{Rows: len(v.Numbers), Cols: 1, Data: v.Numbers}, v.Names, nil}
	}
	if err == nil && !stats.Finite(t.Data) {
		err = fmt.Errorf("%s holds NaN, NA or an infinite value", field)
	}
	return t, err
}

// stacked reads a list of equally long vectors: the columns of a data frame in R, and nested rows in Python.
// A list of single numbers is one column in both.
func (a *Answer) stacked(field string, list Value) (t table, err error) {
	t.Cols, t.across = len(list.Items), list.Names
	for i, item := range list.Items {
		if !item.IsNumeric() || i > 0 && item.length() != t.Rows {
			return t, fmt.Errorf("item %d of %s is %s; return a vector or a matrix of numbers", i+1, field, item)
		}
		t.Rows, t.down = item.length(), item.Names
		t.Data = append(t.Data, item.Numbers...)
	}
	if a.language == Python || t.Rows <= 1 && t.down == nil {
		return t.transposed(), nil
	}
	return t, nil
}

func (t table) transposed() table { return table{linalg.Transpose(t.Dense), t.across, t.down} }
