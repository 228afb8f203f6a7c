// Package external registers the methods that are a user's own program, in R, Python or any other language.
// docs/protocol.md defines the request and the reply.
package external

import (
	"context"
	"errors"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/system/script"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	register(script.R, "your own method, as an R function")
	register(script.Python, "your own method, as a Python function")
	register(script.Command, "your own method, as a program that speaks the script protocol")
}

func register(language script.Language, summary string) {
	methods.Register(methods.Method{
		Name: string(language), Summary: summary, Revision: 2, Raw: true, Binomial: true, Params: language.Keys(),
		Check: func(params param.Values) error {
			_, err := script.NewProgram(language, params)
			return err
		},
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			program, err := script.NewProgram(language, params)
			if err != nil {
				return methods.Path{}, err
			}
			return fit(ctx, program, p)
		},
	})
}

// fit returns the program's path, on the raw scale.
func fit(ctx context.Context, program *script.Program, p *methods.Problem) (methods.Path, error) {
	var answer reply
	err := program.Call(ctx, request(p), func(numbers []float64) (err error) {
		answer, err = parseReply(numbers, p.X.Cols)
		return err
	})
	switch {
	case err != nil:
		return methods.Path{}, err
	case answer.selected != nil:
		return kit.Single(refit(ctx, p, answer.selected))
	case answer.intercepts == nil && p.Binomial && p.Intercept:
		return methods.Path{}, errors.New("a logistic fit must return its intercept, or 0 if it has none")
	}
	return answer.path(p), nil
}

// refit is the unpenalised fit on the selected columns.
func refit(ctx context.Context, p *methods.Problem, selected []int) (methods.Candidate, error) {
	standardised, restore, err := p.Derive(linalg.Gather(p.X, selected), p.Y)
	if err != nil {
		return methods.Candidate{}, err
	}
	fit, err := kit.Unpenalized(ctx, standardised, linalg.Every(len(selected)))
	if err != nil {
		return fit, err
	}
	fit = restore(fit)
	for i, place := range fit.Columns {
		fit.Columns[i] = selected[place]
	}
	return fit, nil
}

func (r reply) path(p *methods.Problem) (path methods.Path) {
	var nonZero []int
	for k := range r.beta.Cols {
		nonZero = kernel.Above(nonZero, r.beta.Col(k), 0)
		c := methods.Candidate{Columns: slices.Clone(nonZero)}
		c.Coefficients = linalg.Pick(make([]float64, len(c.Columns)), r.beta.Col(k), c.Columns)
		switch {
		case r.intercepts != nil:
			c.Intercepts = []float64{r.intercepts[k%len(r.intercepts)]}
		case p.Intercept:
			c.Intercepts = []float64{throughMeans(p, c)}
		}
		path.Candidates = append(path.Candidates, c)
	}
	return path
}

// throughMeans is the intercept with which a fit passes through the means: mean(y) - Σ b_j mean(x_j).
func throughMeans(p *methods.Problem, c methods.Candidate) float64 {
	mean := func(x []float64) float64 { return kernel.Sum(x) / float64(len(x)) }
	intercept := mean(p.Y.Col(0))
	for i, j := range c.Columns {
		intercept -= c.Coefficients[i] * mean(p.X.Col(j))
	}
	return intercept
}
