package designs

import (
	"cmp"
	"math"
	"slices"

	"simbench/internal/files/tabular"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/system/limits"
	"simbench/matrix"
	"simbench/param"
)

// realData is a data set after the preparation that all replicates share.
type realData struct {
	x, y                 matrix.Dense
	names, responseNames []string
	content              string
	table                *tabular.Table // that it was carved from
}

// roles names the columns of a table that are no covariates.
type roles struct {
	responses, leftOut []string
	marker             string // of the rows to use
}

func findColumns(table *tabular.Table, key string, names ...string) (columns []int, err error) {
	for _, name := range names {
		j, err := tabular.Find(table.Names, name)
		if err != nil {
			return nil, refuse(key, "%v", err)
		}
		columns = append(columns, j)
	}
	return columns, nil
}

// carve separates the responses from the covariates, on the rows that the marker column selects.
func (r roles) carve(table *tabular.Table) (*realData, error) {
	rows := linalg.Every(table.Values.Rows)
	var marker []int
	var markerErr error
	if r.marker != "" {
		marker, markerErr = findColumns(table, "only_rows", r.marker)
	}
	leftOut, leftOutErr := findColumns(table, "exclude", r.leftOut...)
	responses, responseErr := findColumns(table, "response", r.responses...)
	if err := cmp.Or(markerErr, leftOutErr, responseErr); err != nil {
		return nil, err
	}
	if marker != nil {
		rows = slices.DeleteFunc(rows, func(i int) bool { return table.Values.At(i, marker[0]) == 0 })
	}
	taken := slices.Concat(marker, leftOut, responses)
	covariates := slices.DeleteFunc(linalg.Every(len(table.Names)), func(j int) bool { return slices.Contains(taken, j) })
	if len(covariates) == 0 || len(rows) < 3 {
		return nil, refuse("kind", "the data need a covariate and at least 3 rows; check response, exclude and only_rows")
	}
	data := &realData{table: table}
	data.x, data.names = subTable(table, rows, covariates)
	data.y, data.responseNames = subTable(table, rows, responses)
	return data, nil
}

func subTable(table *tabular.Table, rows, columns []int) (values matrix.Dense, names []string) {
	values = matrix.New(len(rows), len(columns))
	for k, j := range columns {
		linalg.Pick(values.Col(k), table.Values.Col(j), rows)
		names = append(names, table.Names[j])
	}
	return values, names
}

// prepare screens the covariates, adds their products and standardises, as far as the keys ask.
func (d *realData) prepare(design param.Values, bounds limits.Limits) error {
	if design.Has("min_mean_correlation") || design.Has("min_response_correlation") {
		d.prescreen(design.Float("min_mean_correlation"), design.Float("min_response_correlation"))
		if d.x.Cols == 0 {
			return refuse("min_response_correlation", "no covariate passes the screening; lower its thresholds")
		}
	}
	if design.Bool("products") {
		n, p := float64(d.x.Rows), float64(d.x.Cols)
		if err := bounds.CheckMemory("the table of products", 16*n*p*p); err != nil {
			return refuse("products", "%v", err)
		}
		d.addProducts()
	}
	d.content = contentOf(d.x, d.y) // before arithmetic whose last bits may vary between processors
	which := design.Text("standardize")
	if which == "covariates" || which == "all" {
		standardize(d.x)
	}
	if which == "response" || which == "all" {
		standardize(d.y)
	}
	return nil
}

// standardize gives each column mean 0 and standard deviation 1, with divisor n - 1.
func standardize(a matrix.Dense) {
	n := float64(a.Rows)
	kernel.Affine(a.Data, linalg.Standardized(a).Data, 0, math.Sqrt((n-1)/n))
}

func (d *realData) addProducts() {
	p := d.x.Cols
	for j := range p {
		for k := j + 1; k < p; k++ {
			for i := range d.x.Rows {
				d.x.Data = append(d.x.Data, d.x.At(i, j)*d.x.At(i, k))
			}
			d.x.Cols++
			d.names = append(d.names, d.names[j]+":"+d.names[k])
		}
	}
}

// prescreen keeps the covariates whose mean |correlation| with the others, and |correlation| with the response,
// reach these thresholds.
func (d *realData) prescreen(leastMean, leastWithResponse float64) {
	n := float64(d.x.Rows)
	z, y := linalg.Standardized(d.x), linalg.Standardized(d.y)
	var kept []int
	var names []string
	var sizes []float64
	products := make([]float64, z.Cols)
	for j := range z.Cols {
		if y.Cols > 0 && math.Abs(kernel.Dot(z.Col(j), y.Col(0)))/n < leastWithResponse {
			continue
		}
		kernel.MulT(products, z, z.Col(j))
		products[j] = 0
		sizes = kernel.Collect(sizes[:0], products, 0)
		if kernel.Sum(sizes)/n >= leastMean*float64(z.Cols-1) {
			kept = append(kept, j)
			names = append(names, d.names[j])
		}
	}
	d.x, d.names = linalg.Gather(d.x, kept), names
}
