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

	// Workspace.
	row                 []float64
	target, step, start []float64
	moved               []int
}

// flatPivot stands in for a pivot near zero. The step then runs along the flat direction until a coefficient
// reaches zero, which is how a saturated model exchanges columns.
const flatPivot = 1e-9

func (f *face) remove(i int, rotated func(k int, cos, sin float64)) {
	f.holds[f.members[i]] = false
	f.members = slices.Delete(f.members, i, i+1)
	f.curvatures = slices.Delete(f.curvatures, i, i+1)
	f.factor.Remove(i, rotated)
}

// curvature is the second derivative of coefficient j's penalty, at its present value.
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
	kept := 0
	for i := range q.face.members {
		if q.current(i) {
			kept++
		}
	}
	active = q.nonZeros()
	gained, lost := active-kept, len(q.face.members)-kept
	return active, gained + lost
}

// updateFace works off a backlog: a short one row by row, a long one by factoring anew.
func (q *Quadratic) updateFace(active, changes int) {
	if changes == 0 {
		return
	}
	if changes > 4+active/3 {
		q.rebuildFace()
	}
	f := &q.face
	for i := len(f.members) - 1; i >= 0; i-- {
		if !q.current(i) {
			f.remove(i, nil)
		}
	}
	saddle := nobody
	for j, b := range q.Beta {
		if b == 0 || f.holds[j] {
			continue
		}
		pivot := q.pivot(j)
		if pivot > -flatPivot*q.Gram.At(j, j) {
			q.extendFace(j, pivot, q.curvature(j))
		} else {
			saddle = j
		}
	}
	// Sweeps would creep along a direction of negative curvature. Taken as flat, it is followed to the end of a piece,
	// and the objective falls by at least as much as is reckoned. Such a row comes last, and serves for one step.
	if saddle != nobody {
		q.extendFace(saddle, q.pivot(saddle), math.NaN())
	}
}

// pivot returns the curvature that coefficient j would add to the face, and leaves its row of the factor in row.
func (q *Quadratic) pivot(j int) float64 {
	f := &q.face
	column := q.Gram.Col(j)
	f.row = linalg.Pick(resized(f.row, len(f.members)), column, f.members)
	f.factor.Forward(f.row)
	return column[j] + q.curvature(j) - kernel.Dot(f.row, f.row)
}

// extendFace adds the coefficient whose pivot was found last. With a curvature of NaN it is never current.
func (q *Quadratic) extendFace(j int, pivot, curvature float64) {
	f := &q.face
	f.factor.Append(f.row, math.Sqrt(max(pivot, flatPivot*q.Gram.At(j, j))))
	f.members = append(f.members, j)
	f.curvatures = append(f.curvatures, curvature)
	f.holds[j] = true
}

// rebuildFace factors the Hessian anew, over the non-zero coefficients up to the first flat pivot.
func (q *Quadratic) rebuildFace() {
	f := &q.face
	f.members, f.curvatures = f.members[:0], f.curvatures[:0]
	for j, b := range q.Beta {
		if b != 0 {
			f.members = append(f.members, j)
			f.curvatures = append(f.curvatures, q.curvature(j))
		}
	}
	f.factor.Truncate(0)
	f.factor.Rebuild(len(f.members), flatPivot, func(k int, dst []float64) {
		linalg.Pick(dst, q.Gram.Col(f.members[k]), f.members[k:])
		dst[0] += f.curvatures[k]
	})
	size := f.factor.Size()
	f.members, f.curvatures = f.members[:size], f.curvatures[:size]
	clear(f.holds)
	for _, j := range f.members {
		f.holds[j] = true
	}
}
