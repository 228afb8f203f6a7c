package script

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/suggest"
	"simbench/matrix"
)

// Columns is the columns of x, to which an answer refers by number, by truth value or by name.
type Columns struct {
	Names []string
	Shown bool // the script knows them by these names
}

// first is the number by which a language knows the first column.
func (l Language) first() int {
	if l == Python {
		return 0
	}
	return 1
}

// Numbered returns some columns, from 0, as the program's language numbers them.
func (p *Program) Numbered(columns []int) Value {
	v := Value{Kind: Wholes, Dims: []int{len(columns)}}
	for _, j := range columns {
		v.Numbers = append(v.Numbers, float64(j+p.language.first()))
	}
	return v
}

// isIntercept recognises what R's models, statsmodels and patsy call the intercept.
func (c Columns) isIntercept(name string) bool {
	usual := []string{"(Intercept)", "Intercept", "intercept", "const"}
	return slices.Contains(usual, name) && !slices.Contains(c.Names, name)
}

// madeUp matches the names that R's packages give to the columns of a matrix that has none.
var madeUp = regexp.MustCompile(`^[VXx]([1-9][0-9]*)$`)

// resolve returns the columns that some names stand for. byPlace says that it took them for made-up ones.
func (c Columns) resolve(names []string, language Language) (columns []int, byPlace bool, err error) {
	known := make(map[string]int, len(c.Names))
	for j, name := range c.Names {
		known[name] = j
	}
	own, unknown := lookUp(names, func(name string) (int, bool) {
		j, found := known[name]
		if !found && c.Shown {
			j, found = known[strings.TrimPrefix(name, "x")] // as in lm(y ~ x)
		}
		return j, found
	})
	placed, unplaced := lookUp(names, func(name string) (int, bool) {
		if language == R {
			name = madeUp.ReplaceAllString(name, "$1")
		}
		number, err := strconv.Atoi(name)
		j := number - language.first()
		return j, err == nil && j >= 0 && j < len(c.Names)
	})
	switch {
	case unknown == nil && (c.Shown || unplaced != nil || slices.Equal(own, placed)):
		return own, false, nil
	case unknown == nil:
		return nil, false, fmt.Errorf("%q could be the data's name or a column's number; return numbers", names[0])
	case unplaced == nil:
		return placed, language == R, nil
	}
	return nil, false, fmt.Errorf("no column is called %q; %s", *unknown, suggest.Among(*unknown, c.Names))
}

// lookUp returns the column of every name, or else the first name that has none.
func lookUp(names []string, find func(string) (int, bool)) (columns []int, unknown *string) {
	for _, name := range names {
		j, found := find(name)
		if !found {
			return nil, &name
		}
		columns = append(columns, j)
	}
	return columns, nil
}

// Selections reads a field as one set of columns, from 0, or as a path of them. single takes a list of different
// single columns for one set.
func (a *Answer) Selections(field string, c Columns, single bool) (sets [][]int, err error) {
	v := a.Get(field)
	parts := []Value{v}
	switch {
	case v.Kind == List:
		parts = v.Items
	case len(v.Dims) == 2 && min(v.Dims[0], v.Dims[1]) > 1 && v.Kind == Truths:
		parts = nil
		for mask := range slices.Chunk(v.Numbers, v.Dims[0]) {
			parts = append(parts, Value{Kind: Truths, Numbers: mask})
		}
	}
	for _, part := range parts {
		set, err := c.selection(part, a.language)
		if err != nil {
			return nil, fmt.Errorf("%s %w", field, err)
		}
		sets = append(sets, set)
		a.warnOfCounting(field, part.Texts, c)
	}
	all := distinct(slices.Concat(sets...))
	isFlat := len(all) == len(sets) && !slices.ContainsFunc(sets, func(set []int) bool { return len(set) != 1 })
	if isFlat && single || sets == nil {
		return [][]int{all}, nil
	}
	return sets, nil
}

// warnOfCounting warns where a script that counts from 0 uses the names x1, x2, ... without having been given them.
func (a *Answer) warnOfCounting(field string, names []string, c Columns) {
	if a.language == Python && !c.Shown && len(names) > 0 && strings.HasPrefix(names[0], "x") && c.Names[0] == "x1" {
		a.Warn("in %s, x1 is taken for the first column; take the names from the argument problem to be sure", field)
	}
}

func distinct(columns []int) []int {
	seen := make(map[int]bool, len(columns))
	kept := []int{}
	for _, j := range columns {
		if !seen[j] {
			seen[j] = true
			kept = append(kept, j)
		}
	}
	return kept
}

// selection reads one set. Its errors continue a sentence that starts with the field's name.
func (c Columns) selection(v Value, language Language) (columns []int, err error) {
	isTable := len(v.Dims) > 1 && v.length() > slices.Max(v.Dims)
	switch {
	case v.Kind == Other || v.Kind == List && v.length() > 0 || isTable:
		return nil, fmt.Errorf("holds %s; return column numbers, names or p truth values, or a list of such", v)
	case v.length() == 0:
	case v.Kind == Texts:
		columns, _, err = c.resolve(slices.DeleteFunc(slices.Clone(v.Texts), c.isIntercept), language)
		if err != nil {
			return nil, fmt.Errorf("holds a name that cannot be placed: %w", err)
		}
	case !stats.Finite(v.Numbers):
		return nil, errors.New("holds NaN, NA or an infinite value")
	case v.Kind == Truths || c.isMask(v.Numbers, language):
		return c.marked(v, language)
	default:
		columns, err = c.numbered(v.Numbers, language)
	}
	return distinct(columns), err
}

// isMask reports whether numbers are p zeros and ones that make no sense as a set of column numbers.
func (c Columns) isMask(numbers []float64, language Language) bool {
	if len(numbers) != len(c.Names) || !stats.Binary(numbers) {
		return false
	}
	columns, err := c.numbered(numbers, language)
	return err != nil || len(distinct(columns)) < len(columns)
}

func (c Columns) marked(mask Value, language Language) ([]int, error) {
	answer := Answer{Value: Record(Field{"mask", mask}), language: language}
	marks, _, err := answer.Coefficients("mask", c)
	if err != nil || marks.Cols != 1 {
		return nil, fmt.Errorf("holds %s; return one for each of the %d columns", mask, len(c.Names))
	}
	columns := []int{}
	for j, mark := range marks.Data {
		if mark != 0 {
			columns = append(columns, j)
		}
	}
	return columns, nil
}

func (c Columns) numbered(numbers []float64, language Language) (columns []int, err error) {
	first := language.first()
	for _, number := range numbers {
		if number != math.Trunc(number) || number < float64(first) || number >= float64(first+len(c.Names)) {
			return nil, fmt.Errorf("names a column that does not exist (number %g of %d, counting from %d)",
				number, len(c.Names), first)
		}
		columns = append(columns, int(number)-first)
	}
	return columns, nil
}

// Coefficients reads a field as p values, or as p by k for a path. A row that is named as the intercept comes apart.
// Other named rows may come in any order, and those that are left out are zero.
func (a *Answer) Coefficients(field string, c Columns) (beta matrix.Dense, intercepts []float64, err error) {
	t, err := a.table(field)
	if err != nil {
		return beta, nil, err
	}
	p := len(c.Names)
	if t.Rows == 1 && p > 1 && (t.Cols == p || slices.ContainsFunc(t.across, c.isIntercept)) {
		t = t.transposed()
	}
	if row := slices.IndexFunc(t.down, c.isIntercept); row >= 0 {
		t, intercepts = t.without(row)
	}
	columns, byPlace, err := c.resolve(t.down, a.language)
	inOrder := t.Rows == p && (err != nil && !areShuffled(t.down) || err == nil && slices.IsSorted(columns))
	switch {
	case inOrder && t.Cols > 0:
		return t.Dense, intercepts, nil
	case t.down == nil || t.Cols == 0:
		return beta, nil, WrongShape(field, t.Dense, p)
	case err != nil:
		return beta, nil, fmt.Errorf("%s is not p = %d values in order, and %w", field, p, err)
	case byPlace:
		return beta, nil, fmt.Errorf("%s has names such as %q, which may count the columns of a part of x; return all "+
			"p = %d values in order, or declare the argument problem, with which x has names", field, t.down[0], p)
	case len(distinct(columns)) < len(columns):
		return beta, nil, fmt.Errorf("%s names a column twice; give each one value", field)
	}
	a.warnOfCounting(field, t.down, c)
	beta = matrix.New(p, t.Cols)
	for k := range t.Cols {
		for i, j := range columns {
			beta.Set(j, k, t.At(i, k))
		}
	}
	return beta, intercepts, nil
}

var numberedName = regexp.MustCompile(`^(\D*)(\d+)$`)

// areShuffled reports whether some names are one stem with consecutive numbers, and out of order.
func areShuffled(names []string) bool {
	var numbers []int
	for _, name := range names {
		parts := numberedName.FindStringSubmatch(name)
		if parts == nil || !strings.HasPrefix(names[0], parts[1]) {
			return false
		}
		number, _ := strconv.Atoi(parts[2]) // one too long counts as 0
		numbers = append(numbers, number)
	}
	return !slices.IsSorted(numbers) && slices.Max(numbers)-slices.Min(numbers) == len(numbers)-1
}

// WrongShape is the error for coefficients that are not p by k.
func WrongShape(field string, beta matrix.Dense, p int) error {
	return fmt.Errorf("%s has the wrong shape, %d x %d; return p = %d values, or p x k for a path, "+
		"and the intercept apart", field, beta.Rows, beta.Cols, p)
}

// without takes one row out of a table whose rows have names.
func (t table) without(row int) (rest table, taken []float64) {
	rest = table{Dense: matrix.Dense{Rows: t.Rows - 1, Cols: t.Cols}}
	rest.down = append(append([]string{}, t.down[:row]...), t.down[row+1:]...)
	for k := range t.Cols {
		column := t.Col(k)
		rest.Data = append(append(rest.Data, column[:row]...), column[row+1:]...)
		taken = append(taken, column[row])
	}
	return rest, taken
}
