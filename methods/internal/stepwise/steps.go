package stepwise

import (
	"context"

	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

// none stands for no column, where one is looked for.
const none = -1

// stepParams declares the length of a path, with the words for its usual limit.
func stepParams(usualLimit string) []param.Spec {
	return []param.Spec{
		{Name: "steps", Kind: param.Int, Range: "[0, inf)",
			Help: "report the fit after this many steps, in place of tuning"},
		{Name: "max_steps", Kind: param.Int, Range: "[1, inf)",
			Help: "length of the path that is tuned; " + usualLimit + " if absent"},
	}
}

func hasSteps(params param.Values) bool { return params.Has("steps") }

// forSteps returns the problem to take some steps on. Many of them repay its compression.
func forSteps(ctx context.Context, p *methods.Problem, steps int) *methods.Problem {
	if steps > p.X.Cols/4 {
		return kit.Compressed(ctx, p)
	}
	return p
}

// spent reports whether a set can grow no more.
func spent(set *linalg.Regression) bool { return set.Exhausted() || len(set.Columns) == set.Room() }

// stepLimit is the number of steps that the parameters ask for. It may be far more than a path can take.
func stepLimit(params param.Values, usual int) int {
	switch {
	case hasSteps(params):
		return params.Int("steps")
	case params.Has("max_steps"):
		return params.Int("max_steps")
	default:
		return usual
	}
}
