package designs

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"simbench/internal/testkit"
)

func TestCountsHaveTheirMeanAndVariance(t *testing.T) {
	for _, intercept := range []string{"-1", "1", "5", "20"} {
		r := draw(t, compile(t, "data.n=20000 data.family=poisson noise.sigma= coefficients.intercept="+intercept), 1, 1)
		residuals := r.Predict(r.X.Col, r.X.Rows).Data
		for i, eta := range residuals {
			residuals[i] = (r.Y.Data[i] - math.Exp(eta)) / math.Exp(eta/2)
		}
		mean, variance := stat.MeanVariance(residuals, nil)
		testkit.Near(t, "mean", mean, 0, 0.025)
		testkit.Near(t, "variance", variance, 1, 0.06)
	}
}

// The cumulative hazard at a row's time has the mean of its status, whatever the censoring.
func TestTimesHaveTheirHazardAndShareCensored(t *testing.T) {
	const keys = "data.n=20000 data.test=20000 data.family=cox noise.sigma= coefficients.values=2,-1 data.censoring="
	whole := draw(t, compile(t, keys+"0"), 1, 1)
	for text, share := range map[string]float64{"0": 0, "0.3": 0.3, "0.9": 0.9} {
		r := draw(t, compile(t, keys+text), 1, 1)
		testkit.Near(t, "share of events", stat.Mean(r.Y.Col(1), nil), 1-share, 0.01)
		testkit.Near(t, "share of events among the test rows", stat.Mean(r.Test().Y.Col(1), nil), 1-share, 0.015)
		hazards := r.Predict(r.X.Col, r.X.Rows).Data
		for i, eta := range hazards {
			hazards[i] = math.Exp(eta) * r.Y.At(i, 0)
			if isEvent := r.Y.At(i, 1) == 1; isEvent != (r.Y.At(i, 0) == whole.Y.At(i, 0)) {
				t.Fatal("cells that differ in their censoring do not share their event times")
			}
		}
		testkit.Near(t, "cumulative hazard", stat.Mean(hazards, nil), 1-share, 0.02)
	}
}

func TestCountsAndTimesStayAsReleased(t *testing.T) {
	for keys, want := range map[string][]float64{
		"data.family=poisson coefficients.intercept=2": {0, 45, 2, 14},
		"data.family=cox data.censoring=0.5":           {0.53060318456, 0.04618505378, 0.61235767213, 0.28767196697, 0, 1, 1, 1},
	} {
		got := draw(t, compile(t, "data.n=4 noise.sigma= "+keys), 1, 1).Y.Data
		if !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("%s: got %#v", keys, got)
		}
	}
}

func TestWhatDoesNotGoWithAFamilyIsRefused(t *testing.T) {
	for keys, want := range map[string]string{
		"data.censoring=0.2":  "data.censoring",
		"data.family=poisson": "only a Gaussian response",
		"data.family=cox noise.sigma= coefficients.values= coefficients.matrix=[[1,2]]": "single response",
		"data.family=poisson noise.sigma= coefficients.values=50":                       "make the coefficients smaller",
	} {
		m, err := Compile(specOf(keys), nil)
		if err == nil {
			_, err = m.Draw(1, 1)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}

func TestTheCovarianceMatrixGivesEveryVariance(t *testing.T) {
	weights := []float64{1, -2, 0.5, 3, 0, 1}
	for _, keys := range []string{
		"kind=ar rho=0.5 distribution=t df=5", "kind=factor factors=2", "kind=triangular", "kind=wishart",
		"kind=banded-precision first_row=1,0.4", "kind=factor factors=2 fixed_covariance=1",
	} {
		m := compile(t, keys)
		first, second := draw(t, m, 1, 1), draw(t, m, 1, 2)
		got := 0.0
		for j, w := range weights {
			got += w * floats.Dot(first.Covariance().Col(j), weights)
		}
		testkit.Near(t, keys, got, first.Variance([]int{0, 1, 2, 3, 4, 5}, weights), 1e-12)
		if slices.Equal(first.Covariance().Data, second.Covariance().Data) != (m.SameCovariance != "") {
			t.Errorf("%s: SameCovariance is %q", keys, m.SameCovariance)
		}
	}
}
