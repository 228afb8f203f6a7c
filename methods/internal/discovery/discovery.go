// Package discovery registers the methods that bound false selections: stability selection and knockoffs.
// Both select by a threshold on some evidence, and report least squares on their selection.
package discovery

import (
	"cmp"
	"context"

	"simbench/methods"
	"simbench/methods/internal/kit"
)

// selecting returns least squares on the columns whose evidence reaches a threshold.
func selecting(
	ctx context.Context, p *methods.Problem, evidence methods.Evidence, threshold float64,
) (methods.Path, error) {
	var selected []int
	for j, v := range evidence.Values {
		if v >= threshold {
			selected = append(selected, j)
		}
	}
	path, err := kit.Single(kit.LeastNorm(p, selected))
	path.Evidence = &evidence
	return path, cmp.Or(err, ctx.Err())
}

const screeningVoids = "screening by the response voids the bound on false selections"

// isScreened reports whether some columns that competed for selection have been left out.
func isScreened(p *methods.Problem) bool { return p.X.Cols < p.Width }
