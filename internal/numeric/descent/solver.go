package descent

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// maxSweeps bounds the sweeps of one minimisation over the working set.
const maxSweeps = 10_000

// Config describes a regression. Its slices are read, never written.
type Config struct {
	X matrix.Dense
	Y []float64

	// Logistic selects the mean logistic loss in place of RSS/2n. It takes the lasso shape only.
	Logistic bool
	// Intercept adds an unpenalised intercept to a logistic fit.
	Intercept bool

	// Weights and RidgeWeights multiply a penalty's Level and Ridge for each column; nil means ones.
	// An infinite weight excludes a column.
	Weights, RidgeWeights []float64

	// Tolerance is the largest optimality residual accepted.
	Tolerance float64
	// Sketch is a sketch of X. If it is nil, all columns form the working set.
	Sketch *kernel.Sketch
}

// Solver solves a regression for one penalty after another, each from the last solution.
type Solver struct {
	Config
	q        Quadratic
	members  []int        // the column behind each coefficient of q; -1 is the intercept
	columns  matrix.Dense // a copy of those columns, padded with zeros to whole cache lines
	weights  []float64    // of the members
	penalty  Penalty
	residual []float64
	outside  outside
	logistic logistic

	active []int
	values []float64
}

// New returns a solver at b = 0.
func New(c Config) *Solver {
	s := &Solver{Config: c, residual: slices.Clone(c.Y), columns: matrix.Dense{Rows: (c.X.Rows + 7) &^ 7}}
	if c.Logistic {
		s.startLogistic()
	}
	if c.Sketch != nil {
		s.outside.start(c.Sketch.Width(), c.X.Rows)
	}
	var first []int
	for j := range c.X.Cols {
		switch w := weightOf(c.Weights, j); {
		case math.IsInf(w, 1):
		case c.Sketch == nil || w == 0:
			first = append(first, j)
		default:
			s.outside.gains[j] = 1 / w
		}
	}
	s.admit(first)
	return s
}

func weightOf(weights []float64, j int) float64 {
	if weights == nil || j < 0 {
		return 1
	}
	return weights[j]
}

func (s *Solver) setLevel(m int) {
	if j := s.members[m]; j >= 0 {
		s.q.Levels[m], s.q.Ridges[m] = s.penalty.Level*s.weights[m], s.penalty.Ridge*weightOf(s.RidgeWeights, j)
	}
}

// Reweight multiplies the level of each given column by its factor until the next call, and restores the others.
func (s *Solver) Reweight(columns []int, factors []float64) {
	for m, j := range s.members {
		if j >= 0 {
			s.weights[m] = weightOf(s.Weights, j)
		}
	}
	for k, j := range columns {
		if s.Sketch != nil && s.outside.gains[j] != 0 {
			s.outside.gains[j] = 0
			s.admit(columns[k : k+1])
		}
		s.weights[slices.Index(s.members, j)] *= factors[k]
	}
}

// Solve moves to the solution for a penalty. It reports whether the tolerance was met.
func (s *Solver) Solve(ctx context.Context, penalty Penalty) (converged bool, err error) {
	if s.Sketch != nil {
		s.evictIdle()
	}
	s.penalty, s.q.Penalty = penalty, penalty
	for m := range s.members {
		s.setLevel(m)
	}
	if s.Sketch != nil && penalty.Shape == Lasso {
		// Likely entrants join first, which usually saves a second round. Under a concave penalty most would not enter.
		s.admitViolators(s.outside.near)
	}
	for {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		if s.Logistic {
			converged = s.minimizeLogistic()
		} else {
			converged = s.q.Minimize(s.Tolerance, maxSweeps) == Converged
		}
		if s.Sketch == nil {
			return converged, nil
		}
		if !s.Logistic {
			copy(s.residual, s.Y)
			s.addFitted(s.residual, -1)
		}
		if !s.growWorkingSet() {
			return converged, nil
		}
	}
}

// addFitted adds sign times Xb to dst.
func (s *Solver) addFitted(dst []float64, sign float64) {
	s.active, s.values = s.active[:0], s.values[:0]
	for m, b := range s.q.Beta {
		if b != 0 {
			s.active, s.values = append(s.active, m), append(s.values, sign*b)
		}
	}
	kernel.Combine(dst, s.columns, s.active, s.values)
}

// Solution returns the non-zero coefficients, in the order in which their columns joined, and the intercept.
func (s *Solver) Solution() (columns []int, coefficients []float64, intercept float64) {
	size := 0
	for _, b := range s.q.Beta {
		if b != 0 {
			size++
		}
	}
	columns, coefficients = make([]int, 0, size), make([]float64, 0, size)
	for m, b := range s.q.Beta {
		if j := s.members[m]; j < 0 {
			intercept = b
		} else if b != 0 {
			columns, coefficients = append(columns, j), append(coefficients, b)
		}
	}
	return columns, coefficients, intercept
}
