// Package peak measures the processor's rate of fused multiply-adds.
package peak

//go:generate go run -C ../../../internal/numeric/kernel/gen . -peak -pkg peak -out ../../../../benchmarks/internal/peak/spin_amd64.s -stubs ../../../../benchmarks/internal/peak/spin_amd64.go

import (
	"time"

	"simbench/internal/numeric/kernel"
)

// Flops returns the best rate, per second, of the active vector form on one core; or 0 for the portable form.
func Flops() (best float64) {
	const rounds, perRound = 20_000_000, 12
	spin, lanes := spinAVX2, 4
	switch kernel.Active() {
	case "portable":
		return 0
	case "avx512":
		spin, lanes = spinAVX512, 8
	}
	for range 5 {
		start := time.Now()
		spin(rounds)
		best = max(best, 2*rounds*perRound*float64(lanes)/time.Since(start).Seconds())
	}
	return best
}
