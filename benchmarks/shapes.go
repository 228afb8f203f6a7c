package main

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"simbench/designs"
	"simbench/internal/numeric/kernel"
	"simbench/methods"
	"simbench/param"
)

// work is a row of a table on some data, and the task of peers.R that does the same.
type work struct {
	row       string // such as "enet alpha=0.2"
	wholePath bool   // the row's path is timed, without tuning
	n, p      int
	rho       float64 // the columns' common correlation
	task      string
}

// shapes lists the papers' shapes first, and then those that users bring.
func shapes() (all []work) {
	for _, w := range []work{
		{row: "lasso", wholePath: true, task: "path"}, {row: "lasso", task: "cv"},
		{row: "scad", wholePath: true, task: "path"}, {row: "mcp", wholePath: true, task: "path"},
		{row: "lasso family=binomial", wholePath: true, task: "logistic"},
	} {
		for _, size := range []work{{n: 100, p: 1000}, {n: 100, p: 5000, rho: 0.8}, {n: 500, p: 5000}} {
			w.n, w.p, w.rho = size.n, size.p, size.rho
			all = append(all, w)
		}
	}
	for _, w := range []work{
		{row: "enet alpha=0.02", n: 120, p: 4000, task: "enet-0.02"},
		{row: "enet alpha=0.2", n: 120, p: 4000, task: "enet-0.2"},
		{row: "lasso", n: 800, p: 800, task: "path"},
		{row: "lasso", n: 6000, p: 600, task: "path"},
		{row: "lasso family=binomial", n: 6000, p: 600, task: "logistic"},
		{row: "lasso family=binomial", n: 10000, p: 1000, task: "logistic"},
		{row: "ridge", n: 10000, p: 1000, task: "ridge"},
	} {
		w.wholePath = true
		all = append(all, w)
	}
	return all
}

func (w work) String() string {
	name := w.row + ", tuned"
	if w.wholePath {
		name = w.row + ", path"
	}
	name += fmt.Sprintf(", %d x %d", w.n, w.p)
	if w.rho != 0 {
		name += fmt.Sprint(", rho ", w.rho)
	}
	return name
}

func (w work) parsed() (name string, params map[string]string) {
	words := strings.Fields(w.row)
	params = map[string]string{}
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, "=")
		params[key] = value
	}
	return words[0], params
}

// draw gives ten coefficients of 2; or for counts, whose mean is exponential in them, of 0.2.
func (w work) draw() methods.Data {
	coefficient := "2"
	if strings.Contains(w.row, "family=poisson") {
		coefficient = "0.2"
	}
	spec := designs.Spec{
		"data":         {"n": fmt.Sprint(w.n), "p": fmt.Sprint(w.p)},
		"design":       {"kind": "exchangeable", "rho": fmt.Sprint(w.rho)},
		"coefficients": {"values": coefficient, "repeat": "10"},
		"noise":        {"sigma": "2"},
	}
	return w.drawFrom(spec, 1)
}

// drawFrom gives the data the row's family.
func (w work) drawFrom(spec designs.Spec, replicate int) methods.Data {
	_, params := w.parsed()
	if params["family"] != "" {
		spec["data"]["family"], spec["noise"] = params["family"], nil
	}
	r := must(must(designs.Compile(spec, nil)).Draw(1, replicate))
	covariance := &methods.Covariance{Matrix: r.Covariance, Shared: &sync.Map{}}
	return methods.Data{X: r.X, Y: r.Y, Stream: r.Stream, Truth: &methods.Truth{Covariance: covariance}}
}

// on returns the function that is timed. Each call standardises the data anew, as one of glmnet does.
func (w work) on(data methods.Data) func() {
	if w.wholePath {
		return func() { w.usePath(data, func(*methods.Problem, methods.Path) {}) }
	}
	name, params := w.parsed()
	plan := must(methods.NewPlan(must(methods.Lookup(name)), params))
	return func() { fitAnew(context.Background(), plan, data) }
}

func (w work) usePath(data methods.Data, use func(*methods.Problem, methods.Path)) {
	name, params := w.parsed()
	method := must(methods.Lookup(name))
	fit := method.Fit
	method.Fit = func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
		use(p, must(fit(ctx, p, params)))
		return methods.Path{Candidates: []methods.Candidate{{}}}, nil // which leaves nothing to tune
	}
	fitAnew(context.Background(), must(methods.NewPlan(method, params)), data)
}

// fitAnew fits a copy of the data's description, so that no work is shared with an earlier fit.
func fitAnew(ctx context.Context, plan *methods.Plan, data methods.Data) {
	must(plan.Fit(ctx, &data))
	data.Release()
}

// lassoResidual is the largest violation of the optimality conditions along a linear or logistic lasso path.
func (w work) lassoResidual(data methods.Data) (worst float64) {
	w.usePath(data, func(p *methods.Problem, path methods.Path) {
		gradient := make([]float64, p.X.Cols)
		for _, c := range path.Candidates {
			residual := make([]float64, p.X.Rows)
			kernel.Combine(residual, p.X, c.Columns, c.Coefficients)
			for i, eta := range residual {
				if p.Binomial {
					eta = 1 / (1 + math.Exp(-eta-c.Intercepts[0]))
				}
				residual[i] = (p.Y.Data[i] - eta) / float64(p.X.Rows)
			}
			kernel.MulT(gradient, p.X, residual)
			for k, j := range c.Columns {
				worst = max(worst, math.Abs(gradient[j]-math.Copysign(c.Level, c.Coefficients[k])))
			}
			worst = max(worst, slices.Max(gradient)-c.Level, -slices.Min(gradient)-c.Level)
		}
	})
	return worst
}

func (s *session) shapes(wanted *regexp.Regexp) {
	ours, theirs := 0.0, math.Inf(1) // the optimality residuals
	for _, w := range shapes() {
		if !wanted.MatchString("shapes " + w.String()) {
			continue
		}
		data := w.draw()
		peer := s.inR(w.task, data)
		s.compare(w.String(), " ms", milliseconds(w.on(data)), 1000*peer[0])
		if strings.HasPrefix(w.row, "lasso") && w.wholePath {
			ours, theirs = max(ours, w.lassoResidual(data)), min(theirs, peer[1])
		}
	}
	if ours > 0 {
		s.compare("optimality residual of those lasso paths: our worst, glmnet's best", "", ours, theirs)
	}
}
