package designs

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"simbench/internal/files/datasets"
	"simbench/internal/files/tabular"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/param"
)

var readingParams = []param.Spec{
	{Name: "decimal", Kind: param.Text, Choices: []string{"point", "comma"}, Help: "the file's decimal mark; detected if absent"},
	{Name: "encoding", Kind: param.Text, Help: "the file's encoding; detected if absent"},
}

var realParams = slices.Concat([]param.Spec{
	{Name: "name", Kind: param.Text, Help: "a data set that `simbench data` lists"},
	{Name: "file", Kind: param.File, Help: "or a CSV file"},
	{Name: "response", Kind: param.Texts, Help: "the response columns; if absent, a named data set's own, and none in a file whose response is simulated"},
	{Name: "exclude", Kind: param.Texts, Help: "columns to leave out"},
	{Name: "only_rows", Kind: param.Text, Help: "a 0/1 column that marks the rows to use; it is no covariate"},
	{Name: "standardize", Kind: param.Text, Default: "none", Choices: []string{"none", "covariates", "response", "all"},
		Help: "give these mean 0 and standard deviation 1 over all rows, before any split"},
	{Name: "products", Kind: param.Bool, Default: "false", Help: "add the product of every two covariates"},
	{Name: "min_mean_correlation", Kind: param.Float, Range: "(0, 1)", Help: "keep covariates whose mean |correlation| with the others is above this, over all rows"},
	{Name: "min_response_correlation", Kind: param.Float, Range: "(0, 1)", Help: "keep covariates whose |correlation| with the response is at least this, over all rows"},
	{Name: "drop_rows", Kind: param.Bool, Default: "false", Help: "leave out rows that are ragged or lack a number"},
	{Name: "drop_columns", Kind: param.Bool, Default: "false", Help: "leave out columns that lack numbers or repeat a name"},
}, readingParams)

// realData is a data set after the preparation that all replicates share.
type realData struct {
	x, y                 matrix.Dense
	names, responseNames []string
	digest               string
}

func digest(matrices ...matrix.Dense) string {
	hash := sha256.New()
	for _, a := range matrices {
		_ = binary.Write(hash, binary.LittleEndian, a.Data) // a hash does not fail
	}
	return fmt.Sprintf("content=%x", hash.Sum(nil)[:12])
}

func (env *Environment) read(d datasets.Description, path string, options tabular.Options) (*tabular.Table, error) {
	key := fmt.Sprint(d.Name, path, options)
	if env.tables[key] == nil {
		table, err := d.Read(path, options, env.Limits)
		if err != nil {
			return nil, refuse("design.file", "%v", err)
		}
		if env.tables == nil {
			env.tables, env.real = map[string]*tabular.Table{}, map[string]*realData{}
		}
		env.tables[key], env.Notes = table, append(env.Notes, table.Notes...)
	}
	return env.tables[key], nil
}

func (env *Environment) readMatrix(design param.Values) (matrix.Dense, string, error) {
	table, err := env.read(datasets.Description{}, design.Text("file"),
		tabular.Options{Headerless: true, Decimal: design.Text("decimal"), Encoding: design.Text("encoding")})
	if err != nil {
		return matrix.Dense{}, "", err
	}
	return table.Values, digest(table.Values), nil
}

func (m *Model) compileReal(env *Environment) (content string, err error) {
	if m.design.Has("df") {
		return "", refuse("design.distribution", "real covariates have their own distribution; remove the key")
	}
	key := fmt.Sprint(m.design, m.Simulated)
	if m.real = env.real[key]; m.real == nil {
		if m.real, err = loadReal(m.design, m.Simulated, env); err != nil {
			return "", err
		}
		env.real[key] = m.real
	}
	rows, columns := m.real.x.Rows, m.real.x.Cols
	m.N, m.P = cmp.Or(m.N, max(rows-m.Validation-m.Test, 3)), cmp.Or(m.P, columns)
	switch {
	case m.N+m.Validation+m.Test > rows:
		return "", refuse("data.n", "%d training, %d validation and %d test rows exceed the %d of the data; ask for fewer", m.N, m.Validation, m.Test, rows)
	case m.P > columns:
		return "", refuse("data.p", "the data have only %d covariates; lower p or remove it", columns)
	case m.P == columns:
		m.Names = m.real.names
	}
	if !m.Simulated {
		m.Responses, m.ResponseNames = m.real.y.Cols, m.real.responseNames
		if m.Binomial && slices.ContainsFunc(m.real.y.Data, func(v float64) bool { return v != 0 && v != 1 }) {
			return "", refuse("data.family", "a binomial response must be 0 or 1; recode %s, and do not standardize it", m.ResponseNames[0])
		}
	}
	return m.real.digest, nil
}

func loadReal(design param.Values, simulated bool, env *Environment) (*realData, error) {
	source, err := oneOf("design", design, "name", "file")
	if err != nil {
		return nil, err
	}
	path, description, responses := design.Text("file"), datasets.Describe(design.Text("name")), design.Texts("response")
	options := tabular.Options{DropRows: design.Bool("drop_rows"), DropColumns: design.Bool("drop_columns"),
		Decimal: design.Text("decimal"), Encoding: design.Text("encoding"), Exclude: design.Texts("exclude")}
	var leftOut []string
	if source == "name" {
		if path, err = datasets.Locate(description.Name, env.DataFolder); err != nil {
			return nil, errors.Join(refuse("design.name", "%v", err), err)
		}
		leftOut, options.Exclude = options.Exclude, nil // a known data set is checked whole
	}
	table, err := env.read(description, path, options)
	switch {
	case err != nil:
		return nil, err
	case responses == nil && source == "name":
		responses = []string{cmp.Or(description.Response, table.Names[0])}
	case responses == nil && !simulated:
		return nil, refuse("design.response", "missing; name the response column, or simulate one with [coefficients]")
	}
	data, err := carve(table, responses, leftOut, design.Text("only_rows"))
	if err != nil {
		return nil, err
	}
	return data, data.prepare(design, env)
}

// carve separates the responses from the covariates, on the rows that the marker column selects.
func carve(table *tabular.Table, responses, leftOut []string, marker string) (*realData, error) {
	data, taken := &realData{}, make([]bool, len(table.Names))
	take := func(key, name string) (int, error) {
		j, err := tabular.Find(table.Names, name)
		if err != nil {
			return 0, refuse("design."+key, "%v", err)
		}
		taken[j] = true
		return j, nil
	}
	marks := slices.Repeat([]float64{1}, table.Values.Rows)
	if marker != "" {
		j, err := take("only_rows", marker)
		if err != nil {
			return nil, err
		}
		marks = table.Values.Col(j)
	}
	add := func(a *matrix.Dense, j int) {
		for i, v := range table.Values.Col(j) {
			if marks[i] != 0 {
				a.Data = append(a.Data, v)
			}
		}
		a.Cols++
		a.Rows = len(a.Data) / a.Cols
	}
	for _, name := range leftOut {
		if _, err := take("exclude", name); err != nil {
			return nil, err
		}
	}
	for _, name := range responses {
		j, err := take("response", name)
		if err != nil {
			return nil, err
		}
		add(&data.y, j)
		data.responseNames = append(data.responseNames, table.Names[j])
	}
	for j, name := range table.Names {
		if !taken[j] {
			add(&data.x, j)
			data.names = append(data.names, name)
		}
	}
	if data.x.Rows < 3 {
		return nil, refuse("design.kind", "the data need a covariate and at least 3 rows; check response, exclude and only_rows")
	}
	return data, nil
}

func (d *realData) prepare(design param.Values, env *Environment) error {
	if design.Has("min_mean_correlation") || design.Has("min_response_correlation") {
		if d.prescreen(design.Float("min_mean_correlation"), design.Float("min_response_correlation")); d.x.Cols == 0 {
			return refuse("design.min_response_correlation", "no covariate passes the screening; lower its thresholds")
		}
	}
	if p := d.x.Cols; design.Bool("products") {
		if err := env.Limits.CheckMemory("the table of products", 16*float64(d.x.Rows)*float64(p)*float64(p)); err != nil {
			return refuse("design.products", "%v", err)
		}
		for j := range p {
			for k := j + 1; k < p; k++ {
				for i := range d.x.Rows {
					d.x.Data = append(d.x.Data, d.x.At(i, j)*d.x.At(i, k))
				}
				d.x.Cols, d.names = d.x.Cols+1, append(d.names, d.names[j]+":"+d.names[k])
			}
		}
	}
	d.digest = digest(d.x, d.y) // before arithmetic whose last bits may vary between processors
	for which, a := range map[string]matrix.Dense{"covariates": d.x, "response": d.y} {
		if chosen := design.Text("standardize"); chosen == which || chosen == "all" {
			kernel.Affine(a.Data, linalg.Standardized(a).Data, 0, math.Sqrt(float64(a.Rows-1)/float64(a.Rows)))
		}
	}
	return nil
}

func (d *realData) prescreen(leastMean, leastWithResponse float64) {
	n, z, y := float64(d.x.Rows), linalg.Standardized(d.x), linalg.Standardized(d.y)
	var kept []int
	var names []string
	products, sizes := make([]float64, z.Cols), []float64(nil)
	for j := range z.Cols {
		if y.Cols > 0 && math.Abs(kernel.Dot(z.Col(j), y.Col(0)))/n < leastWithResponse {
			continue
		}
		kernel.MulT(products, z, z.Col(j))
		products[j] = 0
		if sizes = kernel.Collect(sizes[:0], products, 0); kernel.Sum(sizes)/n >= leastMean*float64(z.Cols-1) {
			kept, names = append(kept, j), append(names, d.names[j])
		}
	}
	d.x, d.names = linalg.Gather(d.x, kept), names
}
