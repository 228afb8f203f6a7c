package discovery

import (
	"cmp"

	"simbench/param"
)

// rounding is allowed in comparisons, since shares and bounds often fall exactly on their limits.
const rounding = 1e-9

// terms are what stability selection runs on.
type terms struct {
	q, p, pairs int
	cutoff      float64
	unimodal    bool
	asked       float64 // the bound that is to be met, or 0
}

// newTerms completes the keys, for p columns. A q that it derives is at least 1, and no more than the most.
func newTerms(params param.Values, p, most int) terms {
	t := terms{
		q: params.Int("q"), p: p, pairs: params.Int("pairs"), cutoff: params.Float("cutoff"),
		unimodal: params.Text("bound") == "unimodal",
	}
	if t.q > 0 && t.cutoff > 0 {
		return t
	}
	t.asked = cmp.Or(params.Float("pfer"), 1)
	if t.q > 0 {
		return t.withLeastCutoff()
	}
	t.cutoff = cmp.Or(t.cutoff, 0.75)
	t.q = min(most, p)
	for t.q > 1 && (t.pfer() > t.asked+rounding || !t.isValid()) {
		t.q--
	}
	return t
}

// withLeastCutoff takes 1 if none meets the bound.
func (t terms) withLeastCutoff() terms {
	if !t.unimodal {
		t.cutoff = min(1, (1+t.crowding()/t.asked)/2)
		return t
	}
	for i := 2; i <= t.pairs; i++ {
		t.cutoff = 0.5 + float64(i)/float64(2*t.pairs)
		if t.isValid() && t.pfer() < t.asked {
			break
		}
	}
	return t
}

// crowding is q²/p.
func (t terms) crowding() float64 { return float64(t.q) * float64(t.q) / float64(t.p) }

// pfer is the bound on the expected number of false selections.
func (t terms) pfer() float64 {
	x, b := t.cutoff, float64(t.pairs)
	switch {
	case !t.unimodal:
		return t.crowding() / (2*x - 1)
	case x <= 0.75:
		return t.crowding() / (4*x - 2 - 1/b)
	}
	return t.crowding() * (4 - 4*x + 2/b) / (1 + 1/b)
}

// isCrowded reports whether q is too large a share of the columns for the unimodal bound, which needs q/p <= 1/√3.
func (t terms) isCrowded() bool { return t.unimodal && 3*t.crowding() > float64(t.p) }

// isValid reports whether that bound holds for q and the cutoff.
func (t terms) isValid() bool {
	if t.isCrowded() {
		return false
	}
	square, step := t.crowding()/float64(t.p), 1/float64(2*t.pairs)
	return !t.unimodal || t.cutoff > 0.75 || t.cutoff > 0.5+min(square, step+0.75*square) && t.pfer() > 0
}
