package metrics

import (
	"math"

	"simbench/designs"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/likelihood"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/param"
)

// predictionMetrics look at a fit's predictions on the test rows.
var predictionMetrics = []Metric{
	{Name: "mse", Summary: "mean squared error on the test rows, noise included",
		Better: Lower, Needs: TestRows | GaussianResponse,
		Score: func(fit Fit, truth *Truth, _ param.Values) float64 { return truth.meanSquare(fit.Linear) }},
	{Name: "ols_mse", Summary: "mse after a least-squares refit of the selected columns",
		Better: Lower, Needs: TestRows | GaussianResponse,
		Score: func(fit Fit, truth *Truth, _ param.Values) float64 { return truth.meanSquare(truth.refit(fit)) }},
	{Name: "weighted_rmse", Better: Lower, Needs: TestRows | GaussianResponse | NoiseLevel, Score: weightedError,
		Summary: "sqrt(trace(R Ω R') / (rows × responses)), for test residuals R and the errors' true precision Ω"},
	{Name: "class_error", Summary: "share of test rows on the wrong side of probability 0.5",
		Better: Lower, Needs: TestRows | BinomialResponse, Score: classError},
	{Name: "deviance", Better: Lower, Needs: TestRows, Score: deviance,
		Summary: "deviance of the test rows over their number: twice the log likelihood that a perfect fit would gain; " +
			"mse for a Gaussian response, and by Breslow's partial likelihood for survival times. " +
			"Least squares on classes or counts has none"},
	{Name: "concordance", Better: Higher, Needs: TestRows | CoxResponse, Score: concordance,
		Summary: "Harrell's C: the chance that an event on the test rows has a higher predicted hazard than a row " +
			"that outlived it, with ties as a half"},
	{Name: "auc", Better: Higher, Needs: TestRows | BinomialResponse | OneResponse, Score: areaUnderCurve,
		Summary: "chance that a test row of class 1 is predicted above one of class 0, with ties as a half"},
}

func (t *Truth) residuals(fit designs.Linear) matrix.Dense {
	test := t.Test()
	residuals := fit.Predict(test.Col, test.Y.Rows)
	kernel.Axpy(-1, test.Y.Data, residuals.Data)
	return residuals
}

func (t *Truth) meanSquare(fit designs.Linear) float64 {
	r := t.residuals(fit).Data
	return kernel.Dot(r, r) / float64(len(r))
}

func weightedError(fit Fit, truth *Truth, _ param.Values) float64 {
	precision := truth.Model.NoisePrecision
	if precision.Data == nil {
		return math.Sqrt(truth.meanSquare(fit.Linear)) / truth.Sigma
	}
	r := truth.residuals(fit.Linear)
	trace := kernel.Dot(linalg.Times(r, precision).Data, r.Data)
	return math.Sqrt(trace/float64(len(r.Data))) / truth.Sigma
}

func classError(fit Fit, truth *Truth, _ param.Values) float64 {
	boundary := 0.5 // least squares on a 0/1 response predicts the probability itself
	if fit.Family == designs.Binomial {
		boundary = 0
	}
	test, wrong := truth.Test(), 0
	for i, eta := range fit.Predict(test.Col, test.Y.Rows).Data {
		if (eta > boundary) != (test.Y.Data[i] == 1) {
			wrong++
		}
	}
	return share(wrong, len(test.Y.Data))
}

// deviance is undefined for least squares on classes or counts, whose predictions may be outside their range.
func deviance(fit Fit, truth *Truth, _ param.Values) (total float64) {
	switch {
	case truth.Model.Family == designs.Gaussian:
		return truth.meanSquare(fit.Linear)
	case fit.Family != truth.Model.Family:
		return math.NaN()
	}
	test := truth.Test()
	eta := fit.Predict(test.Col, test.Y.Rows)
	deviances := matrix.New(eta.Rows, eta.Cols)
	for k := range eta.Cols {
		likelihood.Family(fit.Family).Of(linalg.Corner(test.Y, 0, k)).AddDeviances(deviances.Col(k), eta.Col(k))
	}
	for _, d := range deviances.Data {
		total += d
	}
	return total / float64(len(deviances.Data))
}

// refit is least squares on the fit's columns. One that depends linearly on earlier ones gets the coefficient zero.
func (t *Truth) refit(fit Fit) designs.Linear {
	x, m := linalg.Gather(t.X, fit.Columns), t.Model.Responses
	centers, spreads := make([]float64, x.Cols), make([]float64, x.Cols)
	for i := range x.Cols {
		centers[i], spreads[i] = linalg.Standardize(x.Col(i), x.Col(i), fit.Intercept)
	}
	refit := designs.Linear{Columns: fit.Columns, Coefficients: make([]float64, x.Cols*m)}
	y := make([]float64, x.Rows)
	for k := range m {
		intercept, spread := linalg.Standardize(y, t.Y.Col(k), fit.Intercept)
		regression := linalg.NewRegression(x, y)
		regression.Become(linalg.Every(x.Cols))
		for place, b := range regression.Coefficients() {
			i := regression.Columns[place]
			refit.Coefficients[i*m+k] = b * spread / spreads[i]
			intercept -= refit.Coefficients[i*m+k] * centers[i]
		}
		refit.Intercepts = append(refit.Intercepts, intercept)
	}
	return refit
}
