package designs

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/numeric/stats"
	"simbench/matrix"
	"simbench/param"
)

// givenRows returns the coefficients that the scenario spells out, a row per covariate.
func (m *Model) givenRows() (rows [][]float64) {
	if m.coefficients.Has("matrix") {
		return m.coefficients.Rows("matrix")
	}
	for _, value := range slices.Repeat(m.coefficients.Floats("values"), m.coefficients.Int("repeat")) {
		rows = append(rows, []float64{value})
	}
	if c := m.coefficients; c.Text("law") == "linear" {
		for k := range c.Int("size") {
			rows = append(rows, []float64{stats.Spaced(c.Float("from"), c.Float("to"), k, c.Int("size"))})
		}
	}
	return rows
}

func hasNonZero(row []float64) bool {
	return slices.ContainsFunc(row, func(v float64) bool { return v != 0 })
}

// givenCount is the number of coefficients before any decay.
func (m *Model) givenCount() float64 {
	c := m.coefficients
	return c.Float("size") + float64(len(c.Rows("matrix"))) + float64(len(c.Floats("values")))*c.Float("repeat")
}

// decayCount is the number of coefficients that decay adds.
func (m *Model) decayCount() float64 {
	if !m.coefficients.Has("decay") {
		return 0
	}
	return cmp.Or(m.coefficients.Float("decay_size"), max(float64(m.P)-m.givenCount(), 0))
}

// checkCompanions refuses a key of [coefficients] that has no effect beside the others.
func checkCompanions(c param.Values, source string) error {
	law := c.Text("law")
	switch {
	case (source == "law") != c.Has("size"):
		return refuse("size", "goes with law; give both or neither")
	case source != "values" && c.Int("repeat") != 1:
		return refuse("repeat", "goes with values; remove it")
	case (law == "list") != c.Has("choices"):
		return refuse("choices", `goes with law = "list"; give both or neither`)
	case slices.Contains(c.Floats("choices"), 0):
		return refuse("choices", "a 0 would make the number of true columns vary; remove it, or use a script")
	case c.Has("from") != c.Has("to"):
		return refuse("law", "from and to go together; give both or neither")
	case law != "uniform" && law != "linear" && c.Has("from"):
		return refuse("law", "from and to go with the laws uniform and linear; choose one, or remove them")
	case law == "uniform" && c.Has("from") && c.Float("from") >= c.Float("to"):
		return refuse("from", "must be below to, which is %g", c.Float("to"))
	case law == "linear" && !c.Has("from"):
		return refuse("law", "linear needs from and to; add them")
	case c.Has("decay_size") && !c.Has("decay"):
		return refuse("decay_size", "goes with decay; give both or neither")
	}
	return nil
}

func (m *Model) checkCoefficients() error {
	c := m.coefficients
	source, err := oneOf("coefficients", c, "values", "matrix", "law")
	if err == nil {
		err = checkCompanions(c, source)
	}
	count, positions := m.givenCount()+m.decayCount(), c.Ints("positions")
	distinct := slices.Compact(slices.Sorted(slices.Values(positions)))
	switch {
	case err != nil:
		return err
	case count > float64(m.P):
		return refuse(source, "gives %.0f coefficients but p = %d; give fewer or raise p", count, m.P)
	case c.Text("law") == "inverse-gram" && c.Int("size") >= m.N:
		return refuse("size", "inverse-gram needs fewer coefficients than n = %d", m.N)
	case positions == nil:
		return nil
	case slices.Max(positions) > m.P || len(positions) != int(count) || len(distinct) != int(count):
		return refuse("positions", "needs %.0f different columns from 1 to %d, one per coefficient", count, m.P)
	}
	return nil
}

// decayed continues some rows, as far as decay asks. A value too small to be stored is 0.
func (m *Model) decayed(rows [][]float64) [][]float64 {
	const smallest = 1e-300
	for range int(m.decayCount()) {
		row := slices.Clone(rows[len(rows)-1])
		kernel.Scale(m.coefficients.Float("decay"), row)
		if floats.Norm(row, math.Inf(1)) < smallest {
			clear(row)
		}
		rows = append(rows, row)
	}
	return rows
}

func (m *Model) compileCoefficients() error {
	if err := m.checkCoefficients(); err != nil {
		return err
	}
	rows := m.givenRows()
	for range m.coefficients.Int("size") - len(rows) {
		rows = append(rows, []float64{1}) // in place of one that is drawn, and so not 0
	}
	if m.coefficients.Has("decay") && !hasNonZero(rows[len(rows)-1]) {
		return refuse("decay", "it continues from the last coefficient, which is 0; end on another, or remove decay")
	}
	for _, row := range m.decayed(rows) {
		m.Responses = len(row)
		if hasNonZero(row) && m.coefficients.Float("scale") != 0 {
			m.TrueSize++
		}
	}
	if m.Responses > 1 {
		m.ResponseNames = make([]string, m.Responses)
		for k := range m.ResponseNames {
			m.ResponseNames[k] = fmt.Sprint("y", k+1)
		}
	}
	return nil
}

// truePositions returns the column of each of so many coefficients.
func (m *Model) truePositions(count int, at random.Address) []int {
	if m.coefficients.Text("positions") == "random" {
		return at.Stream().Perm(m.P)[:count]
	}
	columns := linalg.Every(count)
	if m.coefficients.Text("positions") == "spaced" {
		for k := range columns {
			columns[k] = int(math.RoundToEven(1+float64(k*(m.P-1))/float64(max(count-1, 1)))) - 1
		}
	}
	for k, position := range m.coefficients.Ints("positions") {
		columns[k] = position - 1
	}
	return columns
}

func (r *Replicate) drawTruth(at random.Address) {
	c, rows := r.Model.coefficients, r.Model.givenRows()
	given := int(r.Model.givenCount())
	columns := r.Model.truePositions(given+int(r.Model.decayCount()), at.Named("positions"))
	if rows == nil {
		for _, value := range drawValues(c, at.Named("values"), linalg.Gather(r.X, columns[:given])) {
			rows = append(rows, []float64{value})
		}
	}
	rows = r.Model.decayed(rows)
	signs := at.Named("signs").Stream()
	byColumn := make(map[int][]float64, len(columns))
	for k, j := range columns {
		byColumn[j] = slices.Clone(rows[k])
		sign := 1
		switch c.Text("signs") {
		case "random":
			sign = 2*signs.IntN(2) - 1
		case "alternating":
			sign = 1 - 2*(k%2)
		}
		kernel.Scale(float64(sign)*c.Float("scale"), byColumn[j])
	}
	slices.Sort(columns)
	for _, j := range columns {
		if hasNonZero(byColumn[j]) {
			r.Columns = append(r.Columns, j)
			r.Coefficients = append(r.Coefficients, byColumn[j]...)
		}
	}
	r.Intercepts = slices.Repeat([]float64{c.Float("intercept")}, r.Model.Responses)
}

// drawValues draws one coefficient for each of the given columns.
func drawValues(c param.Values, at random.Address, x matrix.Dense) []float64 {
	law, choices := c.Text("law"), c.Floats("choices")
	from, to := -1.0, 1.0
	if c.Has("from") {
		from, to = c.Float("from"), c.Float("to")
	}
	values, stream := make([]float64, x.Cols), at.Stream()
	for k := range values {
		switch law {
		case "uniform":
			values[k] = (to-from)*stream.Float64() + from
		case "list":
			values[k] = choices[stream.IntN(len(choices))]
		case "signs":
			values[k] = float64(2*stream.IntN(2) - 1)
		default:
			values[k] = stream.NormFloat64()
		}
	}
	if law == "inverse-gram" {
		n := float64(x.Rows)
		factor := factorOf(linalg.Cross(x, x, 1/n))
		kernel.Scale(1/math.Sqrt(n), values)
		factor.Solve(values[:factor.Size()]) // past a dependent column, the draws stand as they are
	}
	return values
}

func factorOf(a matrix.Dense) *linalg.Cholesky {
	var factor linalg.Cholesky
	factor.Rebuild(a.Cols, 0, func(j int, dst []float64) { copy(dst, a.Col(j)[j:]) })
	return &factor
}
