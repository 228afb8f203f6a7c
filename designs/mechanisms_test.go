package designs

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/testkit"
)

// followsLaw compares a sample's distribution function with a law's, at some of the sample's own values.
func followsLaw(t *testing.T, what string, sample []float64, cdf func(float64) float64) {
	t.Helper()
	sorted := slices.Sorted(slices.Values(sample))
	for _, share := range []float64{0.002, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.998} {
		at := sorted[int(share*float64(len(sorted)))]
		want := cdf(at)
		testkit.Near(t, what, stat.CDF(at, stat.Empirical, sorted, nil), want, 4*math.Sqrt(want*(1-want)/float64(len(sample))))
	}
}

func TestMarginalLaws(t *testing.T) {
	const design = "kind=toeplitz first_row=4,2 data.n=40000 data.test=40000 "
	normal := draw(t, compile(t, design), 1, 1)
	for keys, cdf := range map[string]func(float64) float64{
		"binary=2 probability=0.2": distuv.Bernoulli{P: 0.2}.CDF,
		"genotype=all maf=0.1":     distuv.Binomial{N: 2, P: 0.1}.CDF,
		"uniform=2,3 from=-1 to=3": distuv.Uniform{Min: -1, Max: 3}.CDF,
		"exponential=2":            distuv.Exponential{Rate: 1}.CDF,
		"chi_squared=2 df=5":       distuv.ChiSquared{K: 5}.CDF,
		"lognormal=2":              distuv.LogNormal{Sigma: 1}.CDF,
	} {
		marginals := "marginals." + strings.ReplaceAll(keys, " ", " marginals.")
		r := draw(t, compile(t, design+marginals), 1, 1)
		followsLaw(t, keys, r.X.Col(1), cdf)
		followsLaw(t, keys+", test rows", r.Test().Col(1), cdf)
		for i := 1; i < r.X.Rows; i++ {
			if (r.X.At(i, 1)-r.X.At(i-1, 1))*(normal.X.At(i, 1)-normal.X.At(i-1, 1)) < 0 {
				t.Fatalf("%s must keep the order of the design's column", keys)
			}
		}
		if slices.Equal(r.X.Col(0), normal.X.Col(0)) == strings.Contains(keys, "all") {
			t.Errorf("%s must change the columns that it names, and no others", keys)
		}
		mean, sd := stat.MeanStdDev(draw(t, compile(t, design+marginals+" marginals.standardize=true"), 1, 1).X.Col(1), nil)
		testkit.Near(t, keys+", standardised mean", mean, 0, 0.02)
		testkit.Near(t, keys+", standardised deviation", sd, 1, 0.06)
	}
}

// Sheppard's formula: the signs of two normals with correlation rho have correlation 2 asin(rho)/π.
func TestBinaryColumnsKeepTheirDependence(t *testing.T) {
	r := draw(t, compile(t, "kind=ar rho=0.5 data.n=40000 marginals.binary=all"), 1, 1)
	testkit.Near(t, "correlation", stat.Correlation(r.X.Col(0), r.X.Col(1), nil), 2*math.Asin(0.5)/math.Pi, 0.02)
}

// noiseOf returns y - x1, for the coefficients that specOf gives.
func noiseOf(r *Replicate) []float64 {
	return floats.SubTo(make([]float64, r.X.Rows), r.Y.Data, r.X.Col(0))
}

func TestNoiseLaws(t *testing.T) {
	const rows, outliers = "data.n=40000 ", "noise.contamination=0.1 noise.contamination_scale=5 "
	mixed := func(outlier func(float64) float64) func(float64) float64 {
		return func(e float64) float64 { return 0.9*distuv.UnitNormal.CDF(e) + 0.1*outlier(e/5) }
	}
	for keys, cdf := range map[string]func(float64) float64{
		"noise.distribution=laplace noise.sigma=3": distuv.Laplace{Scale: 3}.CDF,
		outliers: mixed(distuv.UnitNormal.CDF),
		outliers + "noise.contamination_law=cauchy": mixed(distuv.StudentsT{Sigma: 1, Nu: 1}.CDF),
	} {
		followsLaw(t, keys, noiseOf(draw(t, compile(t, rows+keys), 1, 1)), cdf)
	}
	for _, keys := range []string{"noise.distribution=laplace", outliers} {
		r := draw(t, compile(t, rows+keys+" noise.sigma= noise.snr=4"), 1, 1)
		testkit.Near(t, keys+": the deviation at a given snr", 2*stat.StdDev(noiseOf(r), nil), 1, 0.04)
		testkit.Near(t, keys+": Sigma", r.Sigma, 0.5, 1e-12)
	}
}

func TestHeteroscedasticNoise(t *testing.T) {
	const keys = "data.test=20 noise.scale_columns=2,4 noise.scale_values=0.5,-1 noise.scale_intercept=0.2 noise.scale_link="
	plain := draw(t, compile(t, "data.test=20"), 1, 1)
	for name, link := range map[string]func(float64) float64{
		"identity": func(v float64) float64 { return v }, "abs": math.Abs, "exp": math.Exp,
		"normal-cdf": func(v float64) float64 { return (1 + math.Erf(v/math.Sqrt2)) / 2 },
	} {
		r := draw(t, compile(t, keys+name), 1, 1)
		test := r.Test()
		for i, e := range noiseOf(plain) {
			testkit.Near(t, name, noiseOf(r)[i], e*link(0.2+0.5*r.X.At(i, 1)-r.X.At(i, 3)), 1e-12)
			e = plain.Test().Y.Data[i] - test.Col(0)[i]
			testkit.Near(t, name, test.Y.Data[i]-test.Col(0)[i], e*link(0.2+0.5*test.Col(1)[i]-test.Col(3)[i]), 1e-12)
		}
	}
}

func betaOf(t *testing.T, keys string, replicate int) (beta []float64) {
	t.Helper()
	m := compile(t, "data.p=10 coefficients.values= coefficients."+strings.ReplaceAll(keys, " ", " coefficients."))
	r := draw(t, m, 1, replicate)
	if len(r.Columns) != m.TrueSize {
		t.Errorf("%s: %d true columns, but TrueSize is %d", keys, len(r.Columns), m.TrueSize)
	}
	for j := range m.P {
		beta = append(beta, r.Coefficient(j, 0))
	}
	return beta
}

func TestCoefficientPatterns(t *testing.T) {
	for keys, want := range map[string][]float64{
		"values=[]": {},
		// R gives round(seq(1, 10, length = 5)) as 1, 3, 6, 8, 10, and for length 3 as 1, 6, 10.
		"values=1 repeat=5 positions=spaced":   {1, 0, 1, 0, 0, 1, 0, 1, 0, 1},
		"values=1,2,3 positions=spaced":        {1, 0, 0, 0, 0, 2, 0, 0, 0, 3},
		"law=linear size=5 from=10 to=0.5":     {10, 7.625, 5.25, 2.875, 0.5},
		"law=linear size=3 from=-1 to=1":       {-1, 0, 1},
		"values=1 repeat=7 decay=0.5":          {1, 1, 1, 1, 1, 1, 1, 0.5, 0.25, 0.125},
		"values=2 decay=0.1 decay_size=2":      {2, 0.2, 0.02},
		"values=3,2,1,1 signs=alternating":     {3, -2, 1, -1},
		"law=list size=2 choices=4 scale=-0.5": {-2, -2},
	} {
		want = append(want, make([]float64, 10-len(want))...)
		if got := betaOf(t, keys, 1); !floats.EqualApprox(got, want, 1e-14) {
			t.Errorf("%s gives %v, want %v", keys, got, want)
		}
	}
}

func TestCoefficientLaws(t *testing.T) {
	for keys, cdf := range map[string]func(float64) float64{
		"law=uniform size=2 from=0.5 to=2": distuv.Uniform{Min: 0.5, Max: 2}.CDF,
		"law=list size=2 choices=1,2,3,4":  func(b float64) float64 { return b / 4 },
		"values=1,3 signs=random":          func(b float64) float64 { return map[float64]float64{-3: 0.5, 3: 1}[b] },
	} {
		var first, second []float64
		for replicate := 1; replicate <= 500; replicate++ {
			beta := betaOf(t, keys, replicate)
			first, second = append(first, beta[0]), append(second, beta[1])
		}
		followsLaw(t, keys, second, cdf)
		testkit.Near(t, keys+": correlation of two coefficients", stat.Correlation(first, second, nil), 0, 0.15)
	}
}

func TestValidationOnTheTrainingCovariates(t *testing.T) {
	r := draw(t, compile(t, "kind=ar rho=0.5 rescale=standardize data.n=5000 data.validation=training"), 1, 1)
	for j := range r.X.Cols {
		if !slices.Equal(r.Validation().Col(j), r.X.Col(j)) {
			t.Errorf("column %d differs", j+1)
		}
	}
	noise := floats.SubTo(make([]float64, 5000), r.Validation().Y.Data, r.X.Col(0))
	followsLaw(t, "new noise", noise, distuv.UnitNormal.CDF)
	testkit.Near(t, "correlation of the two noises", stat.Correlation(noise, noiseOf(r), nil), 0, 0.05)
}

func TestKeysWithoutEffectAreRefused(t *testing.T) {
	for keys, problem := range map[string]string{
		"marginals.maf=0.1":                               "goes with genotype",
		"marginals.standardize=true":                      "names no column",
		"marginals.binary=7":                              "p = 6",
		"marginals.binary=all marginals.uniform=2":        "binary already",
		"marginals.binary=1 distribution=t df=5":          "marginals: they need a design of normal columns",
		"noise.contamination=0.1":                         "goes with contamination_scale",
		"noise.scale_link=exp":                            "goes with scale_columns",
		"noise.distribution=laplace noise.df=3":           "df",
		"coefficients.from=2":                             "go together",
		"coefficients.values=3,0 coefficients.decay=0.5":  "which is 0",
		"coefficients.from=2 coefficients.to=3":           "uniform and linear",
		"coefficients.choices=2":                          `law = "list"`,
		"coefficients.decay_size=2":                       "goes with decay",
		"coefficients.values=[] noise.sigma= noise.snr=1": "non-zero coefficient",
	} {
		if _, err := Compile(specOf(keys), nil); err == nil || !strings.Contains(err.Error(), problem) || strings.Contains(err.Error(), "design.") {
			t.Errorf("%s: %v", keys, err)
		}
	}
}
