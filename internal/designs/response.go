package designs

import (
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/numeric/stats"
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

func nonZero(v float64) bool { return v != 0 }

func (m *Model) compileCoefficients() error {
	c := m.coefficients
	source, err := oneOf("coefficients", c, "values", "matrix", "law")
	if err != nil {
		return err
	}
	count := c.Float("size") + float64(len(c.Rows("matrix"))) + float64(len(c.Floats("values")))*c.Float("repeat")
	positions := slices.Sorted(slices.Values(c.Ints("positions")))
	switch {
	case (source == "law") != c.Has("size"):
		return refuse("coefficients.size", "goes with law; give both or neither")
	case source != "values" && c.Int("repeat") != 1:
		return refuse("coefficients.repeat", "goes with values; remove it")
	case count > float64(m.P):
		return refuse("coefficients."+source, "gives %.0f coefficients but p = %d; give fewer or raise p", count, m.P)
	case c.Text("law") == "inverse-gram" && c.Int("size") >= m.N:
		return refuse("coefficients.size", "inverse-gram needs fewer coefficients than n = %d", m.N)
	case positions != nil && (positions[len(positions)-1] > m.P || len(positions) != int(count) || len(slices.Compact(positions)) != int(count)):
		return refuse("coefficients.positions", "needs %.0f different columns from 1 to %d, one per coefficient", count, m.P)
	}
	m.TrueSize = c.Int("size")
	for _, row := range m.givenRows() {
		if m.Responses = len(row); slices.ContainsFunc(row, nonZero) {
			m.TrueSize++
		}
	}
	if c.Float("scale") == 0 {
		m.TrueSize = 0
	}
	for k := 0; k < m.Responses && m.Responses > 1; k++ {
		m.ResponseNames = append(m.ResponseNames[:k], fmt.Sprint("y", k+1))
	}
	return nil
}

// drawTruth sets the replicate's true coefficients.
func (m *Model) drawTruth(r *Replicate, at random.Address) {
	c, rows := m.coefficients, m.givenRows()
	count := len(rows) + c.Int("size")
	columns := make([]int, count)
	for k := range columns {
		columns[k] = k
	}
	if c.Text("positions") == "random" {
		columns = at.Named("positions").Stream().Perm(m.P)[:count]
	}
	for k, position := range c.Ints("positions") {
		columns[k] = position - 1
	}
	if c.Has("law") {
		for _, value := range drawValues(c.Text("law"), at.Named("values"), linalg.Gather(r.X, columns)) {
			rows = append(rows, []float64{value})
		}
	}
	order := make(map[int][]float64, count)
	for k, j := range columns {
		order[j] = slices.Clone(rows[k])
		kernel.Scale(c.Float("scale"), order[j])
	}
	slices.Sort(columns)
	for _, j := range columns {
		if slices.ContainsFunc(order[j], nonZero) {
			r.Columns, r.Coefficients = append(r.Columns, j), append(r.Coefficients, order[j]...)
		}
	}
	r.Intercepts = slices.Repeat([]float64{c.Float("intercept")}, m.Responses)
}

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
		gram := linalg.Cross(x, x, 1/n)
		var factor linalg.Cholesky
		factor.Rebuild(x.Cols, 0, func(j int, dst []float64) { copy(dst, gram.Col(j)[j:]) })
		kernel.Scale(1/math.Sqrt(n), values)
		factor.Solve(values[:factor.Size()]) // past a dependent column, the draws stand as they are
	}
	return values
}

func (m *Model) compileNoise() error {
	source, err := oneOf("noise", m.noise, "sigma", "snr", "r2", "covariance", "precision")
	if err != nil {
		return err
	}
	df, err := degrees("noise", m.noise)
	relative := source == "snr" || source == "r2"
	m.HasSigma = relative || source == "sigma" && m.noise.Float("sigma") > 0
	switch {
	case err != nil:
		return err
	case relative && (m.Responses > 1 || m.TrueSize == 0):
		return refuse("noise."+source, "needs one response with a non-zero coefficient; give sigma instead")
	case relative && df > 0 && df <= 2:
		return refuse("noise.df", "t has no variance up to df = 2, so %s is undefined; give sigma instead", source)
	case source == "covariance" || source == "precision":
		return m.compileNoiseMatrix(source)
	case m.noise.Has("diagonal"):
		return refuse("noise.diagonal", "goes with covariance or precision; remove it")
	}
	return nil
}

func (m *Model) compileNoiseMatrix(key string) error {
	size, rows, diagonal := m.Responses, m.noise.Rows(key), m.noise.Floats("diagonal")
	if len(rows) != size || len(rows[0]) != size || diagonal != nil && len(diagonal) != size {
		return refuse("noise."+key, "must be %d by %d, as must any diagonal: a row and a column per response", size, size)
	}
	given := matrix.Dense{Rows: size, Cols: size, Data: slices.Concat(rows...)}
	for k := 0; k < len(given.Data) && diagonal != nil; k++ {
		i, j := k%size, k/size
		given.Data[k] *= math.Sqrt(diagonal[i] / rows[i][i] * (diagonal[j] / rows[j][j]))
	}
	lower, err := choleskyOf(given, "noise."+key)
	if err != nil {
		return err
	}
	var factor linalg.Cholesky
	factor.Rebuild(size, 0, func(j int, dst []float64) { copy(dst, given.Col(j)[j:]) })
	inverse := matrix.New(size, size) // L⁻¹
	for j := range size {
		inverse.Set(j, j, 1)
		factor.Forward(inverse.Col(j))
	}
	// Errors are Z A, so that their covariance is A'A.
	if m.noiseFactor, m.NoisePrecision = inverse, given; key == "covariance" {
		m.noiseFactor, m.NoisePrecision = linalg.Transpose(lower), linalg.Cross(inverse, inverse, 1)
	}
	return nil
}

// setNoiseLevel finds the multiplier of the standard noise, and the noise's standard deviation.
func (m *Model) setNoiseLevel(r *Replicate) {
	unit := 1.0 // the standard noise's deviation, where it has one
	if df := m.noise.Float("df"); df > 2 {
		unit = math.Sqrt(df / (df - 2))
	}
	r.noiseScale = 1
	if m.noise.Has("sigma") {
		r.noiseScale = m.noise.Float("sigma")
	} else if m.HasSigma {
		_, signal := stats.Mean(r.Predict(r.X.Col, m.N).Data)
		if m.HasCovariance && m.noise.Text("signal_variance") == "population" {
			signal = math.Sqrt(r.Variance(r.Columns, r.Coefficients))
		}
		snr := m.noise.Float("snr")
		if r2 := m.noise.Float("r2"); r2 > 0 {
			snr = r2 / (1 - r2)
		}
		r.noiseScale = signal / math.Sqrt(snr) / unit
	}
	if m.noise.Bool("divide_by_n") {
		r.noiseScale /= math.Sqrt(float64(m.N))
	}
	r.Sigma = r.noiseScale * unit
}

// respond draws the responses of some rows.
func (m *Model) respond(r *Replicate, column func(int) []float64, rows int, at random.Address) matrix.Dense {
	y := r.Predict(column, rows)
	if m.Binomial {
		for k := range y.Cols {
			stream := at.Numbered(k).Stream()
			for i, eta := range y.Col(k) {
				if y.Set(i, k, 0); stream.Float64() < 1/(1+math.Exp(-eta)) {
					y.Set(i, k, 1)
				}
			}
		}
		return y
	}
	noise := matrix.New(rows, y.Cols)
	for k := range y.Cols {
		standardDraws(noise.Col(k), at.Numbered(k), m.noise.Float("df"))
	}
	if m.noiseFactor.Data != nil {
		noise = linalg.Times(noise, m.noiseFactor)
	}
	kernel.Axpy(r.noiseScale, noise.Data, y.Data)
	return y
}
