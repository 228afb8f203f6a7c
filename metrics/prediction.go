package metrics

import (
	"math"
	"slices"

	"simbench/designs"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/stats"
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
		Summary: "mean deviance on the test rows: -2 log likelihood of a logistic fit, and mse for a Gaussian response"},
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

// deviance is undefined for least squares on a 0/1 response, whose predictions are no probabilities.
func deviance(fit Fit, truth *Truth, _ param.Values) (total float64) {
	switch {
	case truth.Model.Family == designs.Gaussian:
		return truth.meanSquare(fit.Linear)
	case fit.Family != designs.Binomial:
		return math.NaN()
	}
	test := truth.Test()
	for i, eta := range fit.Predict(test.Col, test.Y.Rows).Data {
		total += stats.BinomialDeviance(eta, test.Y.Data[i])
	}
	return total / float64(len(test.Y.Data))
}

// areaUnderCurve is the statistic of Mann and Whitney. It is undefined if the test rows are of one class.
func areaUnderCurve(fit Fit, truth *Truth, _ param.Values) (wins float64) {
	test := truth.Test()
	var byClass [2][]float64
	for i, eta := range fit.Predict(test.Col, test.Y.Rows).Data {
		class := int(test.Y.Data[i])
		byClass[class] = append(byClass[class], eta)
	}
	slices.Sort(byClass[0])
	for _, eta := range byClass[1] {
		below, _ := slices.BinarySearch(byClass[0], eta)
		notAbove, _ := slices.BinarySearch(byClass[0], math.Nextafter(eta, math.Inf(1)))
		wins += float64(below+notAbove) / 2
	}
	return wins / (float64(len(byClass[0])) * float64(len(byClass[1])))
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
