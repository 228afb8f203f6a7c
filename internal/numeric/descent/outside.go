package descent

import (
	"cmp"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
)

// outside checks the optimality of the columns that are not in the working set.
type outside struct {
	gains  []float64 // 1/weight; 0 for a member or an excluded column
	bounds []float64
	work   []uint32

	// near is the strong set: the columns that were close to entering at the last full check.
	near, suspects, entrants []int
	products                 []float64
	violators                []violator
}

type violator struct {
	column int
	pull   float64
}

// nearShare of the level is where the strong set begins. It covers one step of the default grid, twice over.
const nearShare = 0.9

func (o *outside) start(width, rows int) {
	o.gains, o.bounds, o.work = make([]float64, width), make([]float64, width), make([]uint32, rows)
}

// growWorkingSet admits columns that violate the optimality conditions, and reports whether there were any.
// It tries the strong set first. The sketch then rules out all but a few of the rest, and those are checked exactly.
func (s *Solver) growWorkingSet() bool {
	o := &s.outside
	if s.admitViolators(o.near) {
		return true
	}
	unit := s.Sketch.Bound(o.bounds, o.gains, s.residual, o.work)
	cut := s.penalty.Level * float64(s.X.Rows) / unit
	o.suspects = kernel.Above(o.suspects, o.bounds, cut)
	if o.near = kernel.Above(o.near, o.bounds, nearShare*cut); len(o.near) > 32+s.X.Cols/16 {
		o.near = o.near[:0] // checking so many costs more than the sketch
	}
	return s.admitViolators(o.suspects)
}

// admitViolators admits only the worst at a time: among correlated columns, fitting these satisfies most others.
func (s *Solver) admitViolators(columns []int) bool {
	o := &s.outside
	o.products = slices.Grow(o.products[:0], len(columns))[:len(columns)]
	kernel.Dots(o.products, s.X, columns, s.residual)
	o.violators = o.violators[:0]
	for k, j := range columns {
		pull := (math.Abs(o.products[k])/float64(s.X.Rows) - s.Tolerance/8) * o.gains[j]
		if pull > s.penalty.Level {
			o.violators = append(o.violators, violator{j, pull})
		}
	}
	slices.SortFunc(o.violators, func(a, b violator) int {
		return cmp.Or(cmp.Compare(b.pull, a.pull), a.column-b.column)
	})
	o.entrants = o.entrants[:0]
	for _, v := range o.violators[:min(len(o.violators), 8+len(s.members)/16)] {
		o.entrants, o.gains[v.column] = append(o.entrants, v.column), 0
	}
	s.admit(o.entrants)
	return len(o.entrants) > 0
}
