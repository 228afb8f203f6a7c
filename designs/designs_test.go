package designs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"simbench/internal/numeric/linalg"
	"simbench/internal/testkit"
)

// specOf reads "section.key=value ..."; a key without a section belongs to the design.
func specOf(keys string) Spec {
	spec := Spec{"data": {"n": "20", "p": "6"}, "design": {}, "coefficients": {"values": "1"}, "noise": {"sigma": "1"}}
	spec["marginals"] = map[string]string{}
	for word := range strings.FieldsSeq(keys) {
		path, value, _ := strings.Cut(word, "=")
		section, key, ok := strings.Cut(path, ".")
		if !ok {
			section, key = "design", path
		}
		spec[section][key] = value
		if value == "" {
			delete(spec[section], key)
		}
	}
	return spec
}

func compile(t *testing.T, keys string) *Model {
	t.Helper()
	m, err := Compile(specOf(keys), nil)
	testkit.Must(t, err)
	return m
}

func draw(t *testing.T, m *Model, seed uint64, number int) *Replicate {
	t.Helper()
	r, err := m.Draw(seed, number)
	testkit.Must(t, err)
	return r
}

func (r *Replicate) covariance(i, j int) float64 {
	if i == j {
		return r.Variance([]int{i}, []float64{1})
	}
	return (r.Variance([]int{i, j}, []float64{1, 1}) - r.Variance([]int{i, j}, []float64{1, -1})) / 4
}

func TestSampleCovarianceMatchesTheFormula(t *testing.T) {
	file := filepath.Join(t.TempDir(), "sigma.csv")
	testkit.Must(t, os.WriteFile(file, []byte("2,1,0\n1,3,-1\n0,-1,1\n"), 0o600))
	lag := func(values ...float64) func(i, j int) float64 {
		return func(i, j int) float64 { return append(values, 0, 0, 0, 0, 0, 0)[j-i] }
	}
	rows := func(upper ...[]float64) func(i, j int) float64 {
		return func(i, j int) float64 { return append(upper[i], 0, 0, 0, 0, 0)[j-i] }
	}
	for keys, formula := range map[string]func(i, j int) float64{
		"kind=identity":                    lag(1),
		"distribution=t df=10":             lag(1.25),
		"distribution=independent-t df=10": lag(1.25),
		"kind=exchangeable rho=0.4":        lag(1, .4, .4, .4, .4, .4),
		"kind=exchangeable rho=-0.19":      lag(1, -.19, -.19, -.19, -.19, -.19),
		"kind=exchangeable rho=0.25 factor_columns=2 independent_columns=4 data.p=4": rows([]float64{1, .5, .25}, []float64{1, .5}, []float64{1}, []float64{1}),
		"kind=block-exchangeable sizes=2,2,1 within=0.1,0.5,0 between=0.3":           rows([]float64{1, .1, .3, .3, .3}, []float64{1, .3, .3, .3}, []float64{1, .5, .3}, []float64{1, .3}, []float64{1}, []float64{1}),
		"kind=ar rho=-0.5": lag(1, -.5, .25, -.125, .0625, -.03125),
		"kind=block-ar sizes=2,3 offset=1 within=0.3,0.8 between=0.5": rows([]float64{1}, []float64{1, .3, .25, .125, .0625}, []float64{1, .5, .25, .125}, []float64{1, .8, .64}, []float64{1, .8}, []float64{1}),
		"kind=toeplitz first_row=2,0.9,0.4":                           lag(2, .9, .4),
		"kind=banded-precision first_row=1,0.5": func(i, j int) float64 {
			return 2 * math.Pow(-1, float64(i+j)) * float64((i+1)*(6-j)) / 7
		},
		"kind=covariance data.p=3 file=" + file: rows([]float64{2, 1}, []float64{3, -1}, []float64{1}),
		// The loadings of these are random, so the sample is compared with the replicate's own covariance.
		"kind=factor factors=2": nil, "kind=triangular": nil, "kind=wishart": nil,
	} {
		const n = 40_000
		m := compile(t, keys+fmt.Sprint(" data.n=", n, " data.test=", n))
		r := draw(t, m, 1, 1)
		for j := m.P - 1; j >= 0; j-- { // backwards, as held-out columns may be asked for in any order
			for i := range j + 1 {
				want := r.covariance(i, j)
				if formula != nil {
					testkit.Near(t, fmt.Sprint(keys, " formula ", i, j), want, formula(i, j), 1e-12)
				}
				allowed := 5 * math.Sqrt(3*r.covariance(i, i)*r.covariance(j, j)/n)
				for _, column := range []func(int) []float64{r.X.Col, r.Test().Col} {
					if got := stat.Covariance(column(j), column(i), nil); math.Abs(got-want) > allowed {
						t.Errorf("%s: sample covariance (%d, %d) is %.3f, want %.3f", keys, i, j, got, want)
					}
				}
			}
		}
	}
}

func TestImpossibleDesignsAreRefusedWithTheReason(t *testing.T) {
	for keys, want := range map[string]string{
		"kind=exchangeable rho=-0.2":                               "above -1/5",
		"kind=block-exchangeable sizes=3,3 within=0.1 between=0.6": "design.between: the matrix is not positive definite",
		"kind=block-ar sizes=3,3 within=0.1,-0.8 between=0.8":      "not positive definite",
		"kind=toeplitz first_row=1,0.9":                            "not positive definite",
		"kind=block-exchangeable sizes=4,4 within=0.5":             "need 8 columns",
		"kind=arr rho=0.5":                                         `did you mean "ar"`,
		"coefficients.repeat=7":                                    "7 coefficients but p = 6",
		"noise.snr=2":                                              "conflicts with sigma",
		"data.p=1e9 data.n=1000":                                   "--max-memory",
		"noise.sigma= noise.covariance=[[1,2],[2,1]] coefficients.values= coefficients.matrix=[[1,1]]": "not positive definite",
	} {
		if _, err := Compile(specOf(keys), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}

func TestStreamsAreAddressed(t *testing.T) {
	const design = "kind=ar rho=0.5 "
	base := draw(t, compile(t, design), 3, 2)
	if other := draw(t, compile(t, design+"data.test=50 data.validation=9 rescale=none distribution=normal"), 3, 2); !slices.Equal(base.Y.Data, other.Y.Data) {
		t.Error("held-out rows or keys at their default changed the training rows")
	}
	louder := draw(t, compile(t, design+"noise.sigma=3 coefficients.values=2"), 3, 2)
	for i, x := range base.X.Col(0) {
		testkit.Near(t, "standard noise", (louder.Y.Data[i]-2*louder.X.At(i, 0))/3, base.Y.Data[i]-x, 1e-12)
	}
	if m := compile(t, design); draw(t, m, 3, 1).X.Data[0] == base.X.Data[0] || draw(t, m, 4, 2).X.Data[0] == base.X.Data[0] {
		t.Error("another replicate or seed gave the same draw")
	}
	fixed := compile(t, design+"data.fixed_design=4")
	if a, b := draw(t, fixed, 1, 1), draw(t, fixed, 1, 2); !slices.Equal(a.X.Data, b.X.Data) || slices.Equal(a.Y.Data, b.Y.Data) {
		t.Error("a fixed design must keep its covariates and redraw its noise")
	}
}

// Stored runs and baselines identify their data by parameters, so these draws must never change.
func TestDrawsArePinned(t *testing.T) {
	for keys, want := range map[string][2]float64{
		"distribution=independent-t df=5":                          {-0.853096106017, 1.74448878349},
		"distribution=t df=5 noise.distribution=t noise.df=5":      {-0.66258679347, -1.74352378608},
		"kind=ar rho=0.5":                                          {-1.71803460879, 0.49058588848},
		"kind=banded-precision first_row=1,0.4":                    {-0.248775196284, -0.220463428733},
		"kind=block-ar sizes=3,3 within=0.5 between=0.4":           {-0.0100645515035, -1.62967079125},
		"kind=block-exchangeable sizes=3,3 within=0.5 between=0.2": {0.0166869151936, -1.27466521936},
		"kind=exchangeable rho=0.3":                                {-0.178947971704, -1.29467996298},
		"kind=factor factors=2 rescale=norm coefficients.values= coefficients.law=inverse-gram coefficients.size=2 coefficients.positions=random": {0.83026230135, 0.910024362522},
		"kind=identity":                 {-0.156229720072, 2.39649567677},
		"kind=toeplitz first_row=1,0.4": {1.5934001887, 2.26212307055},
		"kind=triangular":               {0.482681446611, 3.46377854727},
		"kind=wishart":                  {0.351847769214, 0.0414643152642},
	} {
		r := draw(t, compile(t, keys), 1, 1)
		if got := [2]float64{r.X.At(19, 5), r.Y.Data[19] + r.Y.Data[3]}; math.Abs(got[0]-want[0])+math.Abs(got[1]-want[1]) > 1e-9 {
			t.Errorf("%s: drew %v, want %v", keys, got, want)
		}
	}
}

func TestNoiseLevels(t *testing.T) {
	const signal = "kind=exchangeable rho=0.5 coefficients.values=1,1 noise.sigma= data.n=50000 " // its variance is 3
	for keys, variance := range map[string]float64{
		"noise.sigma=2": 4, "noise.snr=6": 0.5, "noise.r2=0.75": 1, "noise.snr=3 noise.distribution=t noise.df=9": 1,
		"noise.sigma=1 noise.distribution=t noise.df=10": 1.25, "noise.r2=0.5 noise.signal_variance=sample noise.divide_by_n=true": 3.0 / 50000,
	} {
		r := draw(t, compile(t, signal+keys), 1, 1)
		for i, mean := range r.Predict(r.X.Col, r.X.Rows).Data {
			r.Y.Data[i] -= mean
		}
		testkit.Near(t, keys, stat.Variance(r.Y.Data, nil)/variance, 1, 0.04)
		testkit.Near(t, keys+" declared", r.Sigma*r.Sigma/variance, 1, 0.03)
	}
	spec := specOf("data.family=binomial data.n=50000 coefficients.values=0 coefficients.intercept=1 noise.sigma=")
	m, err := Compile(spec, nil)
	testkit.Must(t, err)
	testkit.Near(t, "share of ones", stat.Mean(draw(t, m, 1, 1).Y.Data, nil), 1/(1+math.Exp(-1)), 0.01)
}

func TestErrorsOfSeveralResponses(t *testing.T) {
	for keys, want := range map[string][]float64{
		"noise.covariance=[[2,1],[1,3]]":                          {2, 1, 1, 3},
		"noise.precision=[[1,0.5],[0.5,1]] noise.diagonal=1,0.25": {4.0 / 3, -4.0 / 3, -4.0 / 3, 16.0 / 3},
	} {
		m := compile(t, "data.n=100000 noise.sigma= coefficients.values= coefficients.matrix=[[0,0]] "+keys)
		y := draw(t, m, 1, 1).Y
		var implied mat.Dense
		testkit.Must(t, implied.Inverse(mat.NewDense(2, 2, m.NoisePrecision.Data)))
		for k, got := range linalg.Cross(y, y, 1e-5).Data {
			testkit.Near(t, keys, got, want[k], 0.04)
			testkit.Near(t, keys+" precision", implied.RawMatrix().Data[k], want[k], 1e-12)
		}
	}
}

func TestReferenceBlocks(t *testing.T) {
	var b struct {
		Cholesky struct {
			Third []float64 `json:"row_3"`
			Last  []float64 `json:"row_5000"`
		} `json:"model2_cholesky"`
		Covariance struct{ Block [][]float64 } `json:"model3_covariance"`
	}
	testkit.Blocks(t, "rlasso", &b)
	u, err := bandFactor([]float64{1, .49, .44, .4, .36, .32, .29, .26, .23}, 5000)
	testkit.Must(t, err)
	for j, row := range map[int][]float64{2: b.Cholesky.Third, 4999: b.Cholesky.Last} {
		for k, want := range row {
			lag := len(row) - 1 - k
			testkit.Near(t, "Cholesky", u.At(lag, j-lag), want, 1e-8)
		}
	}
	r := draw(t, compile(t, "kind=banded-precision first_row=1,0.5 data.p=1000"), 1, 1)
	for i, row := range b.Covariance.Block {
		for j, want := range row {
			testkit.Near(t, "covariance", r.covariance(i, j), want, 1e-8)
		}
	}
}

func TestRealDataIsSplitWithoutOverlap(t *testing.T) {
	file, text := filepath.Join(t.TempDir(), "rows.csv"), "a,Y,b,use\n"
	for i := range 40 {
		text += fmt.Sprintf("%d,%d,2,%d\n", i, -i, min(i/10, 1))
	}
	testkit.Must(t, os.WriteFile(file, []byte(text), 0o600))
	m := compile(t, "kind=data response=y only_rows=use products=true data.n= data.p= data.validation=5 data.test=7 coefficients.values= noise.sigma= file="+file)
	r := draw(t, m, 1, 1)
	rows := slices.Sorted(slices.Values(slices.Concat(r.X.Col(0), r.Validation().Col(0), r.Test().Col(0))))
	if m.N != 18 || len(slices.Compact(rows)) != 30 || rows[0] != 10 || !slices.Equal(m.Names, []string{"a", "b", "a:b"}) {
		t.Fatalf("n = %d, rows %v, names %v", m.N, rows, m.Names)
	}
	for i, y := range r.Test().Y.Data {
		testkit.Near(t, "product", r.Test().Col(2)[i], -2*y, 0)
	}
}

func TestAFixedCovarianceIsKeptWhileTheRowsAreRedrawn(t *testing.T) {
	drawn := func(kind, draw, n string, replicate int) (variance, first float64) {
		spec := Spec{
			"data": {"n": n, "p": "4"}, "design": {"kind": kind, "fixed_covariance": draw},
			"coefficients": {"values": "1"}, "noise": {"sigma": "1"},
		}
		m, err := Compile(spec, nil)
		if err != nil {
			return math.NaN(), math.NaN()
		}
		r, _ := m.Draw(1, replicate)
		return r.Variance([]int{1, 3}, []float64{1, 1}), r.X.At(0, 0)
	}
	for _, kind := range []string{"triangular", "wishart"} {
		variance, first := drawn(kind, "1", "10", 1)
		later, laterFirst := drawn(kind, "1", "10", 2)
		longer, _ := drawn(kind, "1", "20", 3)
		other, _ := drawn(kind, "2", "10", 1)
		if later != variance || longer != variance || other == variance || laterFirst == first {
			t.Errorf("%s: variances %g, %g, %g and %g", kind, variance, later, longer, other)
		}
	}
	if variance, _ := drawn("identity", "1", "10", 1); !math.IsNaN(variance) {
		t.Error("a covariance that is not random accepts the key")
	}
}

func TestTheVarianceOfManyColumnsIsTheSumOverPairs(t *testing.T) {
	const p = 3 * fewTerms
	stream := rand.New(rand.NewPCG(1, 2))
	columns := append(stream.Perm(p)[:2*fewTerms], 5, 5) // out of order, with gaps and repeats
	weights := make([]float64, len(columns))
	for k := range weights {
		weights[k] = stream.NormFloat64() + 0.3
	}
	for _, keys := range []string{
		"kind=identity", "distribution=t df=10", "kind=ar rho=-0.8", "kind=ar rho=0",
		"kind=exchangeable rho=-0.001", "kind=exchangeable rho=0.4 factor_columns=2,6,40 independent_columns=4,90",
		"kind=block-exchangeable sizes=100,300,50 within=0.4,0.5,0.9 between=0.3",
		"kind=block-ar sizes=200,300 offset=30 within=0.85,0.9 between=0.8", "kind=toeplitz first_row=2,0.9,0.4",
	} {
		r := draw(t, compile(t, fmt.Sprint(keys, " data.p=", p)), 1, 1)
		want := quadraticForm(r.Covariance().At)(columns, weights)
		testkit.Near(t, keys, r.Variance(columns, weights)/want, 1, 1e-11)
	}
}
