// Package external runs methods written in R, Python or any other language. docs/protocol.md defines what they speak.
package external

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"simbench/internal/methods/frame"
	"simbench/methods"
	"simbench/param"
)

var (
	sharedParams = []param.Spec{
		{Name: "params", Kind: param.Table, Default: "{}", Help: "keys and values for the program"},
		{Name: "timeout", Kind: param.Text, Help: `longest time for one call, such as "30s"; unlimited if absent`},
	}
	scriptParams = slices.Concat([]param.Spec{
		{Name: "script", Kind: param.File, Required: true, Help: "the file that defines fit(x, y, params)"},
		{Name: "interpreter", Kind: param.Text, Help: "the program that runs it; Rscript or python3 if absent"},
	}, sharedParams)
)

func init() {
	register("r", "your own method, as an R function", scriptParams)
	register("python", "your own method, as a Python function", scriptParams)
	register("command", "your own method, as a program that speaks the script protocol", slices.Concat([]param.Spec{
		{Name: "command", Kind: param.Texts, Required: true, Help: "the program and its arguments; files beside the scenario enter the record's key by content"},
	}, sharedParams))
}

func register(name, summary string, specs []param.Spec) {
	methods.Register(methods.Method{
		Name: name, Summary: summary, Revision: 1, Raw: true, Binomial: true, Params: specs,
		Check: func(params param.Values) error {
			_, err := timeoutOf(params)
			return err
		},
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			return fit(ctx, ProgramOf(name, params), p)
		},
	})
}

func timeoutOf(params param.Values) (time.Duration, error) {
	if !params.Has("timeout") {
		return 0, nil
	}
	timeout, err := time.ParseDuration(params.Text("timeout"))
	if err != nil || timeout <= 0 {
		return 0, &param.Error{Key: "timeout", Problem: fmt.Sprintf(`%q is not a duration; write it like "30s" or "5m"`, params.Text("timeout"))}
	}
	return timeout, nil
}

func fit(ctx context.Context, program *Program, p *methods.Problem) (path methods.Path, err error) {
	pool, ok := ctx.Value(poolKey{}).(*Pool)
	if !ok {
		pool = &Pool{}
		defer pool.Close()
	}
	process, err := pool.process(ctx, program)
	if err != nil {
		return path, err
	}
	content, err := process.call(ctx, p, program.timeout)
	var answer reply
	if err == nil {
		answer, err = parseReply(content, p.X.Cols)
	}
	if err != nil {
		pool.discard(program) // its state can no longer be trusted
		return path, err
	}
	return answer.path(ctx, p)
}

// path turns a reply into candidates on the raw scale.
func (r reply) path(ctx context.Context, p *methods.Problem) (path methods.Path, err error) {
	f, err := frame.Of(ctx, p)
	if err != nil {
		return path, err
	}
	if r.selected != nil {
		refit, err := frame.Unpenalized(ctx, f.Problem, r.selected)
		return frame.Single(f.ToRaw(refit), err)
	}
	if r.intercepts == nil && p.Binomial && p.Intercept {
		return path, errors.New("a logistic fit must return its intercept, or 0 if it has none")
	}
	for k := range r.beta.Cols {
		var c methods.Candidate
		for j, b := range r.beta.Col(k) {
			if b != 0 {
				c.Columns, c.Coefficients = append(c.Columns, j), append(c.Coefficients, b)
			}
		}
		if r.intercepts != nil {
			c.Intercepts = []float64{r.intercepts[k%len(r.intercepts)]}
		} else {
			// Without one, the fit passes through the means: on the standardised scale its intercept is zero.
			c = f.FromRaw(c)
			c.Intercepts = nil
			c = f.ToRaw(c)
		}
		path.Candidates = append(path.Candidates, c)
	}
	return path, nil
}
