// Package datasets fetches, finds, checks and registers real data sets by name.
package datasets

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"simbench/internal/files/tabular"
	"simbench/internal/system/limits"
	"simbench/internal/text/words"
	"simbench/matrix"
)

// Description says what a data set is and where to get it.
type Description struct {
	Name, Credit, Source string
	Rows, Columns        int    // zero if the study does not pin them down
	Response             string // empty means the first column

	// checksums are Σ asinh(x) over all cells; the same with each row weighted by asinh(response); and
	// Σ cos(10⁴ asinh(x)), in which roundings do not cancel. None depends on the order of rows or columns.
	checksums [3]float64

	originals []original
	recipe    recipe
}

// Describe returns what is known of a name; for a user's own data set, that is the name alone.
func Describe(name string) Description {
	if i := slices.IndexFunc(Known, func(d Description) bool { return d.Name == name }); i >= 0 {
		return Known[i]
	}
	return Description{Name: name}
}

// Read reads a file and checks that it is the data set described.
func (d Description) Read(path string, options tabular.Options, bounds limits.Limits) (*tabular.Table, error) {
	table, err := tabular.Read(path, options, bounds)
	if err != nil || d.Rows == 0 {
		return table, err
	}
	if err := d.check(table); err != nil {
		return nil, fmt.Errorf("%s is not the %s data: %v. Remove it, and get them with "+
			"`simbench data fetch %[2]s`",
			path, d.Name, err)
	}
	return table, nil
}

func (d Description) check(table *tabular.Table) error {
	values := table.Values
	if values.Rows != d.Rows || values.Cols != d.Columns {
		return fmt.Errorf("it has %s and %s, not %d and %d",
			words.Count(values.Rows, "row"), words.Count(values.Cols, "column"), d.Rows, d.Columns)
	}
	response, err := tabular.Find(table.Names, d.Response)
	if err != nil {
		return err
	}
	got := checksums(values, response)
	// These let through a copy with about seven significant digits.
	tolerances := [3]float64{
		1e-7 * math.Abs(d.checksums[0]), 1e-7 * math.Abs(d.checksums[1]), 1e-3 * math.Sqrt(float64(len(values.Data))),
	}
	for k, want := range d.checksums {
		if math.Abs(got[k]-want) > tolerances[k] {
			return errors.New("its shape is right but its values differ; do not round, scale or transform them")
		}
	}
	return nil
}

// checksums returns the sums that a Description holds.
func checksums(values matrix.Dense, response int) [3]float64 {
	var fine float64
	rowSums := make([]float64, values.Rows)
	for j := range values.Cols {
		for i, v := range values.Col(j) {
			tamed := math.Asinh(v)
			rowSums[i] += tamed
			fine += math.Cos(1e4 * tamed)
		}
	}
	var plain, weighted float64
	for i, sum := range rowSums {
		plain += sum
		weighted += sum * math.Asinh(values.At(i, response))
	}
	return [3]float64{plain, weighted, fine}
}
