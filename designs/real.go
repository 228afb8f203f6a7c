// Real covariates: every replicate splits the rows of a data set at random.

package designs

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"simbench/internal/files/datasets"
	"simbench/internal/files/tabular"
	"simbench/internal/numeric/likelihood"
	"simbench/internal/numeric/random"
	"simbench/internal/text/words"
	"simbench/param"
)

var realParams = slices.Concat([]param.Spec{
	{Name: "name", Kind: param.Text, Help: "a data set that `simbench data` lists"},
	{Name: "file", Kind: param.File, Help: "or a file: text, .rds, .RData, .xlsx or .parquet"},
	{Name: "response", Kind: param.Texts, Help: "the response columns, for cox the time and then the status; " +
		"if absent, a named data set's own, " +
		"and none in a file whose response is simulated"},
	{Name: "event", Kind: param.Text,
		Help: "the class of a two-level response to code as 1; the larger number or the later word if absent"},
	{Name: "transpose", Kind: param.Bool, Default: "false", Help: "the file has a row for each variable"},
	{Name: "support", Kind: param.Columns,
		Help: "the covariates that its own response truly depends on, for fp, fn and their like; numbers count covariates"},
	{Name: "exclude", Kind: param.Texts, Help: "columns to leave out"},
	{Name: "only_rows", Kind: param.Text, Help: "a 0/1 column that marks the rows to use; it is no covariate"},
	{Name: "standardize", Kind: param.Text, Default: "none", Choices: []string{"none", "covariates", "response", "all"},
		Help: "give these mean 0 and standard deviation 1 over all rows, before any split"},
	{Name: "products", Kind: param.Bool, Default: "false", Help: "add the product of every two covariates"},
	{Name: "min_mean_correlation", Kind: param.Float, Range: "(0, 1)",
		Help: "keep covariates whose mean |correlation| with the others is above this, over all rows"},
	{Name: "min_response_correlation", Kind: param.Float, Range: "(0, 1)",
		Help: "keep covariates whose |correlation| with the response is at least this, over all rows"},
	{Name: "drop_rows", Kind: param.Bool, Default: "false", Help: "leave out rows that are ragged or lack a number"},
	{Name: "drop_columns", Kind: param.Bool, Default: "false",
		Help: "leave out columns that lack numbers or repeat a name"},
}, readingParams)

func init() {
	Register(Design{
		Name: "data", Summary: "rows of a real data set, with its own response unless [coefficients] is given",
		Revision: 1, Params: realParams, reads: dataFile, columns: onDemand,
	})
}

func (m *Model) compileReal(env *Environment) (content string, err error) {
	if m.design.Has("df") {
		return "", refuse("distribution", "real covariates have their own distribution; remove the key")
	}
	m.real, err = env.realData(m.design, m.Simulated, m.Family)
	if err != nil {
		return "", err
	}
	rows, columns := m.real.x.Rows, m.real.x.Cols
	heldOut := min(m.Validation, rows) + min(m.Test, rows)
	m.N = cmp.Or(m.N, max(rows-heldOut, 3))
	m.P = cmp.Or(m.P, columns)
	switch {
	case m.N > rows-heldOut:
		return "", refuse("data.n", "%d training, %d validation and %d test rows exceed the %d of the data; "+
			"ask for fewer", m.N, m.Validation, m.Test, rows)
	case m.P > columns:
		return "", refuse("data.p", "the data have only %s; lower p or remove it", words.Count(columns, "covariate"))
	case m.P == columns:
		m.Names = m.real.names
	}
	if err := m.compileSupport(); err != nil {
		return "", err
	}
	if m.Simulated {
		return m.real.content, nil
	}
	m.Responses, m.ResponseNames = likelihood.Family(m.Family).Responses(m.real.y.Cols), m.real.responseNames
	err = m.Family.check(m.real.y)
	standardized := m.design.Text("standardize")
	switch {
	case err != nil && (standardized == "response" || standardized == "all"):
		return "", refuse("data.family", "a %s response must stay as it is; do not standardize %s",
			m.Family, m.ResponseNames[0])
	case err != nil:
		return "", refuse("response", "%v", err)
	}
	return m.real.content, nil
}

// compileSupport finds the true columns that a data set declares.
func (m *Model) compileSupport() error {
	switch {
	case !m.design.Has("support"):
		return nil
	case m.Simulated:
		return refuse("support", "conflicts with [coefficients], which gives the truth; keep one of them")
	case m.Names == nil:
		return refuse("support", "a random subset of the columns could lose true ones; remove p under [data]")
	}
	for _, name := range m.design.Texts("support") {
		j, err := tabular.Find(m.Names, name)
		number, _ := strconv.Atoi(name)
		switch {
		case err == nil && number >= 1 && number <= m.P && j != number-1:
			return refuse("support", "%s is one covariate's name and another's number; rename the column", name)
		case err != nil && (number < 1 || number > m.P):
			return refuse("support", "among the %d covariates, %v", m.P, err)
		case err != nil:
			j = number - 1
		}
		if slices.Contains(m.support, j) {
			return refuse("support", "%s is listed twice; remove one", name)
		}
		m.support = append(m.support, j)
	}
	slices.Sort(m.support)
	m.HasSupport, m.TrueSize = true, len(m.support)
	return nil
}

// realData reads and prepares a data set, once for all the cells that ask for the same.
func (env *Environment) realData(design param.Values, simulated bool, family Family) (*realData, error) {
	key := realKey{design.String(), simulated, family}
	if data := env.real[key]; data != nil {
		return data, nil
	}
	if family == Cox && !simulated && design.Has("min_response_correlation") {
		return nil, refuse("min_response_correlation", "censored times have no such correlation; set screen on the methods")
	}
	data, err := env.readReal(design, simulated)
	if err != nil {
		return nil, err
	}
	if simulated {
		family = Gaussian // the data's own response is not used
	}
	for k, name := range data.responseNames {
		wanted := tabular.ResponseOf(likelihood.Family(family), k, design.Text("event"))
		classes, err := data.table.Code(name, data.y.Col(k), wanted)
		if err != nil {
			return nil, refuse("response", "%v", err)
		}
		env.notify(classes.Note(name))
	}
	if err := data.prepare(design, env.bounds()); err != nil {
		return nil, err
	}
	if env.real == nil {
		env.real = map[realKey]*realData{}
	}
	env.real[key] = data
	return data, nil
}

func (env *Environment) readReal(design param.Values, simulated bool) (*realData, error) {
	if _, err := oneOf("design", design, "name", "file"); err != nil {
		return nil, err
	}
	options := readingOptions(design, tabular.ScenarioData)
	options.DropRows, options.DropColumns = design.Bool("drop_rows"), design.Bool("drop_columns")
	options.Responses, options.Transpose = design.Texts("response"), design.Bool("transpose")
	roles := roles{responses: design.Texts("response"), marker: design.Text("only_rows")}
	if design.Has("name") {
		return env.readNamed(design.Text("name"), options, roles, design.Texts("exclude"))
	}
	options.Exclude = design.Texts("exclude")
	table, err := env.read(datasets.Description{}, design.Text("file"), options)
	switch {
	case err != nil:
		return nil, err
	case roles.responses == nil && !simulated:
		return nil, refuse("response", "missing; name the response column, or simulate one with [coefficients]")
	}
	return roles.carve(table)
}

// readNamed reads a public data set whole, so that it can be checked, and leaves columns out afterwards.
func (env *Environment) readNamed(name string, options tabular.Options, r roles, leftOut []string) (*realData, error) {
	path, err := datasets.Locate(name, env.DataDir)
	if err != nil {
		return nil, errors.Join(refuse("design.name", "%v", err), err)
	}
	description := datasets.Describe(name)
	options.Header = cmp.Or(options.Header, "yes")
	if description.Rows == 0 {
		options.Exclude, leftOut = leftOut, nil // there is nothing to check, and their gaps must cost no rows
	}
	table, err := env.read(description, path, options)
	if err != nil {
		return nil, err
	}
	if r.responses == nil {
		r.responses = []string{cmp.Or(description.Response, table.Names[0])}
	}
	r.leftOut = leftOut
	return r.carve(table)
}

// dealRows splits the data set at random. The test rows come from the far end of the shuffle,
// so that they do not depend on the number of validation rows.
func (m *Model) dealRows(design random.Address, train, validation, test *part) {
	data := m.real
	columns := design.Named("columns").Stream().Perm(data.x.Cols)[:m.P]
	slices.Sort(columns)
	column := func(j int) []float64 { return data.x.Col(columns[j]) }
	order := design.Named("rows").Stream().Perm(data.x.Rows)
	slices.Sort(order[:m.N])
	train.take(order[:m.N], column, data.y)
	validation.take(order[m.N:m.N+validation.rows], column, data.y)
	test.take(order[len(order)-m.Test:], column, data.y)
}
