package covariance

import (
	"context"
	"slices"

	"simbench/matrix"
)

// CLIME describes the estimate of the precision matrix whose column j minimises |b|_1 subject to
// max |Sb - e_j| <= level (Cai, Liu and Luo 2011).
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

// CLIMEMemory is the bytes that Solve needs for p columns: all of S, or some columns of a larger one.
func CLIMEMemory(p int) float64 {
	const someColumns = 500
	if p > mostHeldWhole {
		return 8 * someColumns * float64(p)
	}
	return 8 * float64(p) * float64(p)
}

// Solve follows every column down the levels.
func (c CLIME) Solve(ctx context.Context, x matrix.Dense) (CLIMEResult, error) {
	result := CLIMEResult{Estimates: make([]Sparse, len(c.Levels)), Reached: make([]float64, x.Cols)}
	for l := range result.Estimates {
		result.Estimates[l] = make(Sparse, x.Cols)
	}
	h := newHomotopy(x, c.MaxPivots)
	defer h.gram.Release()
	unit := make([]float64, x.Cols)
	isLone, linked := c.loneColumns(x.Cols)
	if 8*linked > x.Cols {
		h.gram.fill()
	}
	for j, lone := range isLone {
		if ctx.Err() != nil {
			break
		}
		if lone {
			for l, level := range c.Levels {
				result.Estimates[l][j] = []Entry{{Row: j, Value: 1 - level}}
				result.Reached[j] = level
			}
			continue
		}
		unit[j] = 1
		h.start(unit)
		unit[j] = 0
		for l, level := range c.Levels {
			h.lowerTo(ctx, level)
			result.Estimates[l][j] = h.solution()
		}
		result.Reached[j] = h.level
		result.Limited = result.Limited || h.outOfPivots()
	}
	return result, ctx.Err()
}

// loneColumns marks the columns that are known to have no correlation as large as LoneCut, and counts the others.
func (c CLIME) loneColumns(p int) (lone []bool, linked int) {
	lone = slices.Repeat([]bool{c.Pairs != nil}, p)
	for _, pair := range c.Pairs {
		if pair.Strength >= c.LoneCut() {
			lone[pair.I] = false
			lone[pair.J] = false
		}
	}
	for _, isLone := range lone {
		if !isLone {
			linked++
		}
	}
	return lone, linked
}
