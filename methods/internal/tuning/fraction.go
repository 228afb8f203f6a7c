package tuning

import (
	"math"
	"slices"

	"simbench/methods/internal/frame"
)

// models is a path of one curve.
type models []frame.Linear

func (m models) Len() int           { return len(m) }
func (m models) At(i int) Candidate { return Candidate{Linear: m[i]} }

// byFraction interpolates a step path at 100 equally spaced fractions of its final L1 norm.
func byFraction(knots Path) models {
	const points = 100
	grid := make(models, points)
	if knots.Len() == 1 {
		return grid
	}
	norms := make([]float64, knots.Len())
	width := 0
	for k := range norms {
		knot := knots.At(k)
		for i, b := range knot.Coefficients {
			norms[k] += math.Abs(b)
			width = max(width, knot.Columns[i]+1)
		}
	}
	dense := make([]float64, width)
	last := len(norms) - 1
	k := 1 // the knot that ends the present segment
	for g := 1; g < points; g++ {
		target := norms[last] * float64(g) / (points - 1)
		for k < last && norms[k] < target {
			k++
		}
		share := 1.0
		if norms[k] > norms[k-1] {
			share = min(1, (target-norms[k-1])/(norms[k]-norms[k-1]))
		}
		grid[g] = between(knots.At(k-1).Linear, knots.At(k).Linear, share, dense)
	}
	return grid
}

// between returns (1 - share) from + share to. dense is all zeros, before and after.
func between(from, to frame.Linear, share float64, dense []float64) (mixed frame.Linear) {
	for i, j := range from.Columns {
		dense[j] += (1 - share) * from.Coefficients[i]
	}
	for i, j := range to.Columns {
		dense[j] += share * to.Coefficients[i]
	}
	for _, j := range slices.Concat(to.Columns, from.Columns) {
		if dense[j] != 0 {
			mixed.Columns = append(mixed.Columns, j)
			mixed.Coefficients = append(mixed.Coefficients, dense[j])
			dense[j] = 0
		}
	}
	return mixed
}
