package covariance

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// negligible is the rate of change below which a quantity counts as constant along a pivot.
const negligible = 1e-9

// none stands for the absence of a row or a variable.
const none = -1

// basis is a set of variables or of tight rows.
type basis struct {
	members []int
	slots   []int // where the members' columns of S are held
	signs   []float64
	values  []float64 // the coefficients of variables, or the multipliers of rows
}

func (b *basis) reset() {
	*b = basis{members: b.members[:0], slots: b.slots[:0], signs: b.signs[:0], values: b.values[:0]}
}

func (b *basis) add(member, slot int, sign float64) {
	b.members = append(b.members, member)
	b.slots = append(b.slots, slot)
	b.signs = append(b.signs, sign)
	b.values = append(b.values, 0)
}

func (b *basis) remove(i int) {
	b.members = slices.Delete(b.members, i, i+1)
	b.slots = slices.Delete(b.slots, i, i+1)
	b.signs = slices.Delete(b.signs, i, i+1)
	b.values = slices.Delete(b.values, i, i+1)
}

// homotopy is the parametric dual simplex method for min |b|_1 subject to max |Sb - c| <= level. It keeps the non-zero
// variables A and equally many tight rows E, on which the residual Sb - c equals -level times the row's sign.
// The rows' multipliers z prove b optimal: S[:,E] z equals the sign of b on A, and lies within ±1 elsewhere.
//
// As the level falls, b moves linearly until A loses a variable or E gains a row. A pivot then moves z until E loses a
// row or A gains a variable, so that the two are again equally many.
type homotopy struct {
	gram      *columnCache
	maxPivots int

	variables, rows basis
	block           lu        // of S[E,A]
	residual        []float64 // Sb - c
	dual            []float64 // S[:,E] z
	level           float64
	pivots          int
	stuck           bool // the level can fall no further

	direction []float64 // of b or of z, whichever is moving
	rates     []float64 // of residual or of dual, along that direction

	// Workspace.
	ahead    []float64
	crossers []int
}

func newHomotopy(x matrix.Dense, maxPivots int) *homotopy {
	return &homotopy{
		gram:      newColumns(x),
		maxPivots: maxPivots,
		residual:  make([]float64, x.Cols),
		dual:      make([]float64, x.Cols),
		rates:     make([]float64, x.Cols),
		ahead:     make([]float64, x.Cols),
	}
}

// start turns to a new c, at the lowest level at which b = 0.
func (h *homotopy) start(c []float64) {
	h.gram.trim()
	h.variables.reset()
	h.rows.reset()
	clear(h.dual)
	kernel.Affine(h.residual, c, 0, -1)
	h.level = 0
	h.crossers = kernel.Above(h.crossers, c, math.SmallestNonzeroFloat64) // for CLIME, a single entry
	for _, i := range h.crossers {
		h.level = max(h.level, math.Abs(c[i]))
	}
	h.pivots = 0
	h.stuck = false
}

func (h *homotopy) solution() (column []Entry) {
	for i, value := range h.variables.values {
		if value != 0 {
			column = append(column, Entry{Row: h.variables.members[i], Value: value})
		}
	}
	return column
}

func (h *homotopy) outOfPivots() bool { return h.stuck && h.pivots == h.maxPivots }

// lowerTo moves the level down to the target, or as far as it can go.
func (h *homotopy) lowerTo(ctx context.Context, target float64) {
	if !h.stuck {
		h.stuck = !h.reach(ctx, target)
	}
}

// reach pivots until the level is the target, and reports whether it got there.
func (h *homotopy) reach(ctx context.Context, target float64) bool {
	for h.factorBlock() {
		end := h.movePrimal(target)
		if end.variable == none && end.row == none {
			h.level = target
			return true
		}
		if h.pivots == h.maxPivots || ctx.Err() != nil || !h.moveDual(end) {
			return false
		}
		h.pivots++
	}
	return false
}

// factorBlock factors S[E,A], and reports whether it is regular.
func (h *homotopy) factorBlock() bool {
	entries := h.block.entries[:0]
	for _, slot := range h.rows.slots {
		row := h.gram.held.Col(slot)
		for _, a := range h.variables.members {
			entries = append(entries, row[a])
		}
	}
	h.block.entries = entries
	return h.block.factor(len(h.rows.members))
}

// crossing lists the entries whose magnitude reaches the bound after a step at the present rates.
func (h *homotopy) crossing(values []float64, step, bound float64) []int {
	h.crossers = kernel.AboveSum(h.crossers, values, step, h.rates, bound, h.ahead)
	return h.crossers
}

// primalEnd is what ends a move of b: a variable, a row, or with neither the target.
type primalEnd struct {
	step     float64 // the fall of the level
	variable int     // the place in A of the one that reaches zero
	row      int     // the one that becomes tight
	sign     float64 // of that row
}

// movePrimal lowers the level towards the target, for as long as A and E hold.
func (h *homotopy) movePrimal(target float64) primalEnd {
	// The tight rows stay tight: S[E,A] direction = their signs.
	h.direction = append(h.direction[:0], h.rows.signs...)
	h.block.solve(h.direction)
	clear(h.rates)
	kernel.Combine(h.rates, h.gram.held, h.variables.slots, h.direction)
	for i, row := range h.rows.members {
		h.rates[row] = h.rows.signs[i] // exactly
	}
	end := h.firstPrimalEnd(h.level - target)
	kernel.Axpy(end.step, h.direction, h.variables.values)
	kernel.Axpy(end.step, h.rates, h.residual)
	h.level -= end.step
	if end.variable != none {
		h.variables.values[end.variable] = 0
	}
	return end
}

// firstPrimalEnd is the ratio test for b.
func (h *homotopy) firstPrimalEnd(longest float64) primalEnd {
	end := primalEnd{step: longest, variable: none, row: none}
	for i, rate := range h.direction {
		sign, value := h.variables.signs[i], h.variables.values[i]
		shrinking := sign*rate < -negligible
		if shrinking && sign*value < -end.step*sign*rate {
			end = primalEnd{step: max(-value/rate, 0), variable: i, row: none}
		}
	}
	for _, i := range h.crossing(h.residual, end.step, h.level-end.step) {
		reached := h.residual[i] + end.step*h.rates[i]
		sign := -math.Copysign(1, reached)
		slack := h.level + sign*h.residual[i]
		closing := 1 - sign*h.rates[i] // the rate at which the slack falls
		if math.Abs(reached) > h.level-end.step && closing > negligible {
			end = primalEnd{step: max(slack/closing, 0), variable: none, row: i, sign: sign}
		}
	}
	return end
}

// dualEnd is what ends a move of z: a row or a variable. With neither, nothing ends it.
type dualEnd struct {
	step     float64
	row      int // the place in E of the one whose multiplier reaches zero
	variable int // the one whose entry of dual reaches ±1
}

// moveDual completes the pivot that a move of b began. If nothing ends the move of z, the level is at the edge of
// feasibility and it reports false.
func (h *homotopy) moveDual(cause primalEnd) bool {
	if cause.variable != none {
		h.dropVariable(cause.variable)
	} else {
		h.tightenRow(cause.row, cause.sign)
	}
	clear(h.rates)
	kernel.Combine(h.rates, h.gram.held, h.rows.slots, h.direction)
	for _, a := range h.variables.members {
		h.rates[a] = 0 // exactly
	}
	end := h.firstDualEnd()
	if end.row == none && end.variable == none {
		return false
	}
	kernel.Axpy(end.step, h.direction, h.rows.values)
	kernel.Axpy(end.step, h.rates, h.dual)
	if end.row != none {
		h.rows.remove(end.row)
		return true
	}
	if h.pivots == 0 {
		end.variable = cause.row // a column is its own first variable, also where a copy of it ties
	}
	h.variables.add(end.variable, h.gram.slot(end.variable), math.Copysign(1, h.rates[end.variable]))
	return true
}

// dropVariable takes the i-th variable out of A, and directs z so that its entry of dual alone leaves its bound.
func (h *homotopy) dropVariable(i int) {
	clear(h.direction)
	h.direction[i] = -h.variables.signs[i]
	h.block.solveTransposed(h.direction)
	h.variables.remove(i)
}

// tightenRow adds a row to E, and directs z so that the row's multiplier grows while dual stays put on A.
func (h *homotopy) tightenRow(row int, sign float64) {
	slot := h.gram.slot(row)
	for i, a := range h.variables.members {
		h.direction[i] = -sign * h.gram.held.At(a, slot)
	}
	h.block.solveTransposed(h.direction)
	h.direction = append(h.direction, sign)
	h.rows.add(row, slot, sign)
}

// firstDualEnd is the ratio test for z.
func (h *homotopy) firstDualEnd() dualEnd {
	const (
		firstTrial  = 1.0 / 16
		trialGrowth = 4
	)
	slowest := negligible * kernel.Norm(h.direction)
	end := dualEnd{step: math.MaxFloat64, row: none, variable: none}
	for i, rate := range h.direction {
		if h.rows.signs[i]*rate < -slowest {
			step := max(-h.rows.values[i]/rate, 0)
			if step < end.step {
				end = dualEnd{step: step, row: i, variable: none}
			}
		}
	}
	// Short trial steps leave few contenders; no variable beyond a trial can beat one that is within it.
	// The trials go on until one has passed the row's step, or the slowest entry's way from -1 to 1.
	limit := min(trialGrowth*end.step, 16/slowest)
	for trial := min(firstTrial, end.step); end.variable == none && trial < limit; trial *= trialGrowth {
		for _, l := range h.crossing(h.dual, min(trial, end.step), 1) {
			rate := h.rates[l]
			step := max((math.Copysign(1, rate)-h.dual[l])/rate, 0)
			if math.Abs(rate) > slowest && step < end.step && step <= trial {
				end = dualEnd{step: step, row: none, variable: l}
			}
		}
	}
	return end
}
