package precision

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/covariance"
	"simbench/internal/testkit"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
	"simbench/param"
)

func drawn(seed uint64, n, p int, rho float64) *methods.Problem {
	return methodtest.Problem(testkit.Data(seed, n, p, rho), true, false)
}

// onReferenceColumns gives the columns of a study's reference data a response that depends on the first three.
func onReferenceColumns(t *testing.T, study, file string) *methods.Problem {
	x := testkit.ReferenceData(t, study, file).X
	y := testkit.Data(1, x.Rows, 1, 0).Y
	for j, b := range []float64{3, -2, 2} {
		floats.AddScaled(y.Data, b, x.Col(j))
	}
	return methodtest.Problem(testkit.Set{X: x, Y: y}, true, false)
}

// symmetric builds a matrix from the non-zeros of its upper triangle, numbered from 1.
func symmetric(p int, entries [][3]float64) *mat.SymDense {
	s := mat.NewSymDense(p, nil)
	for _, e := range entries {
		s.SetSym(int(e[0])-1, int(e[1])-1, e[2])
	}
	return s
}

func inverse(t *testing.T, a mat.Matrix) *mat.Dense {
	var inverse mat.Dense
	testkit.Must(t, inverse.Inverse(a))
	return &inverse
}

func sampleCovariance(p *methods.Problem) *mat.Dense {
	x := methodtest.Gonum(p.X)
	var s mat.Dense
	s.Mul(x.T(), x)
	s.Scale(1/float64(p.X.Rows), &s)
	return &s
}

// pulls returns X'y/n - Gb.
func pulls(p *methods.Problem, g mat.Matrix, b []float64) []float64 {
	pull := make([]float64, len(b))
	for j := range pull {
		pull[j] = floats.Dot(p.X.Col(j), p.Y.Data)/float64(p.X.Rows) - floats.Dot(mat.Row(nil, j, g), b)
	}
	return pull
}

// wantLasso requires a fit that is not empty to minimise b'Gb/2 - b'X'y/n + level Σ weight(j) |b_j|.
func wantLasso(t *testing.T, p *methods.Problem, g mat.Matrix, fit methods.Candidate, weight func(j int) float64) {
	t.Helper()
	if len(fit.Columns) == 0 {
		t.Fatal("the fit is empty")
	}
	b := kit.Coefficients(p, fit)
	for j, pull := range pulls(p, g, b) {
		level := fit.Level * weight(j)
		if b[j] == 0 {
			testkit.Near(t, "excess pull", max(math.Abs(pull)-level, 0), 0, 1e-6)
		} else {
			testkit.Near(t, "pull", pull, math.Copysign(level, b[j]), 1e-6)
		}
	}
}

func unweighted(int) float64 { return 1 }

func only(t *testing.T, p *methods.Problem, row string) methods.Candidate {
	t.Helper()
	path := methodtest.Path(t, p, row)
	if len(path.Candidates) != 1 || path.Status != methods.Converged {
		t.Fatalf("%s: %d candidates, status %s", row, len(path.Candidates), path.Status)
	}
	return path.Candidates[0]
}

// rlassoReference returns the reference problem, with its estimates at delta = 1 and at rho = 0.2.
func rlassoReference(t *testing.T) (p *methods.Problem, thresholded, graphical mat.Matrix) {
	var blocks struct {
		Adaptive struct {
			Levels []struct{ Entries [][3]float64 }
		} `json:"adaptive_thresholding"`
		Glasso struct {
			Levels []struct {
				Entries [][3]float64 `json:"covariance_entries"`
			}
		}
	}
	testkit.Blocks(t, "rlasso", &blocks)
	p = onReferenceColumns(t, "rlasso", "covariance.csv")
	thresholded = symmetric(p.X.Cols, blocks.Adaptive.Levels[0].Entries)
	graphical = symmetric(p.X.Cols, blocks.Glasso.Levels[0].Entries)
	return p, thresholded, graphical
}

// climeReference returns the reference problem, with its estimate and its diagonal at the level 0.4.
func climeReference(t *testing.T) (p *methods.Problem, omega mat.Matrix, diagonal []float64) {
	var blocks struct {
		Clime struct {
			Levels []struct {
				Diagonal []float64
				Entries  [][3]float64 `json:"symmetrised_upper_entries"`
			}
		}
	}
	testkit.Blocks(t, "spac", &blocks)
	p = onReferenceColumns(t, "spac", "clime.csv")
	level := blocks.Clime.Levels[1]
	return p, symmetric(p.X.Cols, level.Entries), level.Diagonal
}

func TestRLASSOSolvesTheLassoForTheReferenceEstimates(t *testing.T) {
	const row = "rlasso lambda=0.2 threshold=0 "
	p, thresholded, graphical := rlassoReference(t)
	wantLasso(t, p, thresholded, only(t, p, row+"delta=1"), unweighted)
	wantLasso(t, p, graphical, only(t, p, row+"covariance=glasso precision_lambda=0.2"), unweighted)
	p, omega, _ := climeReference(t)
	wantLasso(t, p, inverse(t, omega), only(t, p, row+"covariance=clime precision_lambda=0.4"), unweighted)
}

func TestScoutRescalesTheRegularizedLasso(t *testing.T) {
	p, _, _ := rlassoReference(t)
	b := kit.Coefficients(p, only(t, p, "rlasso lambda=0.2 threshold=0 covariance=glasso precision_lambda=0.2"))
	var fitted mat.VecDense
	fitted.MulVec(methodtest.Gonum(p.X), mat.NewVecDense(len(b), b))
	slope := floats.Dot(fitted.RawVector().Data, p.Y.Data) / mat.Dot(&fitted, &fitted)
	for j, got := range kit.Coefficients(p, only(t, p, "scout lambda=0.2 precision_lambda=0.2")) {
		testkit.Near(t, "coefficient", got, slope*b[j], 1e-10)
	}
}

func TestSLSESolvesTheThresholdedEquations(t *testing.T) {
	p, thresholded, _ := rlassoReference(t)
	b := kit.Coefficients(p, only(t, p, "slse delta=1 threshold=0"))
	testkit.Near(t, "largest residual", kit.LargestMagnitude(pulls(p, thresholded, b)), 0, 1e-6)
}

func TestASingularEstimateGivesTheEmptyModelOrAnError(t *testing.T) {
	p := drawn(1, 10, 20, 0)
	path := methodtest.Path(t, p, "slse delta=0")
	if path.Limits[0].Status != methods.Indefinite || len(path.Candidates) != 1 || len(path.Candidates[0].Columns) != 0 {
		t.Errorf("path %+v", path)
	}
	if _, err := methodtest.TryPath(t, p, "slse delta=0 threshold=0"); !errors.Is(err, errNoSolution) {
		t.Errorf("error %v", err)
	}
}

func TestEveryCutKeepsTheLargestCoefficients(t *testing.T) {
	p := drawn(2, 40, 30, 0.3)
	lasso := kit.Coefficients(p, only(t, p, "lasso lambda=0.05"))
	cuts := methodtest.Path(t, p, "lasso-t lambda=0.05").Candidates
	for k, cut := range cuts {
		if len(cut.Columns) != k {
			t.Fatalf("cut %d has %d columns", k, len(cut.Columns))
		}
		rest := slices.Clone(lasso)
		floats.Sub(rest, kit.Coefficients(p, cut))
		largestLeft := kit.LargestMagnitude(rest)
		for i, j := range cut.Columns {
			if cut.Coefficients[i] != lasso[j] || math.Abs(lasso[j]) <= largestLeft {
				t.Errorf("cut %d keeps %g, and leaves %g", k, cut.Coefficients[i], largestLeft)
			}
		}
	}
	if !slices.Equal(kit.Coefficients(p, cuts[len(cuts)-1]), lasso) {
		t.Error("the last cut is not the lasso")
	}
}

// pairEstimator makes each estimate a 2 x 2 correlation matrix, whose correlation is its level.
type pairEstimator struct {
	correlations []float64
	limits       []methods.Limit
}

func (e pairEstimator) levels() []float64 { return e.correlations }

func (pairEstimator) key() string { return "delta" }

func (e pairEstimator) lasso(_ context.Context, _ *methods.Problem, i int) (lassoSolver, []methods.Limit, error) {
	r := e.correlations[i]
	block := covariance.Block{Columns: []int{0, 1}, Entries: matrix.Dense{Rows: 2, Cols: 2, Data: []float64{1, r, r, 1}}}
	g := covariance.Blocks{Diagonal: 1, Blocks: []covariance.Block{block}}
	return newBlockLasso(g, []float64{1, -1}), e.limits, nil
}

func TestOnlyDivergenceEndsAPath(t *testing.T) {
	const definite, nearlySingular, beyondOne = 0.5, 0.99999, 2
	// The levels are 2, at which b = 0, and 0.2.
	params, err := param.Parse(regularizedGridParams, map[string]string{
		"lambda_max": "2", "lambda_ratio": "0.1", "levels": "2",
	})
	testkit.Must(t, err)
	for _, c := range []struct {
		estimator pairEstimator
		fits      int
		want      []methods.Limit
	}{
		{pairEstimator{[]float64{definite}, nil}, 2, nil},
		{pairEstimator{[]float64{nearlySingular, definite}, nil}, 4, nil},
		{pairEstimator{[]float64{definite, beyondOne}, nil}, 3, nil},
		{pairEstimator{[]float64{beyondOne}, []methods.Limit{pivotsSpent}}, 1, []methods.Limit{pivotsSpent, indefinite(pairEstimator{})}},
	} {
		fits := 0
		count := func(fit regularizedFit) {
			if fit.like.Status == methods.Converged {
				fits++
			}
		}
		var path methods.Path
		testkit.Must(t, eachRegularizedFit(t.Context(), drawn(1, 10, 2, 0), params, c.estimator, &path, count))
		limits := path.Limits
		if !slices.Equal(limits, c.want) || fits != c.fits {
			t.Errorf("%v: %v after %d fits, want %v after %d", c.estimator, limits, fits, c.want, c.fits)
		}
	}
}

func TestSPACWeighsByThePrecisionDiagonal(t *testing.T) {
	p := drawn(3, 50, 8, 0.6)
	s := sampleCovariance(p)
	omega := inverse(t, s)
	wantLasso(t, p, s, only(t, p, "spac-lasso precision=sample lambda=0.1"), func(j int) float64 {
		return math.Sqrt(omega.At(j, j))
	})
	var leastSquares mat.Dense
	testkit.Must(t, leastSquares.Solve(methodtest.Gonum(p.X), methodtest.Gonum(p.Y)))
	wantLasso(t, p, s, only(t, p, "spac-alasso precision=sample lambda=0.02"), func(j int) float64 {
		return omega.At(j, j) / math.Abs(leastSquares.At(j, 0))
	})

	p, _, diagonal := climeReference(t)
	wantLasso(t, p, sampleCovariance(p), only(t, p, "spac-lasso precision_lambda=0.4 lambda=0.2"), func(j int) float64 {
		return math.Sqrt(diagonal[j])
	})
}

func TestPerturbationIsATruncatedNormal(t *testing.T) {
	const size = 20_000
	ones := slices.Repeat([]float64{1}, size)
	got := perturbed(ones, 1, 7)
	// E(Z | Z > -1) = φ(1)/Φ(1) = 0.2876, with a standard error of 0.006 here.
	testkit.Near(t, "mean noise", floats.Sum(got)/size-1, 0.2876, 0.02)
	if slices.Min(got) <= 0 || slices.Max(ones) != 1 {
		t.Error("the result is not positive, or the shared diagonal was changed")
	}
}

func TestProjectionRemovesTheLeadingSingularVectors(t *testing.T) {
	const n, width = 20, 30
	p := drawn(4, n, width, 0.8)
	spectrum, err := kit.Spectrum(t.Context(), p)
	testkit.Must(t, err)
	if got := factorCount(spectrum.Values, n/2); got != 1 {
		t.Errorf("%d factors in columns with one", got)
	}
	x := methodtest.Gonum(p.X)
	var svd mat.SVD
	var u, explained mat.Dense
	svd.Factorize(x, mat.SVDThin)
	svd.UTo(&u)
	leading := u.Slice(0, n, 0, 2)
	explained.Product(leading, leading.T(), x)
	x.Sub(x, &explained)
	if !mat.EqualApprox(methodtest.Gonum(projectOut(p.X, spectrum, 2)), x, 1e-9) {
		t.Error("the projections differ")
	}
}

func TestAFoldIsFittedOnTheGridOfItsWholeSet(t *testing.T) {
	whole := drawn(5, 40, 30, 0.5)
	fold := drawn(6, 25, 30, 0.5) // unlike the whole set, it has n < p
	fold.Whole = whole
	levels := func(p *methods.Problem, row string) (all []float64) {
		for _, c := range methodtest.Path(t, p, row+" levels=4").Candidates {
			all = append(all, c.Level)
		}
		return all
	}
	for _, row := range []string{"farm-select penalty=lasso", "spac-lasso", "scout", "lasso-t threshold=0"} {
		got, want := levels(fold, row), levels(whole, row)
		if !slices.Equal(got, want) || slices.Min(want) <= 0 {
			t.Errorf("%s: levels %v, want %v", row, got, want)
		}
	}
}
