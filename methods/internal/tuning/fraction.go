package tuning

import (
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/methods/internal/frame"
	"simbench/param"
)

var positionParams = []param.Spec{
	{Name: "position", Kind: param.Float, Required: true, Range: "[0, inf)",
		Help: "the number of the candidate, from 0; on a step path, 2.5 is halfway through the third step"},
}

// model is a point on a step path.
type model struct {
	frame.Linear
	position float64
}

// models is a path of one curve.
type models []model

func (m models) Len() int           { return len(m) }
func (m models) At(i int) Candidate { return Candidate{Linear: m[i].Linear} }

// atPosition takes a candidate by its number, or a point between two.
func atPosition(path Path, position float64) (Choice, error) {
	last := path.Len() - 1
	if position > float64(last) {
		return Choice{}, fmt.Errorf("position %g is beyond the path, which ends at %d; lower it", position, last)
	}
	whole, share := math.Modf(position)
	k := int(whole)
	if share == 0 {
		return choiceAt(path, k), nil
	}
	from, to := path.At(k), path.At(k+1)
	from.Linear = between(from.Linear, to.Linear, share)
	return Choice{Candidate: from, Index: Interpolated, Position: position}, nil
}

// byFraction interpolates a step path at 100 equally spaced fractions of its final L1 norm.
func byFraction(knots Path) models {
	const points = 100
	grid := make(models, points)
	if knots.Len() == 1 {
		return grid
	}
	norms := make([]float64, knots.Len())
	for k := range norms {
		for _, b := range knots.At(k).Coefficients {
			norms[k] += math.Abs(b)
		}
	}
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
		grid[g] = model{between(knots.At(k-1).Linear, knots.At(k).Linear, share), float64(k-1) + share}
	}
	return grid
}

// between returns (1 - share) from + share to, for one response.
func between(from, to frame.Linear, share float64) (mixed frame.Linear) {
	if from.Intercepts != nil && to.Intercepts != nil {
		mixed.Intercepts = []float64{(1-share)*from.Intercepts[0] + share*to.Intercepts[0]}
	}
	columns := slices.Concat(to.Columns, from.Columns)
	if len(columns) == 0 {
		return mixed
	}
	dense := buffers.Get(slices.Max(columns) + 1)
	defer buffers.Put(dense)
	for _, j := range columns {
		dense[j] = 0
	}
	for i, j := range from.Columns {
		dense[j] += (1 - share) * from.Coefficients[i]
	}
	for i, j := range to.Columns {
		dense[j] += share * to.Coefficients[i]
	}
	for _, j := range columns {
		if dense[j] != 0 {
			mixed.Columns = append(mixed.Columns, j)
			mixed.Coefficients = append(mixed.Coefficients, dense[j])
			dense[j] = 0
		}
	}
	return mixed
}
