package descent

import (
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
)

// newtonIfItPays takes a Newton step if bringing the factor up to date is cheaper than the sweeps that remain.
func (q *Quadratic) newtonIfItPays(negligible, remainingSweeps float64) {
	const callCost = 100 // of a kernel call, in multiply-adds
	active, changes := q.backlog()
	k := float64(active)
	sweeping := remainingSweeps * k * float64(len(q.Beta)+callCost)
	factoring := k*k*k/6 + k*k*callCost/8
	nearlyCurrent := changes <= 4+active/8
	if active > 1 && (nearlyCurrent || sweeping > factoring) {
		q.updateFace(active, changes)
		q.newton(negligible)
	}
}

// newton minimises over the face, by solving Hessian step = imbalance. The objective is quadratic only while each
// coefficient stays on its piece of the penalty. So one that reaches the end of its piece stays there, and the
// others go on.
func (q *Quadratic) newton(negligible float64) {
	f := &q.face
	f.moved = append(f.moved[:0], f.members...)
	f.start, f.target = f.start[:0], f.target[:0]
	for _, j := range f.members {
		f.start = append(f.start, q.Beta[j])
		f.target = append(f.target, q.imbalance(j))
	}
	if !slices.ContainsFunc(f.target, func(v float64) bool { return math.Abs(v) > negligible }) {
		return
	}
	f.factor.Forward(f.target) // from here on it is L⁻¹ imbalance, which a removal only rotates
	for len(f.members) > 0 {
		f.step = append(f.step[:0], f.target...)
		f.factor.Backward(f.step)
		stop := q.firstStop()
		for i, j := range f.members {
			q.Beta[j] += stop.share * f.step[i]
		}
		if stop.member == nobody {
			break
		}
		q.Beta[f.members[stop.member]] = stop.value
		f.remove(stop.member, f.rotateTarget)
		f.target = f.target[:len(f.members)]
		kernel.Scale(1-stop.share, f.target)
	}
	// Pull += G (start - Beta).
	for i, j := range f.moved {
		f.start[i] -= q.Beta[j]
	}
	kernel.Combine(q.Pull, q.Gram, f.moved, f.start)
}

// rotateTarget follows a rotation of the factor's columns k and k+1.
func (f *face) rotateTarget(k int, cos, sin float64) {
	kernel.Rotate(f.target[k:k+1], f.target[k+1:k+2], cos, sin)
}

// stop is where a Newton step ends.
type stop struct {
	share  float64 // of the whole step
	member int     // the place in the face of the one that reaches the end of its piece, or nobody
	value  float64 // of its coefficient there
}

const nobody = -1

func (q *Quadratic) firstStop() stop {
	first := stop{share: 1, member: nobody}
	for i, j := range q.face.members {
		if q.Penalty.Shape == Lasso && q.Beta[j]*q.face.step[i] > -q.Beta[j]*q.Beta[j]/2 {
			continue // it stays far from zero, the one end of its piece
		}
		sign, size := math.Copysign(1, q.Beta[j]), math.Abs(q.Beta[j])
		piece := q.Penalty.piece(size, q.Levels[j])
		growth := sign * q.face.step[i]
		reached := size + first.share*growth
		switch {
		case reached < piece.low:
			first = stop{share: (piece.low - size) / growth, member: i, value: sign * piece.low}
		case reached > piece.high:
			first = stop{share: (piece.high - size) / growth, member: i, value: sign * piece.high}
		}
	}
	return first
}
