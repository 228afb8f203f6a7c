package descent

import "context"

// Outcome says why an iteration stopped. The outcomes rise in gravity, so max gives that of several parts.
type Outcome int

// The outcomes of an iteration.
const (
	Converged   Outcome = iota
	OutOfSweeps         // the tolerance was not met within the limit
	Diverged            // the steps grow without bound or cannot be taken: the matrix is not positive definite
	Cancelled           // the context ended, and the iterate means nothing
)

func (o Outcome) String() string {
	return [...]string{"converged", "out of sweeps", "diverged", "cancelled"}[o]
}

// Limits say when an iteration stops.
type Limits struct {
	Tolerance float64 // the largest change in a sweep that counts as convergence
	Sweeps    int
}

// A change is taken for divergence once it is beyond both of these multiples.
const (
	runawayTolerances   = 1e12
	runawayFirstChanges = 1e6
)

// pathShare is the share of the last move by which a solution that is linear in the level moves on to the next.
// It is 0 unless the step between the levels is like the last.
func pathShare(earlier, last, next float64) float64 {
	share := (next - last) / (last - earlier)
	if share > 0 && share < 2 {
		return share
	}
	return 0
}

// Iterate repeats a sweep, which returns the largest change that it made, until there is a reason to stop.
// A sweep may return early once the context has ended.
func Iterate(ctx context.Context, limits Limits, sweep func() float64) Outcome {
	var runaway float64
	for count := range limits.Sweeps {
		change := sweep()
		if count == 0 {
			runaway = max(runawayTolerances*limits.Tolerance, runawayFirstChanges*change)
		}
		switch {
		case ctx.Err() != nil:
			return Cancelled
		case change <= limits.Tolerance:
			return Converged
		case !(change < runaway): // NaN too
			return Diverged
		}
	}
	return OutOfSweeps
}
