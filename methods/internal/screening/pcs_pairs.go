package screening

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

// correlation is the measure by which pairs are tested.
type correlation int

const (
	pearson correlation = iota
	spearman
)

// pairedColumns returns the columns that belong to a pair. The thresholds use the width before screening.
func pairedColumns(p *methods.Problem, params param.Values, measure correlation) (paired []int) {
	n, width := float64(p.X.Rows), float64(p.Width)
	z := linalg.Standardized(p.X)
	between := linalg.Cross(z, z, 1/n)
	withY := linalg.Cross(z, linalg.Standardized(p.Y), 1/n).Col(0)

	tested, cut := between, pearsonCut(n, width, params.Float("level"))
	if measure == spearman {
		tested, cut = rankCorrelations(p.X), spearmanCut(n, width, params.Float("level"))
	}
	leastR2 := math.Inf(-1)
	if testsR2(p, params) {
		leastR2 = r2Cut(n, width, params.Float("delta"))
	}
	for j := range z.Cols {
		for i, r := range tested.Col(j) {
			significant := i != j && math.Abs(r) >= cut
			if significant && pairR2(withY[i], withY[j], between.At(i, j)) >= leastR2 {
				paired = append(paired, j)
				break
			}
		}
	}
	return paired
}

func testsR2(p *methods.Problem, params param.Values) bool {
	if params.Has("r2_screen") {
		return params.Bool("r2_screen")
	}
	return kit.IsGaussian(p)
}

// pearsonCut is the upper quantile of the largest |correlation| between p independent normal columns. Its square is
// 1 - q (h B(1/2, h) sqrt(1 - q) (-2 log(1 - level)))^(1/h), for h = (n - 2)/2 and q = p^(-2/h).
func pearsonCut(n, p, level float64) float64 {
	h := (n - 2) / 2
	q := math.Pow(p, -2/h)
	base := h * mathext.Beta(0.5, h) * math.Sqrt(1-q) * -2 * math.Log1p(-level)
	return math.Sqrt(max(0, 1-q*math.Pow(base, 1/h)))
}

// spearmanCut is the same for rank correlations. Its square is (4 log p - log log p + x)/(n - 1), for the quantile
// x = -2 log(-sqrt(8π) log(1 - level)) of the limiting extreme value law.
func spearmanCut(n, p, level float64) float64 {
	centre := 4*math.Log(p) - math.Log(math.Log(p))
	quantile := -2 * math.Log(-math.Sqrt(8*math.Pi)*math.Log1p(-level))
	return math.Sqrt(max(0, centre+quantile) / (n - 1))
}

// r2Cut is the R² that a pair must reach.
func r2Cut(n, p, delta float64) float64 { return 1 - math.Pow(p, -(4+delta)/(n-3)) }

// pairR2 is the R² of y on two columns with correlation r and correlations u and v with y.
func pairR2(u, v, r float64) float64 {
	if 1-r*r < linalg.Dependent {
		return u * u
	}
	return (u*u + v*v - 2*r*u*v) / (1 - r*r)
}

// rankCorrelations returns Spearman's correlations between the columns.
func rankCorrelations(x matrix.Dense) matrix.Dense {
	ranks := matrix.New(x.Rows, x.Cols)
	for j := range x.Cols {
		linalg.Standardize(ranks.Col(j), averageRanks(x.Col(j)), true)
	}
	return linalg.Cross(ranks, ranks, 1/float64(x.Rows))
}

// averageRanks ranks the values from 1. Equal values share the mean of their ranks.
func averageRanks(x []float64) []float64 {
	order := linalg.Every(len(x))
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(x[i], x[j]) })
	ranks := make([]float64, len(x))
	for start := 0; start < len(x); {
		end := start + 1
		for end < len(x) && x[order[end]] == x[order[start]] {
			end++
		}
		for _, i := range order[start:end] {
			ranks[i] = float64(start+end+1) / 2
		}
		start = end
	}
	return ranks
}
