package covariance

import (
	"context"
	"math"
	"slices"

	"simbench/matrix"
)

// Entry is a non-zero of a sparse column.
type Entry struct {
	Row   int
	Value float64
}

// Sparse is a square matrix, as the non-zeros of each column.
type Sparse [][]Entry

// At returns entry (i, j).
func (s Sparse) At(i, j int) float64 {
	if k := slices.IndexFunc(s[j], func(e Entry) bool { return e.Row == i }); k >= 0 {
		return s[j][k].Value
	}
	return 0
}

// Symmetrized keeps, of entries (i, j) and (j, i), the one of smaller magnitude.
func (s Sparse) Symmetrized() Sparse {
	symmetric := make(Sparse, len(s))
	for j, column := range s {
		for _, e := range column {
			if mirror := s.At(j, e.Row); math.Abs(mirror) < math.Abs(e.Value) || math.Abs(mirror) == math.Abs(e.Value) && e.Row < j {
				e.Value = mirror
			}
			if e.Value != 0 {
				symmetric[j] = append(symmetric[j], e)
			}
		}
	}
	return symmetric
}

// CLIME describes the estimate whose column j minimises |b|_1 subject to max |Sb - e_j| <= level (Cai, Liu and Luo 2011).
type CLIME struct {
	Levels    []float64 // falling, below 1
	MaxPivots int       // per column
	// Pairs, if not nil, holds every |S_ij| >= LoneCut. Columns in none of them are then solved without S.
	Pairs []Pair
}

// LoneCut is the correlation below which a column's solution stays (1 - level) e_j at every level.
func (c CLIME) LoneCut() float64 {
	level := c.Levels[len(c.Levels)-1]
	return level / (1 - level)
}

// CLIMEResult holds one estimate per level, not symmetrised.
type CLIMEResult struct {
	Estimates []Sparse
	// Reached is the lowest level solved for each column. It is above the last of Levels where the column met
	// the edge of feasibility or the limit on pivots; the column then keeps that solution.
	Reached []float64
	Limited bool // some column met the limit on pivots
}

// Solve follows every column down the levels.
func (c CLIME) Solve(ctx context.Context, x matrix.Dense) (CLIMEResult, error) {
	result := CLIMEResult{Estimates: make([]Sparse, len(c.Levels)), Reached: make([]float64, x.Cols)}
	for l := range result.Estimates {
		result.Estimates[l] = make(Sparse, x.Cols)
	}
	paired := make([]bool, x.Cols)
	for _, pair := range c.Pairs {
		if pair.Strength >= c.LoneCut() {
			paired[pair.I], paired[pair.J] = true, true
		}
	}
	h := newHomotopy(x)
	defer h.gram.Release()
	for j := 0; j < x.Cols && ctx.Err() == nil; j++ {
		if c.Pairs != nil && !paired[j] {
			for l, level := range c.Levels {
				result.Estimates[l][j], result.Reached[j] = []Entry{{j, 1 - level}}, level
			}
			continue
		}
		h.start(j)
		for l, level := range c.Levels {
			h.lowerTo(level, c.MaxPivots)
			result.Estimates[l][j] = h.solution()
		}
		result.Reached[j], result.Limited = h.level, result.Limited || h.stuck && h.pivots == c.MaxPivots
	}
	return result, ctx.Err()
}
