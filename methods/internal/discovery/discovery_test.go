package discovery

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/testkit"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
	_ "simbench/methods/internal/penalized"
)

type reference struct {
	Threshold struct {
		Sets []struct {
			W    []float64
			Rows []struct {
				FDR       float64
				Plus      bool
				Threshold *float64
			}
		}
	} `json:"knockoff_threshold"`
	S struct {
		Rows []struct {
			Kind   string
			P      int
			Rho, S float64
		}
	} `json:"knockoff_s"`
	Law struct {
		Sigma, Covariance [][]float64
		S                 []float64
		MeanMap           [][]float64 `json:"mean_map"`
	} `json:"knockoff_law"`
	Fixed     struct{ S float64 } `json:"knockoff_fixed"`
	Statistic struct {
		W         []float64
		Threshold float64
	} `json:"knockoff_statistic"`
	Terms struct {
		Rows []struct {
			P, Pairs, Q  int
			Bound        string
			Given        map[string]float64
			Cutoff, PFER float64
		}
	} `json:"stability_parameters"`
	Shares struct {
		Q           int
		Halves      [][]int
		Frequencies map[string]float64
	} `json:"stability_frequencies"`
}

func blocks(t *testing.T) (b reference) {
	testkit.Blocks(t, "competitors", &b)
	if len(b.Threshold.Sets) == 0 || len(b.S.Rows) == 0 || len(b.Terms.Rows) == 0 || len(b.Law.S) == 0 {
		t.Fatal("reference values are missing")
	}
	return b
}

func TestKnockoffThresholds(t *testing.T) {
	for _, set := range blocks(t).Threshold.Sets {
		for _, row := range set.Rows {
			want := math.Inf(1)
			if row.Threshold != nil {
				want = *row.Threshold
			}
			if got := threshold(set.W, row.FDR, row.Plus); got != want {
				t.Errorf("fdr %g, plus %t: got %g, want %g", row.FDR, row.Plus, got, want)
			}
		}
	}
}

func TestTheLawOfTheCopies(t *testing.T) {
	b := blocks(t)
	for _, row := range b.S.Rows {
		c := linalg.Identity(row.P)
		for k := range c.Data {
			lag := math.Abs(float64(k/row.P - k%row.P))
			if row.Kind == "exchangeable" {
				lag = min(lag, 1)
			}
			c.Data[k] = math.Pow(row.Rho, lag)
		}
		l, err := lawOf(c)
		testkit.Must(t, err)
		testkit.Near(t, "s", l.s, row.S, 1.1e-6)
	}
	l, err := lawOf(matrix.Dense{Rows: 4, Cols: 4, Data: slices.Concat(b.Law.Sigma...)})
	testkit.Must(t, err)
	covariance := linalg.Cross(l.q, l.q, 1)
	for i, row := range l.deviations {
		testkit.Near(t, "s", l.s*row*row, b.Law.S[i], 1e-5)
		for j, column := range l.deviations {
			testkit.Near(t, "mean", l.m.At(i, j)*column/row, b.Law.MeanMap[i][j], 1e-5)
			testkit.Near(t, "covariance", covariance.At(i, j)*row*column, b.Law.Covariance[i][j], 1e-5)
		}
	}
}

func TestFixedCopiesHaveTheirProducts(t *testing.T) {
	for _, intercept := range []bool{true, false} {
		p := methodtest.Problem(testkit.ReferenceData(t, "competitors", "tall.csv"), intercept, false)
		x, copies, err := fixedX(p, random.Root(1))
		testkit.Must(t, err)
		share := 1 / float64(x.Rows)
		want, across := linalg.Cross(x, x, share), linalg.Cross(x, copies, share)
		s := 1 - across.Data[0]
		kernel.Axpy(s, linalg.Identity(x.Cols).Data, across.Data)
		if !floats.EqualApprox(linalg.Cross(copies, copies, share).Data, want.Data, 1e-9) ||
			!floats.EqualApprox(across.Data, want.Data, 1e-9) {
			t.Error("the copies do not have the columns' products")
		}
		if intercept {
			testkit.Near(t, "s", s, blocks(t).Fixed.S, 1e-6)
			testkit.Near(t, "mean of a copy", kernel.Sum(copies.Col(0)), 0, 1e-9)
		}
	}
}

func TestKnockoffStatistics(t *testing.T) {
	want := blocks(t).Statistic
	p := methodtest.Reference(t, "competitors", "knockoff-pairs.csv", false)
	x, copies := linalg.Gather(p.X, linalg.Every(30)), linalg.Corner(p.X, 0, 30)
	r, err := runRace(t.Context(), p, x, copies, methodtest.Case{Row: "knockoff lambda=0.05"}.Params(t))
	testkit.Must(t, err)
	if !floats.EqualApprox(r.w, want.W, 1e-7) {
		t.Errorf("W is %v", r.w)
	}
	testkit.Near(t, "threshold", threshold(r.w, 0.2, true), want.Threshold, 1e-7)
}

func TestASharedLawChangesNoFit(t *testing.T) {
	plan, err := kit.NewPlan("knockoff", map[string]string{"lambda": "0.1"})
	testkit.Must(t, err)
	var shared sync.Map
	for _, constant := range []int{8, 3, 0, 7, 8} {
		data := testkit.Data(1, 50, 9, 0.5)
		clear(data.X.Col(constant))
		statistics := func(shared *sync.Map) []float64 {
			d := methodtest.Data(data)
			d.Truth.Covariance = &methods.Covariance{Shared: shared, Matrix: func() matrix.Dense {
				other := testkit.Data(2, 50, 9, 0.5).X
				return linalg.Cross(other, other, 0.02)
			}}
			fit, err := plan.Fit(t.Context(), d)
			testkit.Must(t, err)
			return fit.Evidence.Values
		}
		if !slices.Equal(statistics(&shared), statistics(nil)) {
			t.Errorf("with column %d constant, sharing changes the statistics", constant)
		}
	}
}

func TestStabilityTerms(t *testing.T) {
	for _, row := range blocks(t).Terms.Rows {
		given := fmt.Sprintf("stability pairs=%d bound=%s", row.Pairs, row.Bound)
		for key, value := range row.Given {
			given += fmt.Sprintf(" %s=%g", key, value)
		}
		got := newTerms(methodtest.Case{Row: given}.Params(t), row.P, row.P)
		testkit.Near(t, given, float64(got.q), float64(row.Q), 0)
		testkit.Near(t, given, got.cutoff, row.Cutoff, 1e-9)
		testkit.Near(t, given, got.pfer(), row.PFER, 1e-9)
	}
}

func TestStabilityShares(t *testing.T) {
	want := blocks(t).Shares
	for _, half := range want.Halves {
		for i := range half {
			half[i]--
		}
	}
	shares, err := selectionShares(t.Context(), methodtest.Reference(t, "competitors", "blocks.csv", false), want.Halves, want.Q)
	testkit.Must(t, err)
	for j, share := range shares {
		testkit.Near(t, "share", share, want.Frequencies[fmt.Sprint("x", j+1)], 1e-12)
	}
}

func TestAVoidBoundIsAWarning(t *testing.T) {
	for row, want := range map[string]string{
		"stability q=15 pfer=0.01": "cannot be met", "stability q=15 cutoff=0.52": "does not hold",
		"stability screen=10": "screening", "knockoff screen=10": "screening", "stability": "", "knockoff": "",
	} {
		got := strings.Join(methodtest.Fit(t, testkit.Data(1, 50, 30, 0), row).Warnings, " ")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s warns %q", row, got)
		}
	}
}

func TestTheUnimodalBoundIsNotClaimedWhenQNearsP(t *testing.T) {
	data := testkit.Data(1, 100, 10, 0)
	for row, warns := range map[string]bool{
		"stability q=5 cutoff=1": false, "stability q=6 cutoff=1": true, "stability q=10": true,
		"stability q=10 cutoff=1 bound=none": false,
	} {
		if fit := methodtest.Fit(t, data, row); (len(fit.Warnings) > 0) != warns {
			t.Errorf("%s has the warnings %q", row, fit.Warnings)
		}
	}
	if note := methodtest.Fit(t, data, "stability cutoff=1").Notes[0]; !strings.HasPrefix(note, "q is 5 ") {
		t.Errorf("the derived q is not 5: %s", note)
	}
}
