// Curds and whey (Breiman and Friedman 1997) shrinks the ridge fit B0 = (X'X + n lambda I)⁻¹ X'Y in the canonical
// coordinates of Y and the predictions X B0. Let Y = QU with orthonormal Q, let H project on the predictions, and let
// Q'HQ = V diag(c) V', so that c holds the squared canonical correlations. Then
//
//	B = B0 U⁻¹ V diag(d) V' U,   d_i = max(0, (1 - r)(c_i - r) / ((1 - r)² c_i + r² (1 - c_i))),
//
// where r is the trace of ridge's hat matrix over n.

package multiresponse

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name:      "curds-whey",
		Summary:   "shrinks least-squares or ridge predictions in their canonical coordinates; selects every column",
		Reference: "Breiman and Friedman (1997)", Revision: 2, MultiResponse: true,
		Params: slices.Concat([]param.Spec{
			{Name: "lambda", Kind: param.Float, Range: "[0, inf)",
				Help: "ridge level; if absent, 0 when p < n - 1, else the best of the grid for plain ridge"},
			{Name: "ridge_tune", Kind: param.Text, Default: "cv", Choices: []string{"cv", "validation"},
				Help: "rule that finds that best level"},
		}, penalized.RidgeParams[1:]),
		Exceptions: map[methods.Property]string{
			methods.NoCliff: "as published it starts from least squares wherever that exists, which is wild " +
				"for p near n; give lambda there",
		},
		Fixed: kit.Always, Dense: kit.Always, Fit: fitCurdsWhey,
		Memory: func(n, p int) float64 { return 16 * float64(n) * float64(p) }, Headroom: kit.Copies(4),
		Suits: hasRowsForItsResponses,
	})
}

func hasRowsForItsResponses(params param.Values, s methods.Shape) error {
	independent := s.Rows
	if params.Bool("intercept") {
		independent--
	}
	if s.Responses <= independent {
		return nil
	}
	return &param.Error{Key: "name", Problem: fmt.Sprintf(
		"curds-whey needs more rows than responses, and there are %d and %d; raise n, or use ridge", s.Rows, s.Responses)}
}

func fitCurdsWhey(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	ridge, err := ridgeLevel(ctx, p, params)
	if err != nil {
		return methods.Path{}, err
	}
	path, err := shrunk(ctx, p, ridge.Level)
	path.Limits = kit.Within("the tuning of ridge", ridge)
	if ridge.Level > 0 {
		kit.Describe(&path, kit.ByLevel)
	}
	return path, err
}

func shrunk(ctx context.Context, p *methods.Problem, level float64) (path methods.Path, err error) {
	spectrum, err := kit.Spectrum(ctx, p)
	if err != nil {
		return path, err
	}
	q := orthonormalBasis(p.Y)
	if q.Cols < p.Y.Cols {
		return path, errors.New("the responses are constant or linearly dependent; drop the redundant ones")
	}
	ridge, r := ridgeFits(spectrum, q, level) // B0 U⁻¹, as ridge is linear in the response
	predictions := orthonormalBasis(linalg.Times(p.X, ridge))
	if predictions.Cols == 0 {
		return kit.Single(methods.Candidate{Level: level}, nil)
	}
	overlap := linalg.Cross(predictions, q, 1)
	correlations, v, err := linalg.Eigen(linalg.Cross(overlap, overlap, 1))
	if err != nil {
		return path, err
	}
	u := linalg.Cross(q, p.Y, 1)
	mixing := linalg.Times(shrunkAxes(v, correlations, r), linalg.Cross(v, u, 1)) // V diag(d) V' U
	b := linalg.Times(ridge, mixing)
	fit := methods.Candidate{Columns: linalg.Every(p.X.Cols), Coefficients: linalg.Transpose(b).Data, Level: level}
	return kit.Single(fit, ctx.Err())
}

// orthonormalBasis spans the columns of a.
func orthonormalBasis(a matrix.Dense) matrix.Dense {
	regression := linalg.NewRegression(a, a.Col(0)) // its response plays no part
	regression.Become(linalg.Every(a.Cols))
	return regression.Basis()
}

// ridgeFits returns a column of coefficients for each response, and the trace of the hat matrix over n.
func ridgeFits(spectrum linalg.Spectrum, responses matrix.Dense, level float64) (fits matrix.Dense, r float64) {
	n := float64(responses.Rows)
	fits = matrix.New(spectrum.Axes.Rows, responses.Cols)
	for k := range responses.Cols {
		coefficients, trace := spectrum.Ridge(responses.Col(k), n*level)
		copy(fits.Col(k), coefficients)
		r = trace / n
	}
	return fits, r
}

// shrunkAxes returns V diag(d).
func shrunkAxes(v matrix.Dense, correlations []float64, r float64) matrix.Dense {
	v.Data = slices.Clone(v.Data)
	for i, c := range correlations {
		d := (1 - r) * (c - r) / ((1-r)*(1-r)*c + r*r*(1-c))
		kernel.Scale(max(0, d), v.Col(i))
	}
	return v
}

// ridgeLevel returns a candidate that holds the level and, if that was tuned, the limits of the tuning.
func ridgeLevel(ctx context.Context, p *methods.Problem, params param.Values) (methods.Candidate, error) {
	level := params.Float("lambda") // 0 if absent
	underdetermined := p.X.Cols >= p.X.Rows-1
	switch {
	case !underdetermined || level > 0:
		return methods.Candidate{Level: level}, nil
	case params.Has("lambda"):
		return methods.Candidate{}, errors.New("lambda = 0 needs p < n - 1; give a positive lambda or none")
	default:
		return tunedRidgeLevel(ctx, p, params)
	}
}

// tunedRidgeLevel returns the one level that serves plain ridge best over all responses.
func tunedRidgeLevel(ctx context.Context, p *methods.Problem, params param.Values) (methods.Candidate, error) {
	joint := methods.Method{Name: "joint ridge", Params: penalized.RidgeParams, Fit: penalized.FitRidge}
	given := params.Changed()
	delete(given, "ridge_tune")
	given["tune"] = params.Text("ridge_tune")
	plan, err := methods.NewPlan(joint, given)
	if err != nil {
		return methods.Candidate{}, err
	}
	return plan.Choose(ctx, p)
}
