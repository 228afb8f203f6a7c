package designs

import (
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
)

// givenRows returns the coefficients that the scenario spells out, a row per covariate.
func (m *Model) givenRows() (rows [][]float64) {
	if m.coefficients.Has("matrix") {
		return m.coefficients.Rows("matrix")
	}
	for _, value := range slices.Repeat(m.coefficients.Floats("values"), m.coefficients.Int("repeat")) {
		rows = append(rows, []float64{value})
	}
	return rows
}

func hasNonZero(row []float64) bool {
	return slices.ContainsFunc(row, func(v float64) bool { return v != 0 })
}

func (m *Model) checkCoefficients() error {
	c := m.coefficients
	source, err := oneOf("coefficients", c, "values", "matrix", "law")
	if err != nil {
		return err
	}
	count := c.Float("size") + float64(len(c.Rows("matrix"))) + float64(len(c.Floats("values")))*c.Float("repeat")
	positions := c.Ints("positions")
	distinct := slices.Compact(slices.Sorted(slices.Values(positions)))
	switch {
	case (source == "law") != c.Has("size"):
		return refuse("size", "goes with law; give both or neither")
	case source != "values" && c.Int("repeat") != 1:
		return refuse("repeat", "goes with values; remove it")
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

func (m *Model) compileCoefficients() error {
	if err := m.checkCoefficients(); err != nil {
		return err
	}
	m.TrueSize = m.coefficients.Int("size")
	for _, row := range m.givenRows() {
		m.Responses = len(row)
		if hasNonZero(row) {
			m.TrueSize++
		}
	}
	if m.coefficients.Float("scale") == 0 {
		m.TrueSize = 0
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
	for k, position := range m.coefficients.Ints("positions") {
		columns[k] = position - 1
	}
	return columns
}

func (r *Replicate) drawTruth(at random.Address) {
	c, rows := r.Model.coefficients, r.Model.givenRows()
	columns := r.Model.truePositions(len(rows)+c.Int("size"), at.Named("positions"))
	if c.Has("law") {
		for _, value := range drawValues(c.Text("law"), at.Named("values"), linalg.Gather(r.X, columns)) {
			rows = append(rows, []float64{value})
		}
	}
	byColumn := make(map[int][]float64, len(columns))
	for k, j := range columns {
		byColumn[j] = slices.Clone(rows[k])
		kernel.Scale(c.Float("scale"), byColumn[j])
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
func drawValues(law string, at random.Address, x matrix.Dense) []float64 {
	values, stream := make([]float64, x.Cols), at.Stream()
	for k := range values {
		switch law {
		case "uniform":
			values[k] = 2*stream.Float64() - 1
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
