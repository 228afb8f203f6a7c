package stepwise

import (
	"context"
	"math"
	"slices"

	"simbench/internal/kernel"
	"simbench/internal/linalg"
	"simbench/internal/methods/frame"
	"simbench/matrix"
	"simbench/methods"
)

// walk moves the coefficients of a growing set towards their least-squares values, part of the way at each step.
// With c = X'(y - X beta), it needs only the few outside columns whose |c| is near the top, which the sketch finds.
type walk struct {
	*linalg.Regression
	x     matrix.Dense
	delta float64
	drops bool

	beta      []float64 // of the set
	remaining []float64 // what beta lacks of least squares on the set
	misfit    []float64 // y - X beta
	direction []float64 // X remaining
	leaving   int       // the member that the last step brought to zero, or -1
	catcher   int       // the column that the last step brought level with the set, or -1
	stride    float64   // a running mean of the steps' shares
	floor     float64   // a smaller |c| is rounding noise

	sketch        *kernel.Sketch
	open          []float64 // 1 for a column that may enter, else 0
	bounds        []float64
	words         []uint32
	contenders    []int
	trial         []float64
	own, c, falls []float64 // c of the members; c of the contenders, and its fall over the whole way
}

func newWalk(ctx context.Context, p *methods.Problem, delta float64, drops bool) *walk {
	x, y, sketch := p.X, p.Y.Col(0), frame.Sketch(ctx, p)
	w := &walk{Regression: linalg.NewRegression(x, y), x: x, delta: delta, drops: drops, leaving: -1, catcher: -1, stride: 1.0 / 16,
		misfit: slices.Clone(y), direction: make([]float64, x.Rows), trial: make([]float64, x.Rows),
		sketch: sketch, open: make([]float64, sketch.Width()), bounds: make([]float64, sketch.Width()), words: make([]uint32, x.Rows),
		floor: 1e-12 * kernel.Norm(y) * math.Sqrt(float64(x.Rows))}
	w.reopen()
	return w
}

// reopen lets every column outside the set enter, also those that depended on a member that has left.
func (w *walk) reopen() {
	clear(w.open)
	kernel.Affine(w.open[:w.x.Cols], w.open[:w.x.Cols], -1, 1)
	for _, j := range w.Columns {
		w.open[j] = 0
	}
}

func (w *walk) products(dst []float64, columns []int, v []float64) []float64 {
	dst = slices.Grow(dst[:0], len(columns))[:len(columns)]
	kernel.Dots(dst, w.x, columns, v)
	return dst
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
		w.reopen()
		return true
	}
	if w.Exhausted() {
		return false
	}
	if w.catcher >= 0 && w.enter(w.catcher) {
		return true
	}
	for {
		if best := w.strongest(); best < 0 || w.enter(best) {
			return best >= 0
		}
	}
}

func (w *walk) enter(j int) bool {
	w.open[j] = 0
	added := w.Add(j)
	if added {
		w.beta = append(w.beta, 0)
	}
	return added
}

// strongest returns the open column with the largest |c|, the first of equals; or -1 if all are noise.
func (w *walk) strongest() int {
	unit, likeliest := w.sketch.Bound(w.bounds, w.open, w.misfit, w.words), 0
	for j, bound := range w.bounds {
		if bound > w.bounds[likeliest] {
			likeliest = j
		}
	}
	w.contenders = kernel.Above(w.contenders, w.bounds, math.Abs(kernel.Dot(w.x.Col(likeliest), w.misfit))/unit)
	w.c = w.products(w.c, w.contenders, w.misfit)
	best, record := -1, w.floor
	for k, c := range w.c {
		if math.Abs(c) > record {
			best, record = w.contenders[k], math.Abs(c)*(1+1e-14)
		}
	}
	return best
}

func (w *walk) move() {
	w.own = w.products(w.own, w.Columns, w.misfit)
	w.remaining = append(w.remaining[:0], w.own...)
	w.Factor.Forward(w.remaining)
	clear(w.direction)
	kernel.MulAdd(w.direction, w.Basis(), w.remaining)
	w.Factor.Backward(w.remaining)

	top := 0.0
	for _, c := range w.own {
		top = max(top, math.Abs(c))
	}
	share := w.catchUp(top)
	w.stride += (share - w.stride) / 4
	if share += w.delta * (1 - share); w.delta > 0 {
		w.catcher = -1
	}
	w.leaving = -1
	for i, b := range w.beta {
		// After a tie, a newcomer may be sent against the sign of its correlation; it then leaves at once.
		wrongWay := b*w.remaining[i] < 0 || b == 0 && w.own[i]*w.remaining[i] < 0
		if reach := -b / w.remaining[i]; w.drops && wrongWay && reach < share {
			share, w.leaving = reach, i
		}
	}
	kernel.Axpy(share, w.remaining, w.beta)
	kernel.Axpy(-share, w.direction, w.misfit)
	kernel.Scale(1-share, w.remaining)
	if w.leaving >= 0 {
		w.beta[w.leaving] = 0
	}
}

// catchUp returns the least share of the way, at most 1, at which an outside column's |c| equals the set's top (1 - share).
// A column that catches up by some share is level or ahead at that share, so one bound there finds all contenders.
func (w *walk) catchUp(top float64) float64 {
	const whole = 1 - 1e-9
	w.catcher = -1
	if w.Exhausted() {
		return 1 // the way ends with no residual, so every c shrinks in proportion
	}
	for trial := min(4*w.stride+1e-4, 0.25); ; trial = min(2*trial, whole) {
		copy(w.trial, w.misfit)
		kernel.Axpy(-trial, w.direction, w.trial)
		unit := w.sketch.Bound(w.bounds, w.open, w.trial, w.words)
		w.contenders = kernel.Above(w.contenders, w.bounds, top*(1-trial)/unit)
		w.c, w.falls = w.products(w.c, w.contenders, w.misfit), w.products(w.falls, w.contenders, w.direction)
		share := trial
		for k, j := range w.contenders {
			ahead := w.c[k] - trial*w.falls[k]
			sign := math.Copysign(1, ahead)
			gap, closing := max(top-sign*w.c[k], 0), top-sign*w.falls[k]
			if math.Abs(ahead) > w.floor && closing > 1e-10*top && gap < share*closing {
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
