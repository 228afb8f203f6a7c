package bayes

import (
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// effect is the posterior of a vector with one non-zero entry.
//
// Column j alone has the estimate h_j = x_j'r/n, with the variance t = sigma²/n. For u_j = h_j²/2t and the shrinkage
// k = V/(V + t), its log Bayes factor is k u_j + log(1 - k)/2. F is the logarithm of the mean of those factors.
type effect struct {
	variance  float64   // V
	logFactor float64   // F
	chances   []float64 // that the entry is at each column
	mean      []float64
	fitted    []float64 // X mean

	h, u []float64
	top  float64 // the largest u
}

func newEffect(x matrix.Dense, variance float64) effect {
	perColumn := func() []float64 { return make([]float64, x.Cols) }
	return effect{
		variance: variance, chances: perColumn(), mean: perColumn(), h: perColumn(), u: perColumn(),
		fitted: make([]float64, x.Rows),
	}
}

// fit makes it the posterior given a residual. It returns the entry's expected square, and the divergence from the
// prior.
func (e *effect) fit(x matrix.Dense, residual []float64, t float64, estimatesPrior bool) (square, divergence float64) {
	kernel.MulT(e.h, x, residual)
	kernel.Scale(1/float64(x.Rows), e.h)
	for j, h := range e.h {
		e.u[j] = h * h / (2 * t)
	}
	e.top = slices.Max(e.u)
	if estimatesPrior {
		e.variance = t * e.bestRatio()
	}
	ratio := e.variance / t
	k := ratio / (1 + ratio)
	tilted := e.tilt(k)
	e.logFactor = tilted.logMean - math.Log1p(ratio)/2
	kernel.Scale(1/kernel.Sum(e.chances), e.chances)
	kernel.Affine(e.mean, e.h, 0, k)
	kernel.Multiply(e.mean, e.chances)
	clear(e.fitted)
	kernel.MulAdd(e.fitted, x, e.mean)
	// Given its column, the entry has the mean k h_j and the variance k t.
	square = k * t * (2*k*tilted.mean + 1)
	return square, 2*k*tilted.mean - square/(2*t) - e.logFactor
}

// tilted describes the weights exp(k u_j): the logarithm of their mean, and the mean and variance of u under them.
type tilted struct{ logMean, mean, variance float64 }

// tilt leaves those weights in chances, over the largest of them.
func (e *effect) tilt(k float64) tilted {
	const underflow = -700
	var total, first, second float64
	for j, u := range e.u {
		gap := u - e.top
		e.chances[j] = 0
		if k*gap > underflow {
			e.chances[j] = math.Exp(k * gap)
		}
		total += e.chances[j]
		first += e.chances[j] * gap
		second += e.chances[j] * gap * gap
	}
	first, second = first/total, second/total
	return tilted{k*e.top + math.Log(total/float64(len(e.u))), e.top + first, second - first*first}
}

// bestRatio returns the V/t that maximises F, or 0 if F is nowhere positive. F is flat near 0 and can have two peaks,
// so it scans log V/t down from log max h²/t, and refines the best point.
func (e *effect) bestRatio() float64 {
	const step, steps = 0.5, 40
	best, record := math.NaN(), 0.0
	chord := e.top // logMean is convex in k and 0 at 0, so below a known point it is at most k times this
	for i := range steps + 1 {
		at := math.Log(2*e.top) - step*float64(i)
		ratio := math.Exp(at)
		k, charge := ratio/(1+ratio), math.Log1p(ratio)/2
		if k*chord-charge <= record {
			continue
		}
		logMean := e.tilt(k).logMean
		chord = logMean / k
		if logMean-charge > record {
			best, record = at, logMean-charge
		}
	}
	if math.IsNaN(best) {
		return 0
	}
	return math.Exp(e.peakBetween(best-step, best+step))
}

// peakBetween finds the log V/t at which F is level, by Newton's method within a bracket.
func (e *effect) peakBetween(low, high float64) float64 {
	const maxSteps, settled = 50, 1e-7
	at := (low + high) / 2
	for range maxSteps {
		ratio := math.Exp(at)
		k := ratio / (1 + ratio)
		tilted := e.tilt(k)
		slope := tilted.mean - (1+ratio)/2 // of F in k
		if slope > 0 {
			low = at
		} else {
			high = at
		}
		move := slope / (ratio/2 - tilted.variance*k/(1+ratio))
		if math.Abs(move) < settled {
			return at + move
		}
		at += move
		if !(at > low && at < high) {
			at = (low + high) / 2
		}
	}
	return at
}

// credibleSet returns its columns in ascending order, or nil if they are too unlike.
func (e *effect) credibleSet(x matrix.Dense) (set []int) {
	const coverage, purity = 0.95, 0.5
	held := 0.0
	for _, j := range linalg.Strongest(e.chances, len(e.chances)) {
		isUnlike := func(i int) bool { return math.Abs(kernel.Dot(x.Col(i), x.Col(j))) < purity*float64(x.Rows) }
		if slices.ContainsFunc(set, isUnlike) {
			return nil
		}
		set = append(set, j)
		held += e.chances[j]
		if held >= coverage {
			break
		}
	}
	slices.Sort(set)
	return set
}
