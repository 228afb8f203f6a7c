package designs

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/random"
	"simbench/param"
)

// noiseLaw is that of the standard noise: normal, t or Laplace, of which a share may be replaced by outliers.
type noiseLaw struct {
	df      float64 // of t, or 0
	laplace bool

	share, scale float64 // of the outliers
	cauchy       bool    // they are, and not normal
}

func noiseLawOf(noise param.Values) noiseLaw {
	return noiseLaw{
		df: noise.Float("df"), laplace: noise.Text("distribution") == "laplace",
		share: noise.Float("contamination"), scale: noise.Float("contamination_scale"),
		cauchy: noise.Text("contamination_law") == "cauchy",
	}
}

func (l noiseLaw) hasVariance() bool { return (l.df == 0 || l.df > 2) && !l.cauchy }

// deviation is the standard deviation, or 1 where there is none.
func (l noiseLaw) deviation() float64 {
	variance := tVariance(l.df)
	if l.laplace {
		variance = 2
	}
	if !l.hasVariance() {
		return 1
	}
	return math.Sqrt((1-l.share)*variance + l.share*l.scale*l.scale)
}

func (l noiseLaw) draw(dst []float64, at random.Address) {
	standardDraws(dst, at, l.df)
	if l.laplace {
		for i, z := range dst { // the same quantile, so that cells which differ in the law share their noise
			dst[i] = math.Copysign(-math.Log(2*distuv.UnitNormal.CDF(-math.Abs(z))), z)
		}
	}
	if l.share == 0 {
		return
	}
	stream := at.Named("outliers").Stream()
	for i := range dst {
		isOutlier, outlier := stream.Float64() < l.share, stream.NormFloat64()
		if l.cauchy {
			outlier /= stream.NormFloat64()
		}
		if isOutlier {
			dst[i] = l.scale * outlier
		}
	}
}

// links turn a + x'γ into the factor of a row's noise.
var links = map[string]func(float64) float64{
	"identity":   func(v float64) float64 { return v },
	"abs":        math.Abs,
	"exp":        math.Exp,
	"normal-cdf": distuv.UnitNormal.CDF,
}

// checkNoiseLaw refuses keys of the noise's law that lack their companions.
func (m *Model) checkNoiseLaw() error {
	noise := m.noise
	for _, pair := range [][2]string{
		{"contamination", "contamination_scale"}, {"contamination_scale", "contamination"},
		{"contamination_law", "contamination"},
		{"scale_link", "scale_columns"}, {"scale_columns", "scale_link"},
		{"scale_values", "scale_link"}, {"scale_intercept", "scale_link"},
	} {
		if noise.Changed()[pair[0]] != "" && !noise.Has(pair[1]) {
			return refuse(pair[0], "goes with %s; give both or neither", pair[1])
		}
	}
	if values := noise.Floats("scale_values"); len(values) != 1 && len(values) != len(noise.Ints("scale_columns")) {
		return refuse("scale_values", "needs one value, or one for each of scale_columns")
	}
	_, err := columnSet(noise, "scale_columns", m.P)
	return err
}

// noiseFactors returns link(a + x'γ) for some rows, or nil if the noise has one level.
func (m *Model) noiseFactors(column func(j int) []float64, rows int) []float64 {
	link := links[m.noise.Text("scale_link")]
	if link == nil {
		return nil
	}
	factors, values := make([]float64, rows), m.noise.Floats("scale_values")
	for k, j := range m.noise.Ints("scale_columns") {
		kernel.Axpy(values[k%len(values)], column(j-1), factors)
	}
	for i, v := range factors {
		factors[i] = link(m.noise.Float("scale_intercept") + v)
	}
	return factors
}
