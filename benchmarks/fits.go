package main

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"log"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simbench/benchmarks/internal/peak"
	"simbench/designs"
	"simbench/internal/numeric/kernel"
	"simbench/matrix"
	"simbench/methods"
	"simbench/param"
)

// problem is ten coefficients of 2 on equicorrelated columns.
type problem struct {
	n, p     int
	rho      float64
	binomial bool
}

func problems(binomial bool) (all []problem) {
	for _, rho := range []float64{0, 0.8} {
		for _, size := range [][2]int{{100, 1000}, {100, 5000}, {200, 2000}, {500, 5000}} {
			all = append(all, problem{size[0], size[1], rho, binomial})
		}
	}
	return all
}

func (p problem) String() string { return fmt.Sprintf("%d x %d, rho %g", p.n, p.p, p.rho) }

func draw(spec designs.Spec) methods.Data {
	r := must(must(designs.Compile(spec, nil)).Draw(1, 1))
	return methods.Data{X: r.X, Y: r.Y, Stream: r.Stream}
}

func (p problem) draw() methods.Data {
	spec := designs.Spec{
		"data":         {"n": fmt.Sprint(p.n), "p": fmt.Sprint(p.p)},
		"design":       {"kind": "exchangeable", "rho": fmt.Sprint(p.rho)},
		"coefficients": {"values": "2", "repeat": "10"},
		"noise":        {"sigma": "2"},
	}
	if p.binomial {
		spec["data"]["family"], spec["noise"] = "binomial", nil
	}
	return draw(spec)
}

// inR returns the numbers that a task of peers.R prints, its seconds first.
func (s *session) inR(task string, data methods.Data) []float64 {
	path := filepath.Join(s.folder, "data")
	content := must(binary.Append(nil, binary.LittleEndian, slices.Concat(data.X.Data, data.Y.Data)))
	if err := os.WriteFile(path, content, 0o600); err != nil {
		log.Fatal(err)
	}
	return peer("Rscript", "benchmarks/peers.R", task, path, fmt.Sprint(data.X.Rows), fmt.Sprint(data.X.Cols))
}

// glmnet returns the peer's milliseconds and, for a path, its optimality residual.
func (s *session) glmnet(task string, data methods.Data) (elapsed, residual float64) {
	numbers := s.inR(task, data)
	if len(numbers) > 1 {
		residual = numbers[1]
	}
	return 1000 * numbers[0], residual
}

func familyOf(binomial bool) map[string]string {
	if binomial {
		return map[string]string{"family": "binomial"}
	}
	return nil
}

// path standardises raw data and computes a method's whole default path, as one call of glmnet does.
func path(name string, data methods.Data, given map[string]string, use func(*methods.Problem, methods.Path)) {
	method := must(methods.Lookup(name))
	fit := method.Fit
	method.Fit = func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
		use(p, must(fit(ctx, p, params)))
		return methods.Path{Candidates: []methods.Candidate{{}}}, nil // which leaves nothing to tune
	}
	params := map[string]string{"tune": "bic"}
	maps.Copy(params, given)
	fitAnew(context.Background(), must(methods.NewPlan(method, params)), data)
}

// fitAnew fits a copy of the data's description, so that no work is shared with an earlier fit.
func fitAnew(ctx context.Context, plan *methods.Plan, data methods.Data) {
	must(plan.Fit(ctx, &data))
	data.Release()
}

// defaultLevels is the lasso's default grid for n < p: 100 levels from max |x_j'y|/n down to a hundredth of it.
func defaultLevels(p *methods.Problem) []float64 {
	products := make([]float64, p.X.Cols)
	kernel.MulT(products, p.X, p.Y.Data)
	top := max(slices.Max(products), -slices.Min(products)) / float64(p.X.Rows)
	return floats.LogSpan(make([]float64, 100), top, top/100)
}

func timePath(name string, data methods.Data, params map[string]string) float64 {
	return milliseconds(func() { path(name, data, params, func(*methods.Problem, methods.Path) {}) })
}

// lassoResidual is the largest violation of the optimality conditions along the path.
func lassoResidual(data methods.Data, binomial bool) (worst float64) {
	path("lasso", data, familyOf(binomial), func(p *methods.Problem, path methods.Path) {
		levels, gradient := defaultLevels(p), make([]float64, p.X.Cols)
		for l, c := range path.Candidates {
			residual := make([]float64, p.X.Rows)
			kernel.Combine(residual, p.X, c.Columns, c.Coefficients)
			for i, eta := range residual {
				if binomial {
					eta = 1 / (1 + math.Exp(-eta-c.Intercepts[0]))
				}
				residual[i] = (p.Y.Data[i] - eta) / float64(p.X.Rows)
			}
			kernel.MulT(gradient, p.X, residual)
			for k, j := range c.Columns {
				worst = max(worst, math.Abs(gradient[j]-math.Copysign(levels[l], c.Coefficients[k])))
			}
			worst = max(worst, slices.Max(gradient)-levels[l], -slices.Min(gradient)-levels[l])
		}
	})
	return worst
}

// lassoPaths compares the lasso on every problem, and passes each with glmnet's time to more.
func (s *session) lassoPaths(task, title string, target float64, more func(problem, methods.Data, float64)) {
	ours, theirs := 0.0, math.Inf(1)
	for _, p := range problems(task == "logistic") {
		data := p.draw()
		elapsed, residual := s.glmnet(task, data)
		s.atLeast(fmt.Sprint(title, ", ", p), " ms", timePath("lasso", data, familyOf(p.binomial)), elapsed, target)
		ours, theirs = max(ours, lassoResidual(data, p.binomial)), min(theirs, residual)
		more(p, data, elapsed)
	}
	s.atLeast(title+", optimality residual: our worst, glmnet's best", "", ours, theirs, 1)
}

func (s *session) paths() {
	var concave []func()
	s.lassoPaths("path", "lasso path", 3, func(p problem, data methods.Data, elapsed float64) {
		concave = append(concave, func() {
			slower := max(timePath("scad", data, nil), timePath("mcp", data, nil))
			s.atLeast(fmt.Sprint("the slower of SCAD and MCP, ", p), " ms", slower, elapsed, 1)
		})
	})
	for _, measure := range concave {
		measure()
	}
	modelD := draw(designs.Spec{
		"data":         {"n": "100", "p": "1000"},
		"design":       {"kind": "exchangeable", "rho": "0.5", "factor_columns": "4"},
		"coefficients": {"values": "2.5,2.5,2.5,-5.303300858899107"},
		"noise":        {"sigma": "1"},
	})
	elapsed, _ := s.glmnet("path", problems(false)[0].draw())
	tilted := timePath("tcs", modelD, nil)
	s.atLeast("TCS on model D, against 10 glmnet paths at 100 x 1000", " ms", tilted, 10*elapsed, 1)
}

func (s *session) logistic() {
	s.lassoPaths("logistic", "logistic path", 2, func(problem, methods.Data, float64) {})
}

func (s *session) crossValidation() {
	plan := must(methods.NewPlan(must(methods.Lookup("lasso")), nil))
	for _, p := range problems(false) {
		data := p.draw()
		elapsed, _ := s.glmnet("cv", data)
		s.atLeast(fmt.Sprint("10-fold CV, ", p), " ms", milliseconds(func() {
			fitAnew(context.Background(), plan, data)
		}), elapsed, 3)
	}
}

func (s *session) gram() {
	x, gram := problems(false)[1].draw().X, matrix.New(5000, 5000)
	elapsed := milliseconds(func() { kernel.LowerGram(gram, x) })
	const operations = 100 * 5000 * 5001
	atPeak := 1000 * operations / peak.Flops()
	s.atLeast("Gram triangle at 100 x 5000, against the processor's peak", " ms", elapsed, atPeak, 0.5)
	inOpenBLAS := 1000 * peer(cmp.Or(os.Getenv("PYTHON"), "python3"), "benchmarks/gram.py")[0]
	s.atLeast("Gram triangle, against OpenBLAS", " ms", elapsed, inOpenBLAS, 1)
}
