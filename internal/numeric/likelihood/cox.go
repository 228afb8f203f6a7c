package likelihood

import (
	"cmp"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
)

// cox is the partial likelihood with Breslow's rule for ties. Its loss is the sum over events of log R - η, less the
// least that this can be, over n. R is the sum of e^η over the risk set: the rows whose time is at least the event's.
//
// Taken from the latest time to the earliest, the rows join a growing risk set one by one. Every formula below is
// in the share that a row has of R as it joins, so that nothing overflows.
type cox struct {
	status []float64
	order  []int     // the rows, as they join
	events []float64 // by place: the number of events whose risk set is complete there

	latest, fixed riskSets // at the last evaluation, and behind the Hessian
	roots, work   []float64
}

// riskSets describes the risk set after each place.
type riskSets struct {
	shares      []float64 // the newcomer's e^η over R
	rests       []float64 // 1 less that, without the rounding of a subtraction
	tops, risks []float64 // R is risk times e^top, for the largest η so far
	expected    []float64 // the newcomer's expected events: e^η times the sum of 1/R over the events it is at risk of
}

func newRiskSets(n int) riskSets {
	column := func() []float64 { return make([]float64, n) }
	return riskSets{shares: column(), rests: column(), tops: column(), risks: column(), expected: column()}
}

func newCox(times, status []float64) *cox {
	n := len(times)
	c := &cox{
		status: status, order: linalg.Every(n), events: make([]float64, n),
		latest: newRiskSets(n), fixed: newRiskSets(n), roots: make([]float64, n), work: make([]float64, n),
	}
	slices.SortFunc(c.order, func(i, j int) int { return cmp.Or(cmp.Compare(times[j], times[i]), i-j) })
	for k, i := range c.order {
		c.events[k] += status[i]
		if k+1 < n && times[c.order[k+1]] == times[i] { // tied rows share the risk set of the last of them
			c.events[k], c.events[k+1] = 0, c.events[k]
		}
	}
	return c
}

// fill computes the latest risk sets, at a linear predictor.
func (c *cox) fill(etas []float64) {
	sets := c.latest
	ratios := c.work // of the smaller to the larger, of a row's e^η and the largest before it
	top := etas[c.order[0]]
	for k, i := range c.order {
		ratios[k] = -math.Abs(etas[i] - top)
		if etas[i] > top {
			top = etas[i]
		}
		sets.tops[k] = top
	}
	kernel.Exp(ratios, ratios)
	risk := 0.0
	for k, own := range ratios {
		if k > 0 && sets.tops[k] > sets.tops[k-1] {
			risk *= own
			own = 1
		}
		inverse := 1 / (risk + own)
		sets.shares[k], sets.rests[k] = own*inverse, risk*inverse
		risk += own
		sets.risks[k] = risk
	}
	hazard := 0.0 // R times the sum of 1/R over the events from here on
	for k := len(c.order) - 1; k >= 0; k-- {
		hazard += c.events[k]
		sets.expected[k] = sets.shares[k] * hazard
		hazard *= sets.rests[k]
	}
}

// leastLoss is what d tied events must cost.
func leastLoss(d float64) float64 {
	if d <= 1 {
		return 0
	}
	return d * math.Log(d)
}

func (c *cox) Evaluate(residual, etas []float64) (loss float64) {
	const nearOverflow = 1e250
	c.fill(etas)
	sets := c.latest
	product := 1.0 // of the risks at untied events, to take few logarithms
	for k, i := range c.order {
		residual[i] = c.status[i] - sets.expected[k]
		d := c.events[k]
		loss += d*sets.tops[k] - c.status[i]*etas[i]
		switch {
		case d > 1:
			loss += d*math.Log(sets.risks[k]) - leastLoss(d)
		case d == 1:
			product *= sets.risks[k]
		}
		if product > nearOverflow {
			loss += math.Log(product)
			product = 1
		}
	}
	return (loss + math.Log(product)) / float64(len(etas))
}

// emptyLoss is the loss at η = 0.
func (c *cox) emptyLoss() (loss float64) {
	for k, d := range c.events {
		if d > 0 {
			loss += d*math.Log(float64(k+1)) - leastLoss(d)
		}
	}
	return loss / float64(len(c.events))
}

// AddDeviances spreads the empty model's deviance evenly, and gives each event its own change from that. The shares
// then vary with the fit, and not with the sizes of the risk sets, as a standard error needs.
func (c *cox) AddDeviances(dst, etas []float64) {
	c.fill(etas)
	even := c.emptyLoss()
	logMean := 0.0 // of e^η over the risk set
	for k, i := range slices.Backward(c.order) {
		if c.events[k] > 0 {
			logMean = c.latest.tops[k] + math.Log(c.latest.risks[k]/float64(k+1))
		}
		dst[i] += 2 * (even + c.status[i]*(logMean-etas[i]))
	}
}

// FixHessian uses that x'Hx is the sum over events of the variance of x in the risk set, with weights e^η. By Welford's
// recurrence that is Σ expected rest (x - m)² over the rows, where m is the mean of x over those that joined before.
func (c *cox) FixHessian() {
	copy(c.fixed.shares, c.latest.shares)
	copy(c.fixed.rests, c.latest.rests)
	for k, expected := range c.latest.expected {
		c.roots[k] = math.Sqrt(expected * c.latest.rests[k] / float64(len(c.roots)))
	}
}

func (c *cox) Root(dst, x []float64) {
	mean := 0.0
	for k, i := range c.order {
		dst[k] = c.roots[k] * (x[i] - mean)
		mean = c.fixed.rests[k]*mean + c.fixed.shares[k]*x[i]
	}
}

// Weigh multiplies Root's answer by n A'.
func (c *cox) Weigh(dst, x []float64) {
	c.Root(c.work, x)
	n := float64(len(x))
	later := 0.0 // the weight that the later rows put on the running mean
	for k, i := range slices.Backward(c.order) {
		own := n * c.roots[k] * c.work[k]
		dst[i] = own - c.fixed.shares[k]*later
		later = own + c.fixed.rests[k]*later
	}
}

// NullIntercept is 0, since a constant cancels.
func (c *cox) NullIntercept() float64 { return 0 }

func (c *cox) Unit() float64 { return 1 }

func (c *cox) Saturation() float64 { return saturatedShare * c.emptyLoss() }
