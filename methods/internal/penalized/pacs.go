package penalized

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "pacs", Summary: "adaptive penalty on every |b_j|, |b_j - b_k| and |b_j + b_k|; costs p² a step, so screen first",
		Reference: "Sharma, Bondell and Zhang (2013)", Revision: 1, Fixed: HasLambda, Fit: fitPACS,
		Params: slices.Concat([]param.Spec{LambdaParam}, GridParams("25"), []param.Spec{
			{Name: "init", Kind: param.Text, Default: "ridge", Choices: []string{"ridge", "ols"}, Help: "the estimate behind the weights; ridge is tuned by AIC"},
			initLambdaParam,
			{Name: "zero", Kind: param.Float, Range: "(0, inf)", Help: "smaller coefficients count as zero; if absent, 1e-5 of the response's spread on a path and 1e-7 at one level"},
		}),
		Memory: func(_, p int) float64 { return 40 * float64(p) * float64(p) },
	})
}

// pacsStart returns the initial estimate. A ridge level that is not given minimises n log RSS + 2 df.
func pacsStart(ctx context.Context, p *methods.Problem, params param.Values) ([]float64, error) {
	if params.Text("init") == "ols" {
		fit, err := FullFit(ctx, p)
		start := make([]float64, p.X.Cols)
		for i, j := range fit.Columns {
			start[j] = fit.Coefficients[i]
		}
		return start, err
	}
	spectrum, err := kit.Spectrum(ctx, p)
	if err != nil {
		return nil, err
	}
	levels := Geometric(100, 1e-6, 60)
	if params.Has("init_lambda") {
		levels = []float64{params.Float("init_lambda")}
	}
	var start []float64
	n, least, residual := float64(p.X.Rows), math.Inf(1), make([]float64, p.X.Rows)
	for _, level := range levels {
		b, df := spectrum.Ridge(p.Y.Col(0), n*level)
		kernel.Affine(residual, p.Y.Col(0), 0, -1)
		kernel.MulAdd(residual, p.X, b)
		if aic := n*math.Log(kernel.Dot(residual, residual)) + 2*df; aic < least {
			start, least = b, aic
		}
	}
	return start, nil
}

func fitPACS(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	wholeStart, err := pacsStart(ctx, p.Whole, params)
	if err != nil {
		return path, err
	}
	start, err := pacsStart(ctx, p, params)
	if err != nil {
		return path, err
	}
	// The subgradient Dc/(2p - 1) shows that b = 0 is optimal from this level up.
	largest := func(x []float64) float64 { return max(slices.Max(x), -slices.Min(x)) }
	top := 4 * Top(ctx, p.Whole, nil) * largest(wholeStart) / float64(2*p.X.Cols-1)
	tolerance, rounds := 1e-7*kit.Spread(p), 20_000
	if HasLambda(params) {
		tolerance, rounds = 1e-10*kit.Spread(p), 500_000
	}
	zero := max(100*tolerance, 1e-7*kit.Spread(p))
	if params.Has("zero") {
		zero = params.Float("zero")
	}
	solver := newContrastSolver(ctx, p, start)
	for _, level := range Grid(p, params, top) {
		solver.setLevel(level)
		fit := methods.Candidate{Status: methods.IterationLimit}
		for range rounds {
			if err := ctx.Err(); err != nil {
				return path, err
			}
			if solver.step() <= tolerance {
				fit.Status = methods.Converged
				break
			}
		}
		for j, b := range solver.b {
			if math.Abs(b) >= zero {
				fit.Columns, fit.Coefficients = append(fit.Columns, j), append(fit.Coefficients, b)
			}
		}
		path.Candidates = append(path.Candidates, fit)
	}
	return path, nil
}

// contrastSolver minimises b'Gb/2 - c'b + level Σ |Db| / |D start| by over-relaxed ADMM. D stacks the p² contrasts.
// As D'D = (2p - 1) I, the step size 1/(2p - 1) lets one factor of G + I serve every level.
type contrastSolver struct {
	factor      linalg.Cholesky
	c, b, force []float64 // force is D'(z - u)
	sizes       []float64 // |D start|
	bounds      []float64 // of the scaled multipliers u
	state       []float64 // z + u
}

func newContrastSolver(ctx context.Context, p *methods.Problem, start []float64) *contrastSolver {
	k := p.X.Cols
	s := &contrastSolver{c: kit.Marginals(ctx, p), b: make([]float64, k), force: make([]float64, k),
		bounds: make([]float64, k*k), state: make([]float64, k*k)}
	gram := linalg.Cross(p.X, p.X, 1/float64(p.X.Rows))
	s.factor.Rebuild(k, 0, func(j int, dst []float64) {
		copy(dst, gram.Col(j)[j:])
		dst[0]++
	})
	for j, v := range start {
		s.sizes = append(s.sizes, math.Abs(v))
		for _, w := range start[:j] {
			s.sizes = append(s.sizes, math.Abs(v-w), math.Abs(v+w))
		}
	}
	return s
}

func (s *contrastSolver) setLevel(level float64) {
	for i, size := range s.sizes {
		s.bounds[i] = 0
		if level > 0 {
			s.bounds[i] = level * float64(2*len(s.b)-1) / size
		}
	}
}

// step makes one iteration and returns the root of the squared distance from a fixed point, per column.
func (s *contrastSolver) step() float64 {
	const relaxation = 1.7
	copy(s.b, s.c)
	kernel.Axpy(1/float64(2*len(s.b)-1), s.force, s.b)
	s.factor.Solve(s.b)
	distance, i := 0.0, 0
	advance := func(contrast float64) float64 {
		v, bound := s.state[i], s.bounds[i]
		gap := contrast - v + clip(v, bound)
		v += relaxation * gap
		s.state[i], distance, i = v, distance+gap*gap, i+1
		return v - 2*clip(v, bound)
	}
	for j, b := range s.b {
		force := advance(b)
		for k, other := range s.b[:j] {
			difference, sum := advance(b-other), advance(b+other)
			force, s.force[k] = force+sum+difference, s.force[k]+sum-difference
		}
		s.force[j] = force
	}
	return math.Sqrt(distance / float64(len(s.b)))
}

func clip(v, bound float64) float64 {
	if v > bound {
		return bound
	} else if v < -bound {
		return -bound
	}
	return v
}
