package frame

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/testkit"
	"simbench/matrix"
)

var (
	gaussian = Model{Family: Gaussian, Intercept: true}
	binomial = Model{Family: Binomial, Intercept: true}
)

// uneven draws columns that differ in mean and in units.
func uneven(seed uint64, rows, cols int) matrix.Dense {
	a := matrix.New(rows, cols)
	random.Root(seed).Named("test").Normals(a.Data)
	for j := range cols {
		floats.Scale(float64(1+j), a.Col(j))
		floats.AddConst(float64(3-j), a.Col(j))
	}
	return a
}

// sample has 30 training and 7 validation rows of 6 covariates.
func sample(responses int) Data {
	return Data{
		X:          uneven(1, 30, 6),
		Y:          uneven(2, 30, responses),
		Validation: &Holdout{Col: uneven(3, 7, 6).Col, Y: uneven(4, 7, responses)},
		Stream:     random.Root(5),
	}
}

// binarySample is sample with a response of 0 and 1.
func binarySample() Data {
	data := sample(1)
	for _, y := range [][]float64{data.Y.Data, data.Validation.Y.Data} {
		for i, v := range y {
			y[i] = 0
			if v > 3 {
				y[i] = 1
			}
		}
	}
	return data
}

func framed(t *testing.T, data Data, model Model) *Frame {
	t.Helper()
	f, err := New(data, model)
	testkit.Must(t, err)
	t.Cleanup(f.Release)
	return f
}

// predicted is the linear predictor of response k in row i. The model must have its intercepts.
func predicted(l Linear, col func(int) []float64, i, k int) float64 {
	eta := l.Intercepts[k]
	for place, j := range l.Columns {
		eta += l.Coefficients[place*len(l.Intercepts)+k] * col(j)[i]
	}
	return eta
}

func near(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-10) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func checkStandardised(t *testing.T, f *Frame) {
	t.Helper()
	for j := range f.X.Cols {
		mean, sd := stat.PopMeanStdDev(f.Raw.X.Col(j), nil)
		for i, raw := range f.Raw.X.Col(j) {
			testkit.Near(t, "x", f.X.At(i, j), (raw-mean)/sd, 1e-12)
		}
	}
	mean := stat.Mean(f.Raw.Y.Col(0), nil)
	for i, raw := range f.Raw.Y.Col(0) {
		testkit.Near(t, "y", f.Y.At(i, 0), raw-mean, 1e-12)
	}
}

func TestNewStandardises(t *testing.T) { checkStandardised(t, framed(t, sample(1), gaussian)) }

func TestWithoutAnInterceptNothingIsCentred(t *testing.T) {
	data := sample(1)
	f := framed(t, data, Model{Family: Gaussian})
	want := slices.Clone(data.X.Col(0))
	floats.Scale(math.Sqrt(30)/floats.Norm(want, 2), want)
	near(t, "x", f.X.Col(0), want)
	near(t, "y", f.Y.Data, data.Y.Data)
}

func TestAConstantColumnIsZeroAndNeverFitted(t *testing.T) {
	data := sample(1)
	copy(data.X.Col(2), slices.Repeat([]float64{0.1}, 30))
	f := framed(t, data, gaussian)
	near(t, "x", f.X.Col(2), make([]float64, 30))
	fit, _, err := f.Unpenalized(t.Context(), []int{2, 4})
	if err != nil || !slices.Equal(fit.Columns, []int{4}) {
		t.Errorf("fitted %v (%v)", fit.Columns, err)
	}
}

func TestUnusableDataAreRefused(t *testing.T) {
	for _, c := range []struct {
		problem string
		model   Model
		spoil   func(Data)
	}{
		{"covariate 3 holds NaN", gaussian, func(d Data) { d.X.Set(4, 2, math.NaN()) }},
		{"covariate 1 holds NaN or an infinite", gaussian, func(d Data) { d.X.Set(0, 0, math.Inf(-1)) }},
		{"the response holds NaN", gaussian, func(d Data) { d.Y.Data[9] = math.Inf(1) }},
		{"change its units", gaussian, func(d Data) { floats.Scale(1e200, d.Y.Data) }},
		{"row 5 has 2", binomial, func(d Data) { d.Y.Data[4] = 2 }},
	} {
		data := binarySample()
		c.spoil(data)
		if _, err := New(data, c.model); err == nil || !strings.Contains(err.Error(), c.problem) {
			t.Errorf("got %v, want %s", err, c.problem)
		}
	}
}

var twoResponseModel = Linear{Columns: []int{4, 1}, Coefficients: []float64{1, -2, 0.5, 3}, Intercepts: []float64{1, 2}}

func TestToRawKeepsThePredictions(t *testing.T) {
	data := sample(2)
	f := framed(t, data, gaussian)
	raw := f.ToRaw(twoResponseModel)
	for k := range 2 {
		for i := range data.X.Rows {
			want := predicted(twoResponseModel, f.X.Col, i, k) + stat.Mean(data.Y.Col(k), nil)
			testkit.Near(t, "prediction", predicted(raw, data.X.Col, i, k), want, 1e-12)
		}
	}
	back := f.FromRaw(raw)
	near(t, "coefficients", back.Coefficients, twoResponseModel.Coefficients)
	near(t, "intercepts", back.Intercepts, twoResponseModel.Intercepts)
}

func TestSupportNeedsOneResponseOnly(t *testing.T) {
	l := Linear{Columns: []int{5, 2, 8}, Coefficients: []float64{0, 1, 0, 0, 2, 0}}
	if !slices.Equal(l.Support(), []int{5, 8}) {
		t.Errorf("got %v", l.Support())
	}
}

func TestValidationLossIsSquaredErrorAndFetchesOnlyWhatItUses(t *testing.T) {
	data := sample(2)
	held := *data.Validation
	var fetched []int
	data.Validation.Col = func(j int) []float64 {
		fetched = append(fetched, j)
		return held.Col(j)
	}
	f := framed(t, data, gaussian)
	raw := f.ToRaw(twoResponseModel)
	got, want := make([]float64, 7), make([]float64, 7)
	for i := range want {
		for k := range 2 {
			want[i] += math.Pow(held.Y.At(i, k)-predicted(raw, held.Col, i, k), 2)
		}
	}
	for range 2 {
		f.ValidationLoss(got, twoResponseModel, Deviance)
		near(t, "loss", got, want)
	}
	if !slices.Equal(fetched, twoResponseModel.Columns) {
		t.Errorf("fetched the columns %v", fetched)
	}
}

func TestBinomialLosses(t *testing.T) {
	data := binarySample()
	f := framed(t, data, binomial)
	l := Linear{Columns: []int{3}, Coefficients: []float64{1.5}, Intercepts: []float64{-0.2}}
	var deviances, mistakes []float64
	for i, y := range data.Validation.Y.Data {
		p := 1 / (1 + math.Exp(-predicted(f.ToRaw(l), data.Validation.Col, i, 0)))
		deviances = append(deviances, -2*(y*math.Log(p)+(1-y)*math.Log(1-p)))
		mistakes = append(mistakes, math.Abs(y-math.Round(p)))
	}
	got := make([]float64, 7)
	f.ValidationLoss(got, l, Deviance)
	near(t, "deviance", got, deviances)
	f.ValidationLoss(got, l, Misclassification)
	near(t, "misclassification", got, mistakes)

	// e^1000 overflows, but the deviance is 2000 for each row of the other class.
	sure := Linear{Intercepts: []float64{1000}}
	zeros := 30 - floats.Sum(data.Y.Data)
	testkit.Near(t, "deviance of a sure model", f.TrainingLoss(make([]float64, 30), sure), 2000*zeros, 1e-12)
}

// At the maximum of either likelihood, the residuals sum to zero and are orthogonal to the columns.
func TestUnpenalizedSolvesTheScoreEquations(t *testing.T) {
	for _, c := range []struct {
		data  Data
		model Model
		mean  func(eta float64) float64
	}{
		{sample(2), gaussian, func(eta float64) float64 { return eta }},
		{binarySample(), binomial, func(eta float64) float64 { return 1 / (1 + math.Exp(-eta)) }},
	} {
		f := framed(t, c.data, c.model)
		columns := []int{5, 0, 3}
		fit, converged, err := f.Unpenalized(t.Context(), columns)
		if err != nil || !converged {
			t.Fatalf("%s: converged %t, %v", c.model.Family, converged, err)
		}
		raw := f.ToRaw(fit)
		for k := range c.data.Y.Cols {
			residuals := slices.Clone(c.data.Y.Col(k))
			for i := range residuals {
				residuals[i] -= c.mean(predicted(raw, c.data.X.Col, i, k))
			}
			testkit.Near(t, "sum", floats.Sum(residuals), 0, 1e-6)
			for _, j := range columns {
				testkit.Near(t, "score", floats.Dot(c.data.X.Col(j), residuals), 0, 1e-6)
			}
		}
	}
}

func TestScreenedKeepsTheMostCorrelatedColumns(t *testing.T) {
	data := sample(1)
	strength := func(j int) float64 { return math.Abs(stat.Correlation(data.X.Col(j), data.Y.Data, nil)) }
	ranked := linalg.Every(6)
	slices.SortFunc(ranked, func(i, j int) int { return cmp.Compare(strength(j), strength(i)) })

	f := framed(t, data, gaussian)
	part := f.Screened(t.Context(), 4, true).Screened(t.Context(), 2, true)
	kept := part.Originals([]int{0, 1})
	if !slices.Equal(kept, slices.Sorted(slices.Values(ranked[:2]))) || part.Width != 6 {
		t.Fatalf("kept %v of %d, but the ranking is %v", kept, part.Width, ranked)
	}
	checkStandardised(t, part)
	got, want := make([]float64, 7), make([]float64, 7)
	part.ValidationLoss(got, Linear{Columns: []int{0, 1}, Coefficients: []float64{1, 2}}, Deviance)
	f.ValidationLoss(want, Linear{Columns: kept, Coefficients: []float64{1, 2}}, Deviance)
	near(t, "loss", got, want)
}

func TestResponseIsTheFrameOfThatResponseAlone(t *testing.T) {
	data := sample(2)
	part := framed(t, data, gaussian).Response(t.Context(), 1)
	checkStandardised(t, part)
	near(t, "validation", part.Raw.Validation.Y.Data, data.Validation.Y.Col(1))
	near(t, "intercept", part.ToRaw(Linear{}).Intercepts, []float64{stat.Mean(data.Y.Col(1), nil)})
}

func TestSplitPartsTheRowsAndIsShared(t *testing.T) {
	data := sample(1)
	copy(data.Y.Data, data.X.Col(3)) // so that a row which is torn apart shows
	f := framed(t, data, gaussian)
	part, err := f.Split(t.Context(), 2.0/3)
	testkit.Must(t, err)
	checkStandardised(t, part)
	held := part.Raw.Validation
	both := slices.Concat(part.Raw.Y.Data, held.Y.Data)
	near(t, "rows of x", slices.Concat(part.Raw.X.Col(3), held.Col(3)), both)
	near(t, "all rows", slices.Sorted(slices.Values(both)), slices.Sorted(slices.Values(data.Y.Data)))
	if part.X.Rows != 20 || slices.Equal(both, data.Y.Data) {
		t.Errorf("%d rows, in the order %v", part.X.Rows, both)
	}
	if again, _ := f.Split(t.Context(), 2.0/3); again != part {
		t.Error("the same split was made twice")
	}
}

func TestFoldIsStandardisedAnewAndKnowsItsWhole(t *testing.T) {
	f := framed(t, sample(1), gaussian)
	rows := linalg.Every(30)
	fold, err := f.Fold(t.Context(), rows[5:], rows[:5])
	testkit.Must(t, err)
	defer fold.Release()
	checkStandardised(t, fold)
	near(t, "training rows", fold.Raw.X.Col(2), f.Raw.X.Col(2)[5:])
	near(t, "held rows", fold.Raw.Validation.Col(2), f.Raw.X.Col(2)[:5])
	if fold.Whole() != f || f.Whole() != f {
		t.Error("the whole of a fold, and of the set itself, must be the set")
	}
}

func TestFoldsAndSplitsAreStratified(t *testing.T) {
	data := sample(1)
	clear(data.Y.Data)
	for _, row := range []int{1, 2, 3, 5, 8, 13} {
		data.Y.Data[row] = 1
	}
	f := framed(t, data, Model{Family: Binomial, Intercept: true})
	cards, err := f.Deal()
	testkit.Must(t, err)
	events := make([]float64, 6)
	for row, card := range cards {
		events[card%6] += data.Y.Data[row]
	}
	near(t, "events by fold", events, []float64{1, 1, 1, 1, 1, 1})
	part, err := f.Split(t.Context(), 2.0/3)
	testkit.Must(t, err)
	if _, ones, _ := part.classes(); ones != 4 || part.X.Rows != 20 {
		t.Errorf("the split has %d events in %d rows", ones, part.X.Rows)
	}
}

func TestAFoldAloneCannotReachTheRowsThatItIsScoredOn(t *testing.T) {
	data := sample(1)
	rows := linalg.Every(30)
	fold, err := framed(t, data, gaussian).Screened(t.Context(), 3, false).Fold(t.Context(), rows[5:], rows[:5])
	testkit.Must(t, err)
	alone := fold.Alone(t.Context())
	near(t, "validation column", alone.Raw.Validation.Col(1), data.Validation.Col(alone.Original(1)))
	if alone.Whole() != alone {
		t.Error("it takes its grid from the whole set")
	}
}

func TestCopiesAreFoundWhateverTheResponse(t *testing.T) {
	set := testkit.Data(1, 20, 60, 0.3)
	kernel.Affine(set.X.Col(7), set.X.Col(2), 5, -3)
	copy(set.X.Col(40), set.X.Col(39))
	for _, y := range []matrix.Dense{set.Y, matrix.New(20, 1)} { // with the second, every product ties
		if got := framed(t, Data{X: set.X, Y: y}, gaussian).copies(t.Context()); !slices.Equal(got, []int{7, 40}) {
			t.Errorf("the copies are %v", got)
		}
	}
}
