package descent

import (
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
)

// face is the set of non-zero coefficients with the Cholesky factor of the objective's Hessian on it.
// The factor is carried from step to step and from level to level.
type face struct {
	members    []int
	curvatures []float64 // what each member's penalty added to the diagonal when it joined
	holds      []bool    // by coefficient
	factor     linalg.Cholesky

	target, step, start []float64
	moved               []int
}

// flatPivot stands in for a pivot near zero. The step then runs along the flat direction until a coefficient
// reaches zero, which is how a saturated model exchanges columns.
const flatPivot = 1e-9

func (f *face) reset() {
	f.members, f.curvatures = f.members[:0], f.curvatures[:0]
	clear(f.holds)
	f.factor.Truncate(0)
}

func (f *face) remove(i int) {
	f.holds[f.members[i]] = false
	f.members, f.curvatures = slices.Delete(f.members, i, i+1), slices.Delete(f.curvatures, i, i+1)
	f.factor.Remove(i, nil)
}

func (q *Quadratic) curvature(j int) float64 {
	if q.Penalty.Shape == Lasso {
		return q.Ridges[j]
	}
	return q.Ridges[j] + q.Penalty.piece(math.Abs(q.Beta[j]), q.Levels[j]).curvature
}

// current reports whether the factor's i-th row still describes a non-zero coefficient.
func (q *Quadratic) current(i int) bool {
	j := q.face.members[i]
	return q.Beta[j] != 0 && q.curvature(j) == q.face.curvatures[i]
}

// backlog counts the non-zero coefficients, and the rows that the factor must gain or lose.
func (q *Quadratic) backlog() (active, changes int) {
	for _, b := range q.Beta {
		if b != 0 {
			active++
		}
	}
	kept := 0
	for i := range q.face.members {
		if q.current(i) {
			kept++
		}
	}
	return active, active + len(q.face.members) - 2*kept
}

// newtonPays weighs bringing the factor up to date against the sweeps that remain without it.
func (q *Quadratic) newtonPays(active, changes int, remainingSweeps float64) bool {
	const callCost = 100 // of a kernel call, in multiply-adds
	k := float64(active)
	return active > 1 && (changes <= 4+active/8 ||
		remainingSweeps*k*float64(len(q.Beta)+callCost) > k*k*k/6+k*k*callCost/8)
}

func (q *Quadratic) updateFace(active, changes int) {
	f := &q.face
	if changes == 0 {
		return
	} else if changes > 4+active/3 {
		q.rebuildFace()
	}
	for i := len(f.members) - 1; i >= 0; i-- {
		if !q.current(i) {
			f.remove(i)
		}
	}
	for j, b := range q.Beta {
		if b == 0 || f.holds[j] {
			continue
		}
		column, row := q.Gram.Col(j), f.step[:0]
		for _, i := range f.members {
			row = append(row, column[i])
		}
		f.step = row
		f.factor.Forward(row)
		curvature := q.curvature(j)
		// A direction of negative curvature is left to the sweeps.
		if pivot := column[j] + curvature - kernel.Dot(row, row); pivot > -flatPivot*column[j] {
			f.factor.Append(row, math.Sqrt(max(pivot, flatPivot*column[j])))
			f.members, f.curvatures, f.holds[j] = append(f.members, j), append(f.curvatures, curvature), true
		}
	}
}

func (q *Quadratic) rebuildFace() {
	f := &q.face
	f.reset()
	for j, b := range q.Beta {
		if b != 0 {
			f.members, f.curvatures = append(f.members, j), append(f.curvatures, q.curvature(j))
		}
	}
	f.factor.Rebuild(len(f.members), flatPivot, func(k int, dst []float64) {
		column := q.Gram.Col(f.members[k])
		for i, j := range f.members[k:] {
			dst[i] = column[j]
		}
		dst[0] += f.curvatures[k]
	})
	f.members, f.curvatures = f.members[:f.factor.Size()], f.curvatures[:f.factor.Size()]
	for _, j := range f.members {
		f.holds[j] = true
	}
}

// newton minimises over the face. A coefficient that reaches the end of its piece of the penalty stays there,
// and the others go on.
func (q *Quadratic) newton(tolerance float64) {
	f := &q.face
	f.moved, f.start, f.target = append(f.moved[:0], f.members...), f.start[:0], f.target[:0]
	for _, j := range f.members {
		f.start, f.target = append(f.start, q.Beta[j]), append(f.target, q.imbalance(j))
	}
	if !slices.ContainsFunc(f.target, func(v float64) bool { return math.Abs(v) > tolerance/16 }) {
		return
	}
	for len(f.members) > 0 {
		f.step = append(f.step[:0], f.target...)
		f.factor.Solve(f.step)
		share, blocker, bound := q.firstBlocked()
		for i, j := range f.members {
			q.Beta[j] += share * f.step[i]
		}
		if blocker < 0 {
			break
		}
		q.Beta[f.members[blocker]] = bound
		f.remove(blocker)
		f.target = slices.Delete(f.target, blocker, blocker+1)
		kernel.Scale(1-share, f.target)
	}
	for i, j := range f.moved {
		f.start[i] -= q.Beta[j]
	}
	kernel.Combine(q.Pull, q.Gram, f.moved, f.start)
}

// firstBlocked returns the share of the step after which a member reaches a bound, that member and the bound.
func (q *Quadratic) firstBlocked() (share float64, blocker int, bound float64) {
	share, blocker = 1, -1
	for i, j := range q.face.members {
		sign, size := math.Copysign(1, q.Beta[j]), math.Abs(q.Beta[j])
		piece, growth := q.Penalty.piece(size, q.Levels[j]), sign*q.face.step[i]
		if reached := size + share*growth; reached < piece.low {
			share, blocker, bound = (piece.low-size)/growth, i, sign*piece.low
		} else if reached > piece.high {
			share, blocker, bound = (piece.high-size)/growth, i, sign*piece.high
		}
	}
	return share, blocker, bound
}
