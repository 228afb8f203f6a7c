// Package screening registers the methods that rest on marginal, pairwise or partial correlations.
package screening

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func init() {
	registerPairwise("pcs", "ridge on columns in a significantly correlated pair, lasso on the rest; meant to follow screening", false)
	registerPairwise("prcs", "pcs with Spearman's correlation in the test of pairs", true)
}

func registerPairwise(name, summary string, ranks bool) {
	methods.Register(methods.Method{
		Name: name, Summary: summary, Reference: "Gong, Zhang and Liu, Statistica Sinica", Revision: 1, Binomial: true,
		Params: slices.Concat([]param.Spec{
			{Name: "lambda1", Kind: param.Float, Range: "[0, inf)", Help: "lasso level outside the pairs; with lambda2, in place of a tuned path"},
			{Name: "lambda2", Kind: param.Float, Range: "[0, inf)", Help: "ridge level inside the pairs: penalty lambda2 b²/2"},
			{Name: "alpha", Kind: param.Floats, Default: "0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9", Range: "(0, 1]", Help: "the path's (lambda1, lambda2) are the elastic net's for these values"},
			{Name: "level", Kind: param.Float, Default: "0.05", Range: "(0, 1)", Help: "significance level of the largest pairwise correlation"},
			{Name: "delta", Kind: param.Float, Default: "0.1", Range: "[0, inf)", Help: "a pair must explain R² >= 1 - p^(-(4 + delta)/(n - 3))"},
			{Name: "r2_screen", Kind: param.Bool, Help: "apply that R² test; if absent, only to a Gaussian response"},
		}, penalized.GridParams("100")),
		Fixed:  func(params param.Values) bool { return params.Has("lambda1") && params.Has("lambda2") },
		Memory: func(_, p int) float64 { return 24 * float64(p) * float64(p) },
		Check: func(params param.Values) error {
			if params.Has("lambda1") != params.Has("lambda2") {
				return &param.Error{Key: "lambda1", Problem: "give both lambda1 and lambda2, or neither"}
			}
			return nil
		},
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
			// Like the screening before it, the pairs are found once, on the whole training set.
			curve := penalized.Curve{Weights: slices.Repeat([]float64{1}, p.X.Cols), RidgeWeights: make([]float64, p.X.Cols)}
			for _, j := range pairedColumns(p.Whole, params, ranks) {
				curve.Weights[j], curve.RidgeWeights[j] = 0, 1
			}
			if !params.Has("lambda1") {
				return penalized.Mixtures(ctx, p, params, curve)
			}
			curve.Levels, curve.Ridge = []float64{params.Float("lambda1")}, params.Float("lambda2")
			err = curve.AddTo(ctx, p, &path)
			return path, err
		},
	})
}

// pearsonCut and spearmanCut are the upper quantiles of the largest of all null pairwise correlations.
func pearsonCut(n, p, level float64) float64 {
	h := (n - 2) / 2
	q := math.Pow(p, -2/h)
	return math.Sqrt(max(0, 1-q*math.Pow(h*mathext.Beta(0.5, h)*math.Sqrt(1-q)*-2*math.Log1p(-level), 1/h)))
}

func spearmanCut(n, p, level float64) float64 {
	return math.Sqrt(max(0, 4*math.Log(p)-math.Log(math.Log(p))-2*math.Log(-math.Sqrt(8*math.Pi)*math.Log1p(-level))) / (n - 1))
}

func r2Cut(n, p, delta float64) float64 { return 1 - math.Pow(p, -(4+delta)/(n-3)) }

// pairR2 is the R² of y on two columns with correlation r and correlations u and v with y.
func pairR2(u, v, r float64) float64 {
	if 1-r*r < linalg.Dependent {
		return u * u
	}
	return (u*u + v*v - 2*r*u*v) / (1 - r*r)
}

func averageRanks(x []float64) []float64 {
	order, ranks := linalg.Every(len(x)), make([]float64, len(x))
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(x[i], x[j]) })
	for start, end := 0, 0; start < len(x); start = end {
		for end < len(x) && x[order[end]] == x[order[start]] {
			end++
		}
		for _, i := range order[start:end] {
			ranks[i] = float64(start+end+1) / 2
		}
	}
	return ranks
}

// pairedColumns returns the columns that belong to a pair. The thresholds use the width before screening.
func pairedColumns(p *methods.Problem, params param.Values, ranks bool) []int {
	n, width := float64(p.X.Rows), float64(p.Width)
	z := linalg.Standardized(p.X)
	pearson, withY := linalg.Cross(z, z, 1/n), linalg.Cross(z, linalg.Standardized(p.Y), 1/n).Data
	tested, cut := pearson, pearsonCut(n, width, params.Float("level"))
	if ranks {
		for j := range z.Cols {
			linalg.Standardize(z.Col(j), averageRanks(p.X.Col(j)), true)
		}
		tested, cut = linalg.Cross(z, z, 1/n), spearmanCut(n, width, params.Float("level"))
	}
	leastR2 := math.Inf(-1)
	if params.Bool("r2_screen") || !params.Has("r2_screen") && !p.Binomial {
		leastR2 = r2Cut(n, width, params.Float("delta"))
	}
	var paired []int
	for j := range z.Cols {
		for i, r := range tested.Col(j) {
			if i != j && math.Abs(r) >= cut && pairR2(withY[i], withY[j], pearson.At(i, j)) >= leastR2 {
				paired = append(paired, j)
				break
			}
		}
	}
	return paired
}
