package covariance

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	blasimpl "gonum.org/v1/gonum/blas/gonum"
	lapackimpl "gonum.org/v1/gonum/lapack/gonum"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// negligible is the rate of change below which a quantity counts as constant along a pivot.
const negligible = 1e-9

// basis is a set of variables or of tight rows.
type basis struct {
	members, slots []int
	signs, values  []float64 // values are the coefficients of variables, or the multipliers of rows
}

func (b *basis) reset() {
	b.members, b.slots, b.signs, b.values = b.members[:0], b.slots[:0], b.signs[:0], b.values[:0]
}

func (b *basis) add(member, slot int, sign float64) {
	b.members, b.slots = append(b.members, member), append(b.slots, slot)
	b.signs, b.values = append(b.signs, sign), append(b.values, 0)
}

func (b *basis) remove(i int) {
	b.members, b.slots = slices.Delete(b.members, i, i+1), slices.Delete(b.slots, i, i+1)
	b.signs, b.values = slices.Delete(b.signs, i, i+1), slices.Delete(b.values, i, i+1)
}

// homotopy is the parametric dual simplex method for one column of CLIME. It keeps the non-zero variables A and
// equally many tight rows E, on which the residual Sb - e_j equals -level times the row's sign.
type homotopy struct {
	gram            *Columns
	variables, rows basis
	level           float64
	pivots          int
	stuck           bool

	residual, dual []float64 // Sb - e_j, and S[:,E] z
	rates          []float64 // of the one that is moving
	direction      []float64
	lu             []float64 // of S[E,A], by rows
	swaps          []int
	ahead          []float64
	crossers       []int
}

func newHomotopy(x matrix.Dense) *homotopy {
	return &homotopy{gram: NewColumns(x), residual: make([]float64, x.Cols), dual: make([]float64, x.Cols), rates: make([]float64, x.Cols), ahead: make([]float64, x.Cols)}
}

func (h *homotopy) start(j int) {
	h.gram.trim()
	h.variables.reset()
	h.rows.reset()
	clear(h.residual)
	clear(h.dual)
	h.residual[j], h.level, h.pivots, h.stuck = -1, 1, 0, false
}

func (h *homotopy) solution() (column []Entry) {
	for i, value := range h.variables.values {
		if value != 0 {
			column = append(column, Entry{h.variables.members[i], value})
		}
	}
	return column
}

// solve overwrites direction with M⁻¹ direction, or with M⁻ᵀ direction, for M = S[E,A].
func (h *homotopy) solve(transposed bool) {
	k, x := len(h.direction), h.direction
	if k == 0 {
		return
	}
	var level2 blasimpl.Implementation
	if transposed {
		level2.Dtrsv(blas.Upper, blas.Trans, blas.NonUnit, k, h.lu, k, x, 1)
		level2.Dtrsv(blas.Lower, blas.Trans, blas.Unit, k, h.lu, k, x, 1)
		for i, other := range slices.Backward(h.swaps) {
			x[i], x[other] = x[other], x[i]
		}
		return
	}
	for i, other := range h.swaps {
		x[i], x[other] = x[other], x[i]
	}
	level2.Dtrsv(blas.Lower, blas.NoTrans, blas.Unit, k, h.lu, k, x, 1)
	level2.Dtrsv(blas.Upper, blas.NoTrans, blas.NonUnit, k, h.lu, k, x, 1)
}

func (h *homotopy) factor() bool {
	k := len(h.rows.members)
	h.lu, h.swaps = h.lu[:0], slices.Grow(h.swaps[:0], k)[:k]
	for _, slot := range h.rows.slots {
		row := h.gram.Held.Col(slot)
		for _, a := range h.variables.members {
			h.lu = append(h.lu, row[a])
		}
	}
	return k == 0 || lapackimpl.Implementation{}.Dgetf2(k, k, h.lu, k, h.swaps)
}

// lowerTo moves the level down to the target, or as far as it can go.
func (h *homotopy) lowerTo(target float64, maxPivots int) {
	for !h.stuck {
		if h.stuck = !h.factor(); h.stuck {
			return
		}
		leaving, joining, sign := h.movePrimal(target)
		if leaving < 0 && joining < 0 {
			h.level = target
			return
		}
		if h.stuck = h.pivots == maxPivots || !h.moveDual(leaving, joining, sign); !h.stuck {
			h.pivots++
		}
	}
}

// crossing lists the entries whose magnitude reaches the bound after a step at the present rates.
func (h *homotopy) crossing(values []float64, step, bound float64) []int {
	copy(h.ahead, values)
	kernel.Axpy(step, h.rates, h.ahead)
	h.crossers = kernel.Above(h.crossers, h.ahead, bound)
	return h.crossers
}

// movePrimal lowers the level until a variable reaches zero, a row becomes tight with some sign, or the target is met.
func (h *homotopy) movePrimal(target float64) (leaving, joining int, sign float64) {
	h.direction = append(h.direction[:0], h.rows.signs...)
	h.solve(false)
	clear(h.rates)
	kernel.Combine(h.rates, h.gram.Held, h.variables.slots, h.direction)
	for i, row := range h.rows.members {
		h.rates[row] = h.rows.signs[i]
	}
	step := h.level - target
	leaving, joining = -1, -1
	for i, rate := range h.direction {
		if s := h.variables.signs[i]; s*rate < -negligible && s*h.variables.values[i] < -step*s*rate {
			step, leaving = max(-h.variables.values[i]/rate, 0), i
		}
	}
	for _, i := range h.crossing(h.residual, step, h.level-step) {
		rate := h.rates[i]
		if reached := h.residual[i] + step*rate; math.Abs(reached) > h.level-step {
			s := -math.Copysign(1, reached)
			if closing := 1 - s*rate; closing > negligible {
				step, leaving, joining, sign = max((h.level+s*h.residual[i])/closing, 0), -1, i, s
			}
		}
	}
	kernel.Axpy(step, h.direction, h.variables.values)
	kernel.Axpy(step, h.rates, h.residual)
	if h.level -= step; leaving >= 0 {
		h.variables.values[leaving] = 0
	}
	return leaving, joining, sign
}

// moveDual moves the multipliers until a row leaves or a variable joins. If neither happens, the level is at the
// edge of feasibility and it reports false.
func (h *homotopy) moveDual(leaving, joining int, sign float64) bool {
	clear(h.direction)
	if leaving >= 0 {
		h.direction[leaving] = -h.variables.signs[leaving]
		h.solve(true)
		h.variables.remove(leaving)
	} else {
		slot := h.gram.Slot(joining)
		for i, a := range h.variables.members {
			h.direction[i] = -sign * h.gram.Held.At(a, slot)
		}
		h.solve(true)
		h.rows.add(joining, slot, sign)
		h.direction = append(h.direction, sign)
	}
	clear(h.rates)
	kernel.Combine(h.rates, h.gram.Held, h.rows.slots, h.direction)
	for _, a := range h.variables.members {
		h.rates[a] = 0
	}
	floor, step, row, variable := negligible*kernel.Norm(h.direction), math.MaxFloat64, -1, -1
	for i, rate := range h.direction {
		if h.rows.signs[i]*rate < -floor {
			if reach := max(-h.rows.values[i]/rate, 0); reach < step {
				step, row = reach, i
			}
		}
	}
	// Short trial steps leave few contenders; no variable beyond a trial can beat one that is within it.
	for trial := min(1.0/16, step); variable < 0 && trial < min(4*step, 16/floor); trial *= 4 {
		for _, l := range h.crossing(h.dual, min(trial, step), 1) {
			if rate := h.rates[l]; math.Abs(rate) > floor {
				if reach := max((math.Copysign(1, rate)-h.dual[l])/rate, 0); reach < step && reach <= trial {
					step, row, variable = reach, -1, l
				}
			}
		}
	}
	if h.pivots == 0 && variable >= 0 {
		variable = joining // a column is its own first variable, also where a copy of it ties
	}
	if row < 0 && variable < 0 {
		return false
	}
	kernel.Axpy(step, h.direction, h.rows.values)
	kernel.Axpy(step, h.rates, h.dual)
	if row >= 0 {
		h.rows.remove(row)
	} else {
		h.variables.add(variable, h.gram.Slot(variable), math.Copysign(1, h.rates[variable]))
	}
	return true
}
