// The information criteria: misfit + charge(df), for a candidate with df degrees of freedom.
//
//	aic   2 df                                                    Akaike (1974)
//	aicc  2 df + 2 df (df + 1)/(n - df - 1)                       Hurvich and Tsai (1989)
//	cp    2 df, on the misfit RSS/sigma²                          Mallows (1973)
//	gcv   -2n log(1 - df/n), which orders as RSS/(1 - df/n)² does Craven and Wahba (1979)
//	bic   df log n                                                Schwarz (1978)
//	ebic  df log n + 2 gamma df log p, or + 2 gamma log C(p, k)   Chen and Chen (2008)
//
// The risk inflation criterion charges 2 df log p (Foster and George 1994).

package tuning

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"simbench/internal/numeric/linalg"
	"simbench/methods/internal/frame"
	"simbench/param"
)

var (
	gcvParams = []param.Spec{
		{Name: "min_size", Kind: param.Int, Default: "0", Range: "[0, inf)", Help: "fewest coefficients of a candidate"},
		{Name: "max_size", Kind: param.Int, Range: "[1, inf)",
			Help: "most degrees of freedom of a candidate; n/2 if absent, since the criterion breaks down near saturation"},
		{Name: "criterion_refit", Kind: param.Bool, Default: "false",
			Help: "take RSS from a least-squares refit of each candidate"},
		{Name: "criterion_df", Kind: param.Text, Default: "count", Choices: []string{"count", "trace"},
			Help: "df is the number of coefficients, without the intercept; " +
				"or tr X(X'X + nW)⁻¹X' on their columns, with W the diagonal of the penalty's slope over |b|. " +
				"For ridge the default is trace."},
	}
	criterionParams = append(slices.Clip(gcvParams), sigmaParam("", "noise level, which makes the misfit RSS/sigma²"))
	cpParams        = append(slices.Clip(gcvParams), sigmaParam("auto", "noise level"))
	ebicParams      = slices.Concat(criterionParams, []param.Spec{
		{Name: "ebic_gamma", Kind: param.Float, Default: "1", Range: "[0, inf)", Choices: []string{"ric"},
			Help: "gamma; ric charges 2 log p per coefficient in all"},
		{Name: "ebic_choose", Kind: param.Bool, Default: "false",
			Help: "charge 2 gamma log C(p, k) for k coefficients, in place of 2 gamma df log p"},
	})
)

// Charge is the settings of a criterion.
type Charge struct {
	Gamma            float64 // 0 but for EBIC
	RIC, Choose      bool
	MinSize, MaxSize int // MaxSize is 0 for n/2
	Refit, Trace     bool
}

func parseCharge(kind Kind, values param.Values) Charge {
	c := Charge{
		MinSize: values.Int("min_size"), MaxSize: values.Int("max_size"),
		Refit: values.Bool("criterion_refit"), Trace: values.Text("criterion_df") == "trace",
	}
	if kind == EBIC {
		c.Gamma, c.Choose = values.Float("ebic_gamma"), values.Bool("ebic_choose")
		c.RIC = values.Text("ebic_gamma") == "ric"
	}
	return c
}

// charge is what the criterion adds for a candidate with so many coefficients and degrees of freedom.
func (rule Rule) charge(f *frame.Frame, size int, df float64) float64 {
	c, n, p := rule.Charge, float64(f.X.Rows), float64(f.Width)
	switch {
	case rule.Kind == AIC || rule.Kind == Cp:
		return 2 * df
	case rule.Kind == AICc:
		return 2 * df * n / max(n-df-1, 0)
	case rule.Kind == GCV:
		return -2 * n * math.Log1p(-min(df/n, 1))
	case c.RIC:
		return 2 * math.Log(p) * df
	case c.Choose:
		return df*math.Log(n) + 2*c.Gamma*combin.LogGeneralizedBinomial(p, min(float64(size), p))
	}
	return (math.Log(n) + 2*c.Gamma*math.Log(p)) * df
}

// misfit returns the criterion's first term as an increasing function of the RSS or the deviance.
func (rule Rule) misfit(r Request) (func(loss float64) float64, error) {
	switch {
	case r.Frame.Family != frame.Gaussian && rule.Kind != GCV:
		return func(deviance float64) float64 { return deviance }, nil
	case rule.Sigma.Source != NoSigma:
		sigma, err := r.Sigma()
		return func(rss float64) float64 { return rss / (sigma * sigma) }, err
	}
	// Fits that are exact up to rounding tie, so that the smallest of them wins.
	n, spread := float64(r.Frame.X.Rows), r.Frame.Spread()
	return func(rss float64) float64 { return n * math.Log(max(rss/n/(spread*spread), 1e-20)) }, nil
}

// trainingLoss returns the function that gives the RSS or the deviance of a candidate with a support.
func (c Charge) trainingLoss(f *frame.Frame) func(candidate Candidate, support []int) float64 {
	if c.Refit {
		regression := linalg.NewRegression(f.X, f.Y.Col(0))
		return func(_ Candidate, support []int) float64 {
			regression.Become(support)
			return regression.RSS()
		}
	}
	work := make([]float64, f.X.Rows)
	return func(candidate Candidate, _ []int) float64 { return f.TrainingLoss(work, candidate.Linear) }
}

// complexities returns each candidate's non-zero columns, and its degrees of freedom.
func (c Charge) complexities(ctx context.Context, r Request) (supports [][]int, dfs []float64, err error) {
	supports, dfs = make([][]int, r.Path.Len()), make([]float64, r.Path.Len())
	for i := range dfs {
		supports[i] = r.Path.At(i).Support()
		dfs[i] = float64(len(supports[i]))
		if c.Trace && ctx.Err() == nil {
			dfs[i] = r.Frame.Freedom(r.Path.At(i).Linear)
		}
	}
	return supports, dfs, ctx.Err()
}

// leastLoss is a bound below every candidate's loss, by which those that cannot win are passed over. On tall data a
// long path repays the better bound of least squares on all columns.
func leastLoss(ctx context.Context, r Request) float64 {
	const long, safely = 100, 0.999
	if r.Path.Len() <= long || r.Path.Len() < r.Frame.X.Cols/4 {
		return 0
	}
	short := r.Frame.Compressed(ctx, r.Frame.Work)
	if short.X.Rows == r.Frame.X.Rows {
		return 0
	}
	unexplained := short.Y.Data[short.X.Cols]
	return safely * unexplained * unexplained * float64(r.Frame.X.Rows) / float64(short.X.Rows)
}

func (rule Rule) byCriterion(ctx context.Context, r Request) (Choice, error) {
	// The margin keeps rounding from deciding between candidates with one support.
	const margin = 1e-9
	misfit, err := rule.misfit(r)
	if err != nil {
		return Choice{}, err
	}
	supports, dfs, err := rule.Charge.complexities(ctx, r)
	if err != nil {
		return Choice{}, err
	}
	fewest, most := rule.Charge.MinSize, cmp.Or(rule.Charge.MaxSize, r.Frame.X.Rows/2)
	loss := rule.Charge.trainingLoss(r.Frame)
	leastMisfit := misfit(leastLoss(ctx, r))
	best, record := -1, math.Inf(1)
	for i, df := range dfs {
		support := supports[i]
		charge := rule.charge(r.Frame, len(support), df)
		cannotWin := leastMisfit+charge >= record && r.Note == nil
		if len(support) < fewest || df > float64(most) || cannotWin {
			continue
		}
		if err := ctx.Err(); err != nil {
			return Choice{}, err
		}
		value := misfit(loss(r.Path.At(i), support)) + charge
		r.note(i, rule.asDefined(r.Frame, value))
		if value < record-margin {
			best, record = i, value
		}
	}
	if best < 0 {
		return Choice{}, fmt.Errorf(
			"no candidate has between %d and %d coefficients; widen min_size and max_size", fewest, most)
	}
	n := float64(r.Frame.X.Rows)
	excess := func(i int) float64 {
		return (misfit(loss(r.Path.At(i), supports[i])) + rule.charge(r.Frame, len(supports[i]), dfs[i]) - record) / n
	}
	choice := choiceAt(r.Path, best)
	choice.Cap = capOf(r, best, fewest, most, dfs, excess)
	if choice.Cap == NoCap {
		choice.End = endOf(r, r.Path, best, excess)
	}
	return choice, nil
}
