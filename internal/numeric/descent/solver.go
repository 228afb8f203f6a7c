package descent

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/likelihood"
	"simbench/matrix"
)

// maxSweeps bounds the sweeps of one minimisation over the working set.
const maxSweeps = 10_000

// interceptColumn stands for the column of ones among the members.
const interceptColumn = -1

// Config describes a regression. Its slices are read, never written.
type Config struct {
	X matrix.Dense
	Y []float64

	// Likelihood, if not nil, gives the loss in place of RSS/2n, and Y is not read. It takes the lasso shape only.
	Likelihood likelihood.Likelihood
	// Intercept adds an unpenalised intercept to a likelihood's fit.
	Intercept bool

	// Weights and RidgeWeights multiply a penalty's Level and Ridge for each column; nil means ones.
	// An infinite weight excludes a column.
	Weights, RidgeWeights []float64

	// Tolerance is the largest optimality residual accepted.
	Tolerance float64
	// Sketch is a sketch of X. If it is nil, all columns form the working set.
	Sketch *kernel.Sketch
}

// Solver solves a regression for one penalty after another, each from the last solution. It minimises over a
// working set, admits the columns outside it that violate the optimality conditions, and repeats until none does.
type Solver struct {
	Config
	penalty  Penalty
	residual []float64 // y less the fitted mean

	// The working set.
	q       Quadratic
	members []int     // the column behind each coefficient of q
	weights []float64 // of the members

	jumps bool // it has been reweighted, so that its solutions may jump or diverge, and point nowhere

	outside     outside
	reweighting reweighting

	wide        *wide // in place of the working set, or nil
	staysNarrow bool

	// Workspace.
	places []int
	values []float64
}

// New returns a solver at b = 0.
func New(c Config) *Solver {
	s := &Solver{Config: c, residual: make([]float64, c.X.Rows)}
	if c.Likelihood == nil {
		copy(s.residual, c.Y)
	} else {
		s.startReweighting()
	}
	if c.Sketch != nil {
		s.outside = newOutside(c.Sketch.Width(), c.X.Rows)
	}
	var first []int
	for j := range c.X.Cols {
		weight := weightOf(c.Weights, j)
		if math.IsInf(weight, 1) {
			continue
		}
		if c.Sketch == nil || weight == 0 {
			first = append(first, j)
		} else {
			s.outside.gains[j] = 1 / weight
		}
	}
	s.admit(first)
	return s
}

// Release recycles the solver's memory. It must not be used afterwards.
func (s *Solver) Release() {
	buffers.Put(s.q.Gram.Data)
	s.q.face.factor.Release()
}

func weightOf(weights []float64, j int) float64 {
	if weights == nil {
		return 1
	}
	return weights[j]
}

// setLevel gives the m-th member its share of the penalty.
func (s *Solver) setLevel(m int) {
	j := s.members[m]
	if j != interceptColumn {
		s.q.Levels[m] = s.penalty.Level * s.weights[m]
		s.q.Ridges[m] = s.penalty.Ridge * weightOf(s.RidgeWeights, j)
	}
}

// Reweight multiplies the level of each given column by its factor until the next call, and restores the others.
func (s *Solver) Reweight(columns []int, factors []float64) {
	s.jumps = true
	for m, j := range s.members {
		if j != interceptColumn {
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

// Solve moves to the solution for a penalty.
func (s *Solver) Solve(ctx context.Context, penalty Penalty) Outcome {
	if s.solveWide(ctx, penalty) {
		return Converged
	}
	if s.Sketch == nil {
		s.setPenalty(penalty)
		return s.minimize(ctx)
	}
	s.evictIdle()
	s.setPenalty(penalty)
	if penalty.Shape == Lasso {
		// Likely entrants join first, which usually saves a second round. Under a concave penalty most would not enter.
		s.admitViolators(s.outside.near)
	}
	for {
		outcome := s.minimize(ctx)
		if outcome == Cancelled {
			return outcome
		}
		if s.Likelihood == nil { // whose iteration would keep the residual itself
			copy(s.residual, s.Y)
			s.addFitted(s.residual, -1)
		}
		if !s.growWorkingSet() {
			return outcome
		}
	}
}

func (s *Solver) setPenalty(penalty Penalty) {
	last := s.penalty.Level
	s.penalty = penalty
	s.q.Penalty = penalty
	for m := range s.members {
		s.setLevel(m)
	}
	if s.Likelihood != nil && penalty.Level != last && !s.jumps {
		s.continuePath(last)
	}
}

// minimize solves the problem on the working set.
func (s *Solver) minimize(ctx context.Context) Outcome {
	if s.Likelihood != nil {
		return s.minimizeReweighted(ctx)
	}
	return s.q.Minimize(ctx, Limits{Tolerance: s.Tolerance, Sweeps: maxSweeps})
}

// addFitted adds sign times Xb to dst.
func (s *Solver) addFitted(dst []float64, sign float64) {
	s.places, s.values = s.places[:0], s.values[:0]
	for m, b := range s.q.Beta {
		switch {
		case s.members[m] == interceptColumn:
			kernel.Affine(dst, dst, -sign*b, 1)
		case b != 0:
			s.places = append(s.places, s.members[m])
			s.values = append(s.values, sign*b)
		}
	}
	kernel.Combine(dst, s.X, s.places, s.values)
}

// Solution returns the non-zero coefficients, in the order in which their columns joined, and the intercept.
func (s *Solver) Solution() (columns []int, coefficients []float64, intercept float64) {
	if s.wide != nil {
		columns, coefficients = s.wide.solution()
		return columns, coefficients, 0
	}
	size := s.q.nonZeros()
	columns = make([]int, 0, size)
	coefficients = make([]float64, 0, size)
	for m, b := range s.q.Beta {
		switch {
		case s.members[m] == interceptColumn:
			intercept = b
		case b != 0:
			columns = append(columns, s.members[m])
			coefficients = append(coefficients, b)
		}
	}
	return columns, coefficients, intercept
}
