// Package datasets finds, checks and registers real data sets by name.
package datasets

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"simbench/internal/files/tabular"
	"simbench/internal/system/limits"
	"simbench/matrix"
)

// Description says what a data set is and where to get it.
type Description struct {
	Name, Credit, Source string
	Rows, Columns        int    // zero if the study does not pin them down
	Response             string // empty means the first column

	// checksums are Σ asinh(x) over all cells, and the same with each row weighted by asinh(response).
	// Neither depends on the order of rows or columns.
	checksums [2]float64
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
		return nil, fmt.Errorf("%s is not the %s data: %v. The source is %s", path, d.Name, err, d.Source)
	}
	return table, nil
}

func (d Description) check(table *tabular.Table) error {
	const tolerance = 1e-7 // relative
	values := table.Values
	if values.Rows != d.Rows || values.Cols != d.Columns {
		return fmt.Errorf("it has %d rows and %d columns, not %d and %d", values.Rows, values.Cols, d.Rows, d.Columns)
	}
	response, err := tabular.Find(table.Names, d.Response)
	if err != nil {
		return err
	}
	got := checksums(values, response)
	for k, want := range d.checksums {
		if math.Abs(got[k]-want) > tolerance*math.Abs(want) {
			return errors.New("its shape is right but its values differ; do not round, scale or transform them")
		}
	}
	return nil
}

// checksums returns the two sums that a Description holds.
func checksums(values matrix.Dense, response int) [2]float64 {
	rowSums := make([]float64, values.Rows)
	for j := range values.Cols {
		for i, v := range values.Col(j) {
			rowSums[i] += math.Asinh(v)
		}
	}
	var plain, weighted float64
	for i, sum := range rowSums {
		plain += sum
		weighted += sum * math.Asinh(values.At(i, response))
	}
	return [2]float64{plain, weighted}
}
