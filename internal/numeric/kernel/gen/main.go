// Command gen writes the AVX2 and AVX-512 kernels. Each kernel is described once, for any vector width,
// and keeps the order of operations of its portable twin.
package main

import (
	"flag"

	. "github.com/mmcloughlin/avo/build"
)

func main() {
	peakOnly := flag.Bool("peak", false, "write the benchmarks' peak-rate loop in place of the kernels")
	flag.Parse()
	ConstraintExpr("!purego")
	if !*peakOnly {
		declareLaneNumbers()
		prefetches()
	}
	for _, set := range []isa{{"AVX2", 4}, {"AVX512", 8}} {
		if *peakOnly {
			set.peak()
			continue
		}
		set.sum()
		set.dot()
		set.dots()
		set.axpy()
		set.affine()
		set.deflate()
		set.rotate()
		set.exp()
		set.combine()
		set.factor()
		set.above()
		set.aboveSum()
		set.between()
		set.tile()
		set.sketch()
	}
	Generate()
}
