package penalized

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

// SCADParam is the second parameter of the SCAD penalty.
var SCADParam = param.Spec{Name: "a", Kind: param.Float, Default: "3.7", Range: "(2, inf)", Help: "the penalty is flat beyond a times lambda"}

func init() {
	methods.Register(methods.Method{
		Name: "lasso", Summary: "penalty lambda |b|", Reference: "Tibshirani (1996)",
		Revision: 1, Binomial: true, Params: PathParams, Fixed: HasLambda,
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			return Weighted(ctx, p, params, Curve{}, nil)
		},
	})
	methods.Register(methods.Method{
		Name: "enet", Summary: "elastic net: penalty lambda (alpha |b| + (1 - alpha) b²/2)", Reference: "Zou and Hastie (2005)",
		Revision: 1, Binomial: true, Fit: fitElasticNet,
		Params: slices.Concat(PathParams, []param.Spec{
			{Name: "alpha", Kind: param.Floats, Default: "0.5", Range: "(0, 1]", Help: "share of the lasso part; several values are tuned over"}}),
		Fixed: func(params param.Values) bool { return HasLambda(params) && len(params.Floats("alpha")) == 1 },
	})
	methods.Register(methods.Method{
		Name: "scad", Summary: "penalty with slope min(lambda, max(a lambda - |b|, 0)/(a - 1))", Reference: "Fan and Li (2001)",
		Revision: 1, Binomial: true, Fixed: HasLambda,
		Params: slices.Concat(PathParams, []param.Spec{SCADParam,
			{Name: "algorithm", Kind: param.Text, Default: "cd", Choices: []string{"cd", "lla"},
				Help: "coordinate descent along the path, or local linear approximation from zero; logistic fits always use lla"}}),
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			return Weighted(ctx, p, params, Curve{Shape: descent.SCAD, Knot: params.Float("a"), Linearize: params.Text("algorithm") == "lla"}, nil)
		},
	})
	methods.Register(methods.Method{
		Name: "mcp", Summary: "MC+: penalty with slope max(lambda - |b|/gamma, 0)", Reference: "Zhang (2010)",
		Revision: 1, Binomial: true, Fit: fitMCP,
		Params: slices.Concat(PathParams, []param.Spec{
			{Name: "gamma", Kind: param.Floats, Default: "3", Range: "[1, inf]", Choices: []string{"sparsenet"},
				Help: "concavity; several values are tuned over; sparsenet is inf and 8 values from 150 down to 1"}}),
		Fixed: func(params param.Values) bool { return HasLambda(params) && len(params.Floats("gamma")) == 1 },
	})
}

func fitElasticNet(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	if !HasLambda(params) {
		return Mixtures(ctx, p, params, Curve{})
	}
	for _, alpha := range params.Floats("alpha") {
		lambda := params.Float("lambda")
		if err := (Curve{Levels: []float64{lambda * alpha}, Ridge: lambda * (1 - alpha)}).AddTo(ctx, p, &path); err != nil {
			return path, err
		}
	}
	return path, nil
}

// Mixtures returns one curve for each alpha, on glmnet's grid: lasso part t, ridge part t (1 - alpha) / (alpha s),
// where s is the response's spread.
func Mixtures(ctx context.Context, p *methods.Problem, params param.Values, c Curve) (path methods.Path, err error) {
	c.Levels = Grid(p, params, Top(ctx, p.Whole, nil))
	for _, alpha := range params.Floats("alpha") {
		c.Ridge = c.Levels[len(c.Levels)-1] * (1 - alpha) / (alpha * kit.Spread(p.Whole))
		if err := c.AddTo(ctx, p, &path); err != nil {
			return path, err
		}
	}
	return path, nil
}

func fitMCP(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	gammas := params.Floats("gamma")
	if params.Text("gamma") == "sparsenet" {
		gammas = append(append([]float64{math.Inf(1)}, Geometric(150, 1.0/150, 8)[:7]...), 1)
	}
	for _, gamma := range gammas {
		c := Curve{Shape: descent.MCP, Knot: gamma, Levels: Grid(p, params, Top(ctx, p.Whole, nil))}
		if math.IsInf(gamma, 1) {
			c.Shape = descent.Lasso
		}
		if err := c.AddTo(ctx, p, &path); err != nil {
			return path, err
		}
	}
	return path, nil
}
