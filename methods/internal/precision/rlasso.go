// The regularized lasso (Li and Shao, Statistica Sinica) minimises b'Gb/2 - c'b + lambda |b|_1, where c = X'y/n and a
// sparse estimate G of the covariance matrix stands in for the lasso's X'X/n. Small coefficients then become zero.

package precision

import (
	"context"
	"slices"

	"simbench/methods"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

const liAndShao = "Li and Shao, Statistica Sinica"

// tunedByBIC holds for each method that the paper tunes so.
var tunedByBIC = map[methods.Property]string{
	methods.CalmOnNoise: "as in the paper it is tuned by BIC, which admits noise when p is far above n; " +
		"use tune = ebic there",
}

// regularizedGridParams declares the levels of the penalty. They are few, as each is solved for every estimate.
var regularizedGridParams = slices.Concat([]param.Spec{penalized.LambdaParam}, penalized.GridParams("25"))

func init() {
	own := []param.Spec{
		{Name: "covariance", Kind: param.Text, Default: "at", Choices: []string{"at", "glasso", "clime"},
			Help: "adaptive thresholding, the graphical lasso or the inverse of CLIME"},
		deltaParam, precisionLevelParam, thresholdParam, pivotsParam,
	}
	methods.Register(methods.Method{
		Name: "rlasso", Summary: "regularized lasso: a sparse covariance estimate in place of X'X/n, then thresholding",
		Reference: liAndShao, Revision: 2, Tune: "bic", Exceptions: tunedByBIC,
		Params: slices.Concat(regularizedGridParams, own), Check: checkRLASSO, Fit: fitRLASSO, Memory: denseMemory,
		Headroom: func(params param.Values, s methods.Shape) float64 {
			if _, isGraphical := parseEstimator(params).(graphical); isGraphical {
				return graphicalHeadroom(params, s)
			}
			return 0
		},
		Fixed: func(params param.Values) bool {
			return penalized.HasLambda(params) && params.Has("threshold") && len(parseEstimator(params).levels()) == 1
		},
	})
}

// parseEstimator returns the estimator that the parameter covariance names.
func parseEstimator(params param.Values) estimator {
	switch params.Text("covariance") {
	case "glasso":
		return newGraphical(params)
	case "clime":
		return inverseCLIME{params}
	default:
		return newThresholding(params)
	}
}

// checkRLASSO refuses the levels of an estimator that is not in use.
func checkRLASSO(params param.Values) error {
	unused := "delta"
	if _, usesDelta := parseEstimator(params).(thresholding); usesDelta {
		unused = "precision_lambda"
	}
	if params.Changed()[unused] == "" {
		return nil
	}
	return &param.Error{
		Key:     unused,
		Problem: "does not apply to covariance = " + params.Text("covariance") + "; remove one of them",
	}
}

func fitRLASSO(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	var cuts thresholded
	err = eachRegularizedFit(ctx, p, params, parseEstimator(params), &cuts.Path, func(fit regularizedFit) {
		// The cuts of one solution form a curve.
		fit.like.Curve = fit.number
		cuts.add(p, params, fit.b, fit.like, fit.settings)
	})
	if err != nil {
		return path, err
	}
	return neverEmpty(cuts.path(), params, "lambda")
}
