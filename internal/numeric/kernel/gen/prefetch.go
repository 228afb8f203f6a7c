package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/reg"
)

// prefetches use no vectors, so one form serves both sets.
func prefetches() {
	const line = 8 // values
	isa{}.function("prefetch", "func(x *float64, n int)")
	x := argument("x")
	repeat(argument("n"), line, func(i Register) { PREFETCHT1(element(x, i, 0)) })
	RET()

	isa{}.function("prefetchAt", "func(x *float64, places *int, n int)")
	x, places := argument("x"), argument("places")
	repeat(argument("n"), 1, func(i Register) {
		place := GP64()
		MOVQ(element(places, i, 0), place)
		PREFETCHT1(element(x, place, 0))
	})
	RET()
}
