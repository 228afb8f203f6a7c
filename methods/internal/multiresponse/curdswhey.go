package multiresponse

import (
	"context"
	"errors"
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
		Name: "curds-whey", Summary: "shrinks least-squares or ridge predictions in their canonical coordinates; selects every column",
		Reference: "Breiman and Friedman (1997)", Revision: 1, MultiResponse: true, Fixed: kit.Always, Fit: fitCurdsWhey,
		Params: []param.Spec{
			{Name: "lambda", Kind: param.Float, Range: "[0, inf)", Help: "ridge level; if absent, 0 when p < n - 1, else the best for plain ridge among 50 from 10 to 0.0001"},
			{Name: "ridge_tune", Kind: param.Text, Default: "cv", Choices: []string{"cv", "validation"}, Help: "rule that finds that best level"},
		},
		Memory: func(n, p int) float64 { return 16 * float64(n) * float64(p) },
	})
}

func ridgeLevel(ctx context.Context, p *methods.Problem, params param.Values) (float64, error) {
	switch underdetermined := p.X.Cols >= p.X.Rows-1; {
	case underdetermined && params.Has("lambda") && params.Float("lambda") == 0:
		return 0, errors.New("lambda = 0 needs p < n - 1; give a positive lambda or none")
	case !underdetermined || params.Has("lambda"):
		return params.Float("lambda"), nil
	}
	joint := methods.Method{Name: "joint ridge", Params: penalized.PathParams, Fit: penalized.FitRidge}
	plan, err := methods.NewPlan(joint, map[string]string{"tune": params.Text("ridge_tune"), "lambda_max": "10", "lambda_ratio": "1e-5", "levels": "50"})
	if err != nil {
		return 0, err
	}
	choice, err := plan.Choose(ctx, p)
	return choice.Level, err
}

// fitCurdsWhey returns B0 U⁻¹ V diag(d) V' U, for the ridge fit B0, Y = QU, and the eigenvectors V of Q'HQ,
// where H projects on the ridge predictions. The eigenvalues are the squared canonical correlations.
func fitCurdsWhey(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	n, m := float64(p.X.Rows), p.Y.Cols
	level, err := ridgeLevel(ctx, p, params)
	if err != nil {
		return path, err
	}
	spectrum, err := kit.Spectrum(ctx, p)
	if err != nil {
		return path, err
	}
	responses := linalg.NewRegression(p.Y, p.Y.Col(0))
	if responses.Become(linalg.Every(m)); len(responses.Columns) < m {
		return path, errors.New("the responses are constant or linearly dependent; drop the redundant ones")
	}
	q := responses.Basis()
	// Ridge is linear in the response, so its fit to Q is B0 U⁻¹.
	ridge, trace := matrix.New(p.X.Cols, m), 0.0
	for k := range m {
		var coefficients []float64
		coefficients, trace = spectrum.Ridge(q.Col(k), n*level)
		copy(ridge.Col(k), coefficients)
	}
	predictions := linalg.NewRegression(linalg.Times(p.X, ridge), q.Col(0))
	if predictions.Become(linalg.Every(m)); len(predictions.Columns) == 0 {
		return kit.Single(methods.Candidate{}, nil)
	}
	overlap := linalg.Cross(predictions.Basis(), q, 1)
	correlations, v, err := linalg.Eigen(linalg.Cross(overlap, overlap, 1))
	if err != nil {
		return path, err
	}
	shrunk, r := v, trace/n
	shrunk.Data = slices.Clone(v.Data)
	for i, c := range correlations {
		kernel.Scale(max(0, (1-r)*(c-r)/((1-r)*(1-r)*c+r*r*(1-c))), shrunk.Col(i))
	}
	b := linalg.Times(ridge, linalg.Times(shrunk, linalg.Cross(v, linalg.Cross(q, p.Y, 1), 1)))
	return kit.Single(methods.Candidate{Columns: linalg.Every(p.X.Cols), Coefficients: linalg.Transpose(b).Data}, ctx.Err())
}
