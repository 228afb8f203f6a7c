// The lasso and its relatives minimise ||y - Xb||²/2n + Σ_j pen(|b_j|), or the same with another family's loss:
//
//	lasso   pen(t) = lambda t                                            Tibshirani (1996)
//	enet    pen(t) = lambda (alpha t + (1 - alpha) t²/2)                 Zou and Hastie (2005)
//	scad    pen'(t) = min(lambda, max(a lambda - t, 0) / (a - 1))        Fan and Li (2001)
//	mcp     pen'(t) = max(lambda - t/gamma, 0)                           Zhang (2010)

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

// UsualKnot is the a of SCAD that Fan and Li recommend.
const UsualKnot = 3.7

// SCADParam is the second parameter of the SCAD penalty.
var SCADParam = param.Spec{
	Name: "a", Kind: param.Float, Default: "3.7", Range: "(2, inf)",
	Help: "the penalty is flat beyond a times lambda",
}

var (
	alphaParam = param.Spec{
		Name: "alpha", Kind: param.Floats, Default: "0.5", Range: "(0, 1]",
		Help: "share of the lasso part; several values are tuned over",
	}
	algorithmParam = param.Spec{
		Name: "algorithm", Kind: param.Text, Default: "cd", Choices: []string{"cd", "lla"},
		Help: "coordinate descent along the path, or local linear approximation from zero; " +
			"the other families always use lla",
	}
	stepsParam = param.Spec{
		Name: "lla_steps", Kind: param.Int, Range: "[1, inf)",
		Help: "take just so many steps of local linear approximation, from the lasso at the same level",
	}
	gammaParam = param.Spec{
		Name: "gamma", Kind: param.Floats, Default: "3", Range: "[1, inf]", Choices: []string{"sparsenet"},
		Help: "concavity; several values are tuned over; sparsenet is inf and 8 values from 150 down to 1",
	}
)

const largeCounts = "Its knots are not rescaled by the loss's curvature. With large counts lambda is far above every " +
	"coefficient, so that a Poisson fit is the lasso's; alasso has no such limit."

var algorithms = map[string]Algorithm{"cd": Descent, "lla": Linearize}

func init() {
	methods.Register(methods.Method{
		Name: "lasso", Summary: "penalty lambda |b|",
		Reference: "Tibshirani (1996)", Revision: 2, Distinct: true, Binomial: true, Poisson: true, Cox: true,
		Params: PathParams, Fixed: HasLambda, Fit: fitLasso, Costs: []methods.Cost{LikelihoodCost(500, 500)},
	})
	methods.Register(methods.Method{
		Name: "enet", Summary: "elastic net: penalty lambda (alpha |b| + (1 - alpha) b²/2)",
		Details: "At a given lambda it minimises RSS/2n + lambda (alpha |b| + (1 - alpha) b²/2). On a path it " +
			"minimises RSS/2n + lambda (alpha |b| + (1 - alpha) b²/(2s)), as glmnet does, where s is the response's " +
			"standard deviation, or 1 for the other families. The tuned lambda and alpha are reported for the first form.",
		Reference: "Zou and Hastie (2005)", Revision: 2, Binomial: true, Poisson: true, Cox: true,
		Params: pathParamsAnd(alphaParam), Fixed: hasLambdaAndOne("alpha"), Fit: fitElasticNet,
		Costs: []methods.Cost{saturationFrom(1000, 1000), LikelihoodCost(500, 500)},
	})
	methods.Register(methods.Method{
		Name: "scad", Summary: "penalty with slope min(lambda, max(a lambda - |b|, 0)/(a - 1))",
		Details: largeCounts, Reference: "Fan and Li (2001)", Revision: 3,
		Distinct: true, Binomial: true, Poisson: true, Cox: true,
		Params: pathParamsAnd(SCADParam, algorithmParam, stepsParam), Fixed: HasLambda, Fit: fitSCAD,
		Costs: concaveCosts,
	})
	methods.Register(methods.Method{
		Name: "mcp", Summary: "MC+: penalty with slope max(lambda - |b|/gamma, 0)",
		Details: largeCounts, Reference: "Zhang (2010)", Revision: 3,
		Distinct: true, Binomial: true, Poisson: true, Cox: true,
		Params: pathParamsAnd(gammaParam, stepsParam), Fixed: hasLambdaAndOne("gamma"), Fit: fitMCP, Costs: concaveCosts,
	})
}

func pathParamsAnd(own ...param.Spec) []param.Spec { return slices.Concat(PathParams, own) }

// hasLambdaAndOne is the Fixed function of a method that also tunes over a list of values.
func hasLambdaAndOne(list string) func(param.Values) bool {
	return func(params param.Values) bool { return HasLambda(params) && len(params.Floats(list)) == 1 }
}

func fitLasso(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	return Plain(ctx, p, params, Curve{})
}

func fitElasticNet(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	if !HasLambda(params) {
		return Mixtures(ctx, p, params, Curve{}, func(lasso, ridge float64) methods.Settings {
			return methods.Settings{"lambda": kit.Spell(lasso + ridge), "alpha": kit.Spell(lasso / (lasso + ridge))}
		})
	}
	lambda, alphas := params.Float("lambda"), params.Floats("alpha")
	var curves []Curve
	for _, alpha := range alphas {
		curves = append(curves, Curve{Levels: []float64{lambda * alpha}, ConstantRidge: lambda * (1 - alpha)})
	}
	path, err := PathOf(ctx, p, curves)
	path.Settings = func(i int) methods.Settings { return methods.Settings{"alpha": kit.Spell(alphas[i])} }
	for i := range path.Candidates {
		path.Candidates[i].Level = lambda
	}
	return path, err
}

func fitSCAD(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	scad := Curve{Shape: descent.SCAD, Knot: params.Float("a"), Algorithm: algorithms[params.Text("algorithm")]}
	scad.Steps = params.Int("lla_steps")
	return Plain(ctx, p, params, scad)
}

func fitMCP(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	var curves []Curve
	for _, gamma := range concavities(params) {
		c := Curve{Shape: descent.MCP, Knot: gamma, Steps: params.Int("lla_steps")}
		c = c.On(p.Whole, params, Top(ctx, p.Whole, nil))
		if math.IsInf(gamma, 1) {
			c.Shape = descent.Lasso
		}
		curves = append(curves, c)
	}
	path, err := PathOf(ctx, p, curves)
	kit.Describe(&path, func(c methods.Candidate) methods.Settings {
		return methods.Settings{"gamma": kit.Spell(curves[c.Curve].Knot)}
	})
	return path, err
}

// concavities returns the values of MCP's gamma.
func concavities(params param.Values) []float64 {
	if params.Text("gamma") != "sparsenet" {
		return params.Floats("gamma")
	}
	finite := Geometric(150, 1.0/150, 8)
	finite[len(finite)-1] = 1 // exactly, for hard thresholding
	return slices.Concat([]float64{math.Inf(1)}, finite)
}
