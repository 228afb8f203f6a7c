package stepwise

import (
	"context"
	"math"
	"slices"

	"simbench/internal/kernel"
	"simbench/internal/linalg"
	"simbench/matrix"
	"simbench/methods"
	"simbench/param"
)

func init() {
	registerLARS("lars", "least angle regression", false)
	registerLARS("lars-lasso", "the exact lasso path, knot by knot; dropping a column counts as a step", true)
	methods.Register(methods.Method{
		Name: "flash", Summary: "steps a share delta of the way from the lars step to least squares; built from a description, with no reference software to check against",
		Reference: "Radchenko and James (2011)", Revision: 1, Stepwise: true, Fit: fitFLASH,
		Params: slices.Concat(stepParams("n/2"), []param.Spec{
			{Name: "delta", Kind: param.Floats, Default: "0.25", Range: "[0, 1]", Help: "0 is lars and 1 is fs; several values are tuned over"},
			{Name: "relax", Kind: param.Floats, Default: "0", Range: "[0, 1]", Help: "report each fit moved this share of the way to least squares; several values are tuned over"},
			{Name: "drop", Kind: param.Bool, Default: "false", Help: "end a step where a coefficient reaches zero, and drop that column"},
		}),
		Fixed: func(params param.Values) bool { return hasSteps(params) && oneCurve(params) },
		Check: func(params param.Values) error {
			if !oneCurve(params) && (params.Has("level") || params.Has("cv_grid") && params.Text("cv_grid") == "fraction") {
				return &param.Error{Key: "tune", Problem: "this rule follows one path; give a single delta and a single relax"}
			}
			return nil
		},
	})
}

func oneCurve(params param.Values) bool {
	return len(params.Floats("delta")) == 1 && len(params.Floats("relax")) == 1
}

func registerLARS(name, summary string, drops bool) {
	methods.Register(methods.Method{
		Name: name, Summary: summary, Reference: "Efron, Hastie, Johnstone and Tibshirani (2004)",
		Revision: 1, Stepwise: true, Params: stepParams("the whole path"), Fixed: hasSteps,
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			// Ties can make drops cycle; no real path comes near this many steps.
			safeguard := 16 * min(p.X.Rows, p.X.Cols)
			curves, err := newWalk(p, 0, drops).curves(ctx, stepLimit(params, safeguard), []float64{0})
			path := methods.Path{Candidates: curves[0], Ordered: true}
			if len(path.Candidates) > safeguard {
				path.Status = methods.IterationLimit
			}
			return path, err
		},
	})
}

func fitFLASH(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	path, number := methods.Path{Ordered: true}, 0
	for _, delta := range params.Floats("delta") {
		curves, err := newWalk(p, delta, params.Bool("drop")).curves(ctx, stepLimit(params, p.X.Rows/2), params.Floats("relax"))
		if err != nil {
			return path, err
		}
		for _, curve := range curves {
			if hasSteps(params) && !oneCurve(params) {
				curve = curve[len(curve)-1:]
			}
			for _, c := range curve {
				c.Curve = number
				path.Candidates = append(path.Candidates, c)
			}
			number++
		}
	}
	return path, nil
}

// walk moves the coefficients of a growing set towards their least-squares values, part of the way at each step.
type walk struct {
	*linalg.Regression
	x     matrix.Dense
	delta float64
	drops bool

	beta      []float64 // of the set
	remaining []float64 // what beta lacks of least squares on the set
	c         []float64 // X'(y - X beta)
	fall      []float64 // how much each c would fall over the whole way
	barred    []bool    // in the set, or dependent on it
	leaving   int       // the member that the last step brought to zero, or -1
	catcher   int       // the column that the last step brought level with the set, or -1
	floor     float64   // a smaller |c| is rounding noise

	direction, ahead []float64
	crossers         []int
}

func newWalk(p *methods.Problem, delta float64, drops bool) *walk {
	x, y := p.X, p.Y.Col(0)
	w := &walk{Regression: linalg.NewRegression(x, y), x: x, delta: delta, drops: drops, leaving: -1, catcher: -1,
		c: make([]float64, x.Cols), fall: make([]float64, x.Cols), barred: make([]bool, x.Cols),
		direction: make([]float64, x.Rows), ahead: make([]float64, x.Cols),
		floor: 1e-12 * kernel.Norm(y) * math.Sqrt(float64(x.Rows))}
	kernel.MulT(w.c, x, y)
	return w
}

// curves returns, for each relaxation, the empty model and the fit after every step.
func (w *walk) curves(ctx context.Context, steps int, relaxations []float64) ([][]methods.Candidate, error) {
	curves := make([][]methods.Candidate, len(relaxations))
	for step := 0; ; step++ {
		columns := slices.Clone(w.Columns)
		for i, relax := range relaxations {
			coefficients := slices.Clone(w.beta)
			kernel.Axpy(relax, w.remaining, coefficients)
			curves[i] = append(curves[i], methods.Candidate{Columns: columns, Coefficients: coefficients})
		}
		if step == steps || ctx.Err() != nil || !w.changeSet() {
			return curves, ctx.Err()
		}
		w.move()
	}
}

// changeSet drops the member that has reached zero, or else adds the column most correlated with the residual.
func (w *walk) changeSet() bool {
	if w.leaving >= 0 {
		w.Remove(w.leaving)
		w.beta = slices.Delete(w.beta, w.leaving, w.leaving+1)
		clear(w.barred)
		for _, j := range w.Columns {
			w.barred[j] = true
		}
		return true
	}
	for best := w.catcher; ; best = -1 {
		if best < 0 {
			record := w.floor
			for j, c := range w.c {
				if math.Abs(c) > record && !w.barred[j] {
					best, record = j, math.Abs(c)*(1+1e-14)
				}
			}
		}
		if best < 0 {
			return false
		}
		if w.barred[best] = true; w.Add(best) {
			w.beta = append(w.beta, 0)
			return true
		}
	}
}

func (w *walk) move() {
	top := 0.0
	w.remaining = w.remaining[:0]
	for _, j := range w.Columns {
		w.remaining, top = append(w.remaining, w.c[j]), max(top, math.Abs(w.c[j]))
	}
	w.Factor.Forward(w.remaining)
	clear(w.direction)
	kernel.MulAdd(w.direction, w.Basis(), w.remaining)
	kernel.MulT(w.fall, w.x, w.direction)
	w.Factor.Backward(w.remaining)

	share := w.catchUp(top)
	if share += w.delta * (1 - share); w.delta > 0 {
		w.catcher = -1
	}
	w.leaving = -1
	for i, b := range w.beta {
		// After a tie, a newcomer may be sent against the sign of its correlation; it then leaves at once.
		wrongWay := b*w.remaining[i] < 0 || b == 0 && w.c[w.Columns[i]]*w.remaining[i] < 0
		if reach := -b / w.remaining[i]; w.drops && wrongWay && reach < share {
			share, w.leaving = reach, i
		}
	}
	kernel.Axpy(share, w.remaining, w.beta)
	kernel.Axpy(-share, w.fall, w.c)
	kernel.Scale(1-share, w.remaining)
	if w.leaving >= 0 {
		w.beta[w.leaving] = 0
	}
}

// catchUp returns the least share of the way, at most 1, at which an outside column's |c| equals the set's top (1 - share).
func (w *walk) catchUp(top float64) float64 {
	const whole = 1 - 1e-9
	// A column that catches up by some share is level or ahead at that share, so one scan finds all contenders.
	for trial := 1.0 / 16; ; trial = min(4*trial, whole) {
		copy(w.ahead, w.c)
		kernel.Axpy(-trial, w.fall, w.ahead)
		w.crossers = kernel.Above(w.crossers, w.ahead, max(top*(1-trial), w.floor))
		share := trial
		w.catcher = -1
		for _, j := range w.crossers {
			sign := math.Copysign(1, w.ahead[j])
			gap, closing := max(top-sign*w.c[j], 0), top-sign*w.fall[j]
			if !w.barred[j] && closing > 1e-10*top && gap < share*closing {
				share, w.catcher = gap/closing, j
			}
		}
		if w.catcher >= 0 {
			return share
		} else if trial == whole {
			return 1
		}
	}
}
