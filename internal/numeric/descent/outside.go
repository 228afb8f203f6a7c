package descent

import (
	"cmp"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
)

// outside checks the optimality of the columns that are not in the working set: |x_j'r| / (n w_j) <= level.
type outside struct {
	gains []float64 // 1/weight; 0 for a member or an excluded column
	near  []int     // the strong set: the columns that were close to entering at the last full check

	// Workspace.
	bounds, products   []float64
	words              []uint32
	suspects, entrants []int
	violators          []violator
}

type violator struct {
	column int
	pull   float64 // the level at which it would be optimal at zero
}

// nearShare of the level is where the strong set begins. It covers one step of the default grid, twice over.
const nearShare = 0.9

func newOutside(width, rows int) outside {
	return outside{
		gains:  make([]float64, width),
		bounds: make([]float64, width),
		words:  make([]uint32, rows),
	}
}

// growWorkingSet admits columns that violate the optimality conditions, and reports whether there were any.
// It tries the strong set first. The sketch then rules out all but a few of the rest, and those are checked exactly.
func (s *Solver) growWorkingSet() bool {
	o := &s.outside
	if s.admitViolators(o.near) {
		return true
	}
	unit := s.Sketch.Bound(o.bounds, o.gains, s.residual, o.words)
	cut := s.penalty.Level * float64(s.X.Rows) / unit
	o.suspects = kernel.Above(o.suspects, o.bounds, cut)
	o.near = kernel.Above(o.near, o.bounds, nearShare*cut)
	if len(o.near) > 32+s.X.Cols/16 {
		o.near = o.near[:0] // checking so many costs more than the sketch
	}
	return s.admitViolators(o.suspects)
}

// admitViolators admits only the worst at a time: among correlated columns, fitting these satisfies most others.
// It reports whether there were any.
func (s *Solver) admitViolators(columns []int) bool {
	o := &s.outside
	violators := s.violatorsAmong(columns)
	batch := min(len(violators), 8+len(s.members)/16)
	o.entrants = o.entrants[:0]
	for _, v := range violators[:batch] {
		o.entrants = append(o.entrants, v.column)
		o.gains[v.column] = 0
	}
	s.admit(o.entrants)
	return batch > 0
}

// violatorsAmong checks the given columns exactly, and lists the worst first.
func (s *Solver) violatorsAmong(columns []int) []violator {
	o := &s.outside
	o.products = slices.Grow(o.products[:0], len(columns))[:len(columns)]
	kernel.Dots(o.products, s.X, columns, s.residual)
	// The slack is more than a negligible move, so that a sweep would not pass over an entrant.
	slack := 2 * negligibleShare * s.Tolerance
	o.violators = o.violators[:0]
	for k, j := range columns {
		pull := (math.Abs(o.products[k])/float64(s.X.Rows) - slack) * o.gains[j]
		if pull > s.penalty.Level {
			o.violators = append(o.violators, violator{j, pull})
		}
	}
	slices.SortFunc(o.violators, func(a, b violator) int {
		return cmp.Or(cmp.Compare(b.pull, a.pull), a.column-b.column)
	})
	return o.violators
}
