package stepwise

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
)

// gait says where the steps of a walk end. The zero value is that of least angle regression.
type gait struct {
	delta float64 // a step goes this share of the way from where a column catches up to least squares
	drops bool    // a step ends where a coefficient reaches zero, and that member leaves
}

// walk moves the coefficients of a growing set towards their least-squares values, part of the way at each step.
// With c = X'(y - X beta), it needs only the few outside columns whose |c| is near the top.
type walk struct {
	gait
	set     *linalg.Regression
	outside *finder

	beta      []float64 // of the set
	remaining []float64 // what beta lacks of least squares on the set
	misfit    []float64 // y - X beta
	direction []float64 // X remaining
	own       []float64 // c of the members, at the start of the step

	status  methods.Status
	leaving int     // the place of the member that the last step brought to zero, or none
	catcher int     // the column that the last step brought level with the set, or none
	stride  float64 // a running mean of the shares at which columns caught up

	// Workspace.
	trialMisfit []float64
	c, falls    []float64 // of the contenders: c, and its fall over the whole way
}

func newWalk(ctx context.Context, p *methods.Problem, g gait) *walk {
	y := p.Y.Col(0)
	return &walk{
		gait:        g,
		set:         linalg.NewRegression(p.X, y),
		outside:     newFinder(ctx, p),
		misfit:      slices.Clone(y),
		direction:   make([]float64, len(y)),
		leaving:     none,
		catcher:     none,
		stride:      1.0 / 16,
		trialMisfit: make([]float64, len(y)),
	}
}

// curves returns, for each relaxation, the empty model and the fit after every step.
// A relaxation moves the reported fit that share of the remaining way to least squares.
func (w *walk) curves(ctx context.Context, steps int, relaxations []float64) ([][]methods.Candidate, error) {
	curves := make([][]methods.Candidate, len(relaxations))
	record := func() {
		columns := slices.Clone(w.set.Columns)
		for i, relax := range relaxations {
			coefficients := slices.Clone(w.beta)
			kernel.Axpy(relax, w.remaining, coefficients)
			curves[i] = append(curves[i], methods.Candidate{Columns: columns, Coefficients: coefficients})
		}
	}
	record()
	// Ties can make drops cycle; no real path comes near this many steps.
	safeguard := 16 * w.set.Room()
	for step := range steps {
		if ctx.Err() != nil || !w.changeSet() {
			break
		}
		if step == safeguard {
			w.status = methods.IterationLimit
			break
		}
		w.move()
		record()
	}
	return curves, ctx.Err()
}

// ended reports whether a walk that has taken so many of the steps allowed could not go on.
func (w *walk) ended(taken, allowed int) bool {
	return taken < allowed || w.leaving == none && spent(w.set)
}

// changeSet drops the member that has reached zero, or else adds the column most correlated with the residual.
// It reports false at the end of the path.
func (w *walk) changeSet() bool {
	if w.leaving != none {
		w.set.Remove(w.leaving)
		w.beta = slices.Delete(w.beta, w.leaving, w.leaving+1)
		w.outside.openAllBut(w.set.Columns) // also those that depended on the one that left
		return true
	}
	if w.set.Exhausted() {
		return false
	}
	if w.catcher != none && w.enter(w.catcher) {
		return true
	}
	for {
		best := w.outside.strongest(w.misfit, nil)
		if best == none {
			return false
		}
		if w.enter(best) {
			return true
		}
	}
}

// enter adds a column with coefficient zero, unless it depends linearly on the set. Either way it is not found again.
func (w *walk) enter(j int) bool {
	w.outside.close(j)
	added := w.set.Add(j)
	if added {
		w.beta = append(w.beta, 0)
	}
	return added
}

// move takes one step.
func (w *walk) move() {
	w.aim()
	share, catcher := w.catchUp()
	w.stride += (share - w.stride) / 4
	w.catcher = catcher
	if w.delta > 0 {
		share += w.delta * (1 - share)
		w.catcher = none // others may have passed it by then
	}
	if w.drops {
		share, w.leaving = w.firstZero(share)
	}
	kernel.Axpy(share, w.remaining, w.beta)
	kernel.Axpy(-share, w.direction, w.misfit)
	kernel.Scale(1-share, w.remaining)
	if w.leaving != none {
		w.beta[w.leaving] = 0 // exactly
	}
}

// aim finds the way to least squares. With X_A = QL', the direction is Q L⁻¹c and the remaining way is L⁻ᵀL⁻¹c.
func (w *walk) aim() {
	w.own = w.outside.products(w.own, w.set.Columns, w.misfit)
	w.remaining = append(w.remaining[:0], w.own...)
	w.set.Factor.Forward(w.remaining)
	clear(w.direction)
	kernel.MulAdd(w.direction, w.set.Basis(), w.remaining)
	w.set.Factor.Backward(w.remaining)
}

// firstZero returns the share of the way, below the limit, at which a coefficient first reaches zero, and its place.
// If there is none, the share is the limit.
func (w *walk) firstZero(limit float64) (share float64, place int) {
	share, place = limit, none
	for i, b := range w.beta {
		shrinking := b*w.remaining[i] < 0
		// After a tie, a newcomer may be sent against the sign of its correlation; it then leaves at once.
		wrongWay := b == 0 && w.own[i]*w.remaining[i] < 0
		reach := -b / w.remaining[i]
		if (shrinking || wrongWay) && reach < share {
			share, place = reach, i
		}
	}
	return share, place
}

// catchUp returns the least share of the way at which an outside column's |c| equals the set's, top (1 - share), and
// that column; or 1 and none. It looks a little way ahead first, where the contenders are few.
func (w *walk) catchUp() (share float64, catcher int) {
	const wholeWay = 1 - 1e-9
	if w.set.Exhausted() {
		return 1, none // the way ends with no residual, so every c shrinks in proportion
	}
	top := kit.LargestMagnitude(w.own)
	trial := min(4*w.stride+1e-4, 0.25)
	for {
		share, catcher = w.catchUpWithin(trial, top)
		if catcher != none {
			return share, catcher
		}
		if trial == wholeWay {
			return 1, none
		}
		trial = min(2*trial, wholeWay)
	}
}

// catchUpWithin looks only as far as a trial share. A column that catches up by then is level or ahead there, so one
// bound at that point finds all contenders.
func (w *walk) catchUpWithin(trial, top float64) (share float64, catcher int) {
	const parallel = 1e-10 // a column that closes in on the top more slowly than this share of it never arrives
	copy(w.trialMisfit, w.misfit)
	kernel.Axpy(-trial, w.direction, w.trialMisfit)
	contenders := w.outside.reaching(w.trialMisfit, top*(1-trial))
	w.c = w.outside.products(w.c, contenders, w.misfit)
	w.falls = w.outside.products(w.falls, contenders, w.direction)
	share, catcher = trial, none
	for k, j := range contenders {
		// Solve sign (c - share fall) = top (1 - share).
		ahead := w.c[k] - trial*w.falls[k]
		sign := math.Copysign(1, ahead)
		gap := max(top-sign*w.c[k], 0)
		closing := top - sign*w.falls[k]
		if math.Abs(ahead) > w.outside.floor && closing > parallel*top && gap < share*closing {
			share, catcher = gap/closing, j
		}
	}
	return share, catcher
}
