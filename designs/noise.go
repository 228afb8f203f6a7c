package designs

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/numeric/stats"
	"simbench/matrix"
)

func (m *Model) compileNoise() error {
	source, err := oneOf("noise", m.noise, "sigma", "snr", "r2", "covariance", "precision")
	if err != nil {
		return err
	}
	if err := cmp.Or(checkDegrees(m.noise), m.checkNoiseLaw()); err != nil {
		return err
	}
	relative := source == "snr" || source == "r2"
	varies := m.noise.Has("scale_link")
	m.HasSigma = (relative || m.noise.Float("sigma") > 0) && !varies
	m.HeavyNoise = !noiseLawOf(m.noise).hasVariance()
	switch {
	case relative && (m.Responses > 1 || m.TrueSize == 0):
		return refuse(source, "needs one response with a non-zero coefficient; give sigma instead")
	case relative && m.HeavyNoise:
		return refuse(source, "Cauchy outliers, and t up to df = 2, have no variance; give sigma instead")
	case varies && source != "sigma":
		return refuse("scale_link", "heteroscedastic noise has no one level for %s to set; give sigma instead", source)
	case source == "covariance" || source == "precision":
		return m.compileNoiseMatrix(source)
	case m.noise.Has("diagonal"):
		return refuse("diagonal", "goes with covariance or precision; remove it")
	}
	return nil
}

// noiseMatrix returns the matrix that a key gives, rescaled to the diagonal if there is one.
func (m *Model) noiseMatrix(key string) (matrix.Dense, error) {
	size, rows, diagonal := m.Responses, m.noise.Rows(key), m.noise.Floats("diagonal")
	if len(rows) != size || len(rows[0]) != size || diagonal != nil && len(diagonal) != size {
		return matrix.Dense{}, refuse(key,
			"must be %d by %d, as must any diagonal: a row and a column per response", size, size)
	}
	given := matrix.Dense{Rows: size, Cols: size, Data: slices.Concat(rows...)}
	for j := range diagonal {
		for i := range diagonal {
			given.Col(j)[i] *= math.Sqrt(diagonal[i] / rows[i][i] * (diagonal[j] / rows[j][j]))
		}
	}
	return given, nil
}

// compileNoiseMatrix finds the A for which the errors ZA have the covariance, A'A, or the precision that is given.
func (m *Model) compileNoiseMatrix(key string) error {
	given, err := m.noiseMatrix(key)
	if err != nil {
		return err
	}
	lower, err := choleskyOf(given, key)
	if err != nil {
		return err
	}
	factor := factorOf(given)
	inverse := matrix.New(given.Rows, given.Rows) // L⁻¹
	for j := range inverse.Cols {
		inverse.Set(j, j, 1)
		factor.Forward(inverse.Col(j))
	}
	if key == "covariance" {
		m.noiseFactor, m.NoisePrecision = linalg.Transpose(lower), linalg.Cross(inverse, inverse, 1)
	} else {
		m.noiseFactor, m.NoisePrecision = inverse, given
	}
	return nil
}

// setNoiseLevel finds the multiplier of the standard noise, and the noise's standard deviation.
func (r *Replicate) setNoiseLevel() error {
	noise := r.Model.noise
	unit := noiseLawOf(noise).deviation()
	switch {
	case noise.Has("sigma"):
		r.noiseScale = noise.Float("sigma")
	case r.Model.HasSigma:
		snr := noise.Float("snr")
		if r2 := noise.Float("r2"); r2 > 0 {
			snr = r2 / (1 - r2)
		}
		r.noiseScale = r.signalDeviation() / math.Sqrt(snr) / unit
	default:
		r.noiseScale = 1
	}
	if relative := r.Model.HasSigma && !noise.Has("sigma"); relative && len(r.Columns) > 0 && !(r.noiseScale > 0) {
		return errors.New("the signal has no variance, so snr and r2 set no noise level; give sigma")
	}
	if noise.Bool("divide_by_n") {
		r.noiseScale /= math.Sqrt(float64(r.Model.N))
	}
	r.Sigma = r.noiseScale * unit
	if r.Model.Family != Gaussian || !r.Model.Simulated {
		r.Sigma = math.NaN()
	}
	return nil
}

// signalDeviation is the standard deviation of x'β.
func (r *Replicate) signalDeviation() float64 {
	if r.Model.HasCovariance && r.Model.noise.Text("signal_variance") == "population" {
		return math.Sqrt(r.Variance(r.Columns, r.Coefficients))
	}
	_, deviation := stats.Mean(r.Predict(r.X.Col, r.X.Rows).Data)
	return deviation
}

func (r *Replicate) addNoise(y matrix.Dense, column func(j int) []float64, at random.Address) {
	noise := matrix.New(y.Rows, y.Cols)
	factors := r.Model.noiseFactors(column, y.Rows)
	for k := range y.Cols {
		noiseLawOf(r.Model.noise).draw(noise.Col(k), at.Numbered(k))
		if factors != nil {
			kernel.Multiply(noise.Col(k), factors)
		}
	}
	if r.Model.noiseFactor.Data != nil {
		noise = linalg.Times(noise, r.Model.noiseFactor)
	}
	kernel.Axpy(r.noiseScale, noise.Data, y.Data)
}
