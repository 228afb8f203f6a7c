// HOLP, the high-dimensional ordinary least-squares projection (Wang and Leng 2016), ranks the columns by the size of
// X'(XX' + n ridge I)⁺y, and goes on as sis does.

package screening

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	ridge := param.Spec{
		Name: "ridge", Kind: param.Float, Default: "0", Range: "[0, inf)",
		Help: "level of a ridge penalty in the projection; the paper's ridge-HOLP is 10/n",
	}
	kit.RegisterLater(methods.Method{
		Name:      "holp",
		Summary:   "least squares on the columns that are largest in the least-squares fit of least norm",
		Reference: "Wang and Leng (2016)", Revision: 1, Distinct: true, Tune: "ebic", Stepwise: true,
		Params: []param.Spec{screenParam, ridge}, Fixed: hasScreen, Fit: fitHOLP,
		Memory: func(n, p int) float64 { return 32 * float64(n) * float64(p) },
		Exceptions: map[methods.Property]string{
			methods.NoCliff: "without a ridge its ranking is unstable when p is near n",
		},
	})
}

func fitHOLP(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	scores, err := projection(ctx, p, params.Float("ridge"))
	if err != nil {
		return methods.Path{}, err
	}
	return rankedPath(ctx, p, params, scores)
}

// projection solves the smaller of the two systems. If that is singular, the spectrum gives the pseudo-inverse.
func projection(ctx context.Context, p *methods.Problem, ridge float64) ([]float64, error) {
	n, y := float64(p.X.Rows), p.Y.Col(0)
	scores := make([]float64, p.X.Cols)
	if p.X.Cols < p.X.Rows {
		kernel.MulT(scores, p.X, y)
		if solveGram(p.X, n*ridge, 0, scores) {
			return scores, nil
		}
	} else {
		// Centring makes XX' singular along the constant. Adding to every entry mends that, and changes no score.
		mending, dual := 0.0, slices.Clone(y)
		if p.Intercept {
			mending = 1
		}
		if solveGram(linalg.Transpose(p.X), n*ridge, mending, dual) {
			kernel.MulT(scores, p.X, dual)
			return scores, nil
		}
	}
	spectrum, err := kit.Spectrum(ctx, p)
	if err == nil {
		scores, _ = spectrum.Ridge(y, n*ridge)
	}
	return scores, err
}

// solveGram overwrites b with the solution of (A'A + ridge I + everywhere 11')x = b, and reports whether that is
// regular.
func solveGram(a matrix.Dense, ridge, everywhere float64, b []float64) bool {
	const regular = 1e-8 // the least pivot, as a share of the usual diagonal entry
	gram := matrix.New(a.Cols, a.Cols)
	kernel.LowerGram(gram, a)
	var factor linalg.Cholesky
	defer factor.Release()
	factor.Rebuild(a.Cols, regular*float64(a.Rows), func(j int, dst []float64) {
		copy(dst, gram.Col(j)[j:])
		floats.AddConst(everywhere, dst)
		dst[0] += ridge
	})
	if factor.Size() < a.Cols {
		return false
	}
	factor.Solve(b)
	return true
}
