package tuning

import (
	"math"

	"simbench/methods/internal/frame"
)

// End is the end of a path that bounded a choice.
type End int

// The ends.
const (
	Inside        End = iota
	LowestLevel       // a lower level would do better
	HighestLevel      // a higher one would
	FlatAtTop         // the best fit is at the highest level and not empty, but the loss is flat there
	LastCandidate     // of a curve without levels
	Outrun            // the path ended before a sequential rule would have stopped
)

// BelowGrid words LowestLevel. A table counts limits by their words, so all who report it must use these.
const BelowGrid = "the best level is the lowest of the grid, or below it"

// material is the share of the loss that going beyond an end must promise to save. Below it, as where a grid has all
// but reached least squares or the empty model, the end has decided nothing.
const material = 0.005

// endOf says whether the best candidate lies against an end. excess(i) is candidate i's loss over the best's, less 1.
func endOf(r Request, path Path, best int, excess func(i int) float64) End {
	if path.At(best).Level > 0 {
		return endOfLevels(r, path, best, excess)
	}
	const lookBack, nearShare = 10, 0.9
	curve := curvesOf(path)[path.At(best).Curve]
	near := best == curve.last || r.Capped && float64(best-curve.first) >= nearShare*float64(curve.last-curve.first)
	switch {
	case near && best > curve.first && excess(max(best-lookBack, curve.first)) > material:
		return LastCandidate
	case r.Capped && r.Frame.WantsMore(path.At(curve.last).Linear, path.At(best).Linear):
		return LastCandidate
	}
	return Inside
}

// endOfLevels extends the trend between the last two levels in a straight line: to level 0 or, in 1/level, to infinity.
func endOfLevels(r Request, path Path, best int, excess func(i int) float64) End {
	level := path.At(best).Level
	lowest, below, above := level, 0.0, math.Inf(1)
	for i := range path.Len() {
		other := path.At(i).Level
		switch {
		case other > level:
			above = min(above, other)
		case other < level:
			lowest, below = min(lowest, other), max(below, other)
		}
	}
	riseAt := func(level float64) float64 {
		least := math.Inf(1)
		for i := range path.Len() {
			if path.At(i).Level == level {
				least = min(least, excess(i))
			}
		}
		return least
	}
	fit := path.At(best).Linear
	isLowest, isHighest := lowest == level, math.IsInf(above, 1)
	// The trend can be flat with a clear effect still held back, as under a concave penalty or a far too high ridge.
	entered := fit.Support()
	if isLowest && farFromFitting(r.Frame, fit) {
		entered = nil
	}
	switch {
	case isLowest && isHighest:
	case isLowest && riseAt(above)*level/(above-level) > material:
		return LowestLevel
	case isHighest && len(fit.Support()) > 0 && riseAt(below)*below/(level-below) > material:
		return HighestLevel
	case r.Frame.Responses() == 1 && r.Frame.LeavesSignal(fit, entered, r.Frame.Width, 2*lowest):
		return LowestLevel
	case isHighest && len(fit.Support()) > 0:
		return FlatAtTop
	}
	return Inside
}

// farFromFitting reports whether a model leaves over a tenth of the empty model's loss. The residuals of one that
// nearly interpolates look like a signal, however small they are.
func farFromFitting(f *frame.Frame, fit frame.Linear) bool {
	work := make([]float64, f.X.Rows)
	return f.Responses() == 1 && f.TrainingLoss(work, fit) > f.TrainingLoss(work, frame.Linear{})/10
}

// SizeCap is the limit on a model's size that bounded a criterion's choice.
type SizeCap int

// The limits.
const (
	NoCap      SizeCap = iota
	MinSize            // a smaller model is better
	MaxSize            // a larger one is
	Saturation         // the criterion keeps falling towards a model that interpolates
)

// capOf says whether the limits on the size decided the best candidate. Models above the sound size nearly
// interpolate, and often beat a good choice; they count only if the choice has run up to the limit too.
func capOf(r Request, best, fewest, most int, dfs []float64, excess func(i int) float64) SizeCap {
	const nearShare = 0.8
	n, sound, path := r.Frame.X.Rows, r.Frame.SoundSize(), r.Path
	sizeOf := func(i int) int { return int(math.Ceil(dfs[i])) }
	beatenWithin := func(low, high int) bool {
		for i := range path.Len() {
			if size := sizeOf(i); size >= low && size <= high && excess(i) < -1e-9 {
				return true
			}
		}
		return false
	}
	near := float64(sizeOf(best)) >= nearShare*float64(most)
	switch {
	case fewest > 0 && beatenWithin(0, fewest-1):
		return MinSize
	case most < sound && beatenWithin(most+1, sound):
		return MaxSize
	case near && most >= n/2 && r.Frame.Width >= n:
		return Saturation
	case near && beatenWithin(most+1, math.MaxInt):
		return MaxSize
	}
	return NoCap
}
