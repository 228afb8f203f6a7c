package stepwise

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
)

// walk moves the coefficients of a growing set towards their least-squares values, part of the way at each step.
// With c = X'(y - X beta), it needs only the few outside columns whose |c| is near the top.
type walk struct {
	*linalg.Regression
	*finder
	delta float64
	drops bool

	beta      []float64 // of the set
	remaining []float64 // what beta lacks of least squares on the set
	misfit    []float64 // y - X beta
	direction []float64 // X remaining
	leaving   int       // the member that the last step brought to zero, or -1
	catcher   int       // the column that the last step brought level with the set, or -1
	stride    float64   // a running mean of the steps' shares

	trial      []float64
	own, falls []float64 // c of the members; the fall of the contenders' c over the whole way
}

func newWalk(ctx context.Context, p *methods.Problem, delta float64, drops bool) *walk {
	y := p.Y.Col(0)
	return &walk{Regression: linalg.NewRegression(p.X, y), finder: newFinder(ctx, p), delta: delta, drops: drops,
		leaving: -1, catcher: -1, stride: 1.0 / 16, misfit: slices.Clone(y), direction: make([]float64, len(y)), trial: make([]float64, len(y))}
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
		w.openAllBut(w.Columns) // also those that depended on the one that left
		return true
	}
	if w.Exhausted() {
		return false
	}
	if w.catcher >= 0 && w.enter(w.catcher) {
		return true
	}
	for {
		if best := w.strongest(w.misfit, nil); best < 0 || w.enter(best) {
			return best >= 0
		}
	}
}

func (w *walk) enter(j int) bool {
	w.gains[j] = 0
	added := w.Add(j)
	if added {
		w.beta = append(w.beta, 0)
	}
	return added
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
		contenders := w.reaching(w.trial, top*(1-trial))
		w.c, w.falls = w.products(w.c, contenders, w.misfit), w.products(w.falls, contenders, w.direction)
		share := trial
		for k, j := range contenders {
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
