package rdata

import (
	"math"
	"strconv"
	"strings"
)

// compact reads a vector in one of the compact forms (ALTREP) of base R: its class, its state and its attributes.
// One of another package is an object of no use.
func (d *decoder) compact() *Object {
	class, state, attributes := d.object().first().symbol(), d.object(), d.object()
	var o Object
	switch {
	case class == "compact_intseq":
		o = Object{Kind: Integer, Numbers: d.sequence(state)}
	case class == "compact_realseq":
		o = Object{Kind: Real, Numbers: d.sequence(state)}
	case state.first() == nil:
	case strings.HasPrefix(class, "wrap_"):
		o = *state.first()
	case class == "deferred_string":
		o = Object{Kind: Text, Texts: spelt(state.first().Numbers)}
		d.spend(len(o.Texts))
	}
	o.attributes = attributes
	return &o
}

func (o *Object) first() *Object {
	if o == nil || len(o.Items) == 0 {
		return nil
	}
	return o.Items[0]
}

// sequence expands a length, a first value and a step.
func (d *decoder) sequence(state *Object) []float64 {
	d.require(state != nil && len(state.Numbers) == 3 && state.Numbers[0] >= 0)
	if d.err != nil {
		return nil
	}
	numbers := make([]float64, d.spend(int(min(state.Numbers[0], 1<<50))))
	for i := range numbers {
		numbers[i] = state.Numbers[1] + float64(i)*state.Numbers[2]
	}
	return numbers
}

// spelt is as.character, which R puts off until the texts are asked for.
func spelt(numbers []float64) []string {
	texts := make([]string, len(numbers))
	for i, number := range numbers {
		if !math.IsNaN(number) {
			texts[i] = strconv.FormatFloat(number, 'g', 15, 64)
		}
	}
	return texts
}
