package tuning

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Matching is how a candidate of the whole path finds its counterpart on a fold's path.
type Matching int

// The matchings. methods.Matching describes them.
const (
	ByPosition Matching = iota
	ByLevel
	ByThreshold
	BySize
)

// span is the candidates of one curve.
type span struct{ first, last int }

func curvesOf(path Path) map[int]span {
	curves := map[int]span{}
	first := 0
	for i := range path.Len() {
		curve := path.At(i).Curve
		if i+1 == path.Len() || path.At(i+1).Curve != curve {
			curves[curve] = span{first, i}
			first = i + 1
		}
	}
	return curves
}

// counterparts yields, for each candidate of the whole path, the fold's candidate that matches it on the same curve.
// Where the fold lacks the curve, the empty model stands in.
func (m Matching) counterparts(own, whole Path) iter.Seq2[int, Candidate] {
	return func(yield func(int, Candidate) bool) {
		curves := curvesOf(own)
		curveStart := 0
		for i := range whole.Len() {
			target := whole.At(i)
			if target.Curve != whole.At(curveStart).Curve {
				curveStart = i
			}
			var counterpart Candidate
			curve, present := curves[target.Curve]
			switch {
			case !present:
			case m == ByPosition:
				counterpart = own.At(min(curve.first+i-curveStart, curve.last))
			case m == BySize:
				counterpart = nearestInSize(own, curve, target)
			default:
				counterpart = m.atLevel(own, curve, target.Level)
			}
			if !yield(i, counterpart) {
				return
			}
		}
	}
}

// atLevel returns the fit at a level, on a curve whose levels fall. Beyond an end, that end stands in.
func (m Matching) atLevel(path Path, curve span, level float64) Candidate {
	const rounding = 1e-12
	k := curve.first // the last candidate at or above the level
	for k < curve.last && path.At(k+1).Level >= level*(1-rounding) {
		k++
	}
	above := path.At(k)
	if m == ByThreshold || k == curve.last || above.Level <= level*(1+rounding) {
		return above
	}
	below := path.At(k + 1)
	above.Linear = between(above.Linear, below.Linear, (above.Level-level)/(above.Level-below.Level))
	return above
}

// nearestInSize returns the candidate whose number of columns is nearest to the target's and, of several, the one
// whose standardised coefficients have the nearest L1 norm.
func nearestInSize(path Path, curve span, target Candidate) (nearest Candidate) {
	size, norm := len(target.Support()), floats.Norm(target.Coefficients, 1)
	least := []float64{math.Inf(1)}
	for k := curve.first; k <= curve.last; k++ {
		c := path.At(k)
		gaps := []float64{math.Abs(float64(len(c.Support()) - size)), math.Abs(floats.Norm(c.Coefficients, 1) - norm)}
		if slices.Compare(gaps, least) < 0 {
			nearest, least = c, gaps
		}
	}
	return nearest
}
