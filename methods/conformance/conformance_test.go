package conformance

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"simbench/methods"
	"simbench/param"
)

func TestEachFlawIsCaught(t *testing.T) {
	picks := func(column int, value float64) methods.Path {
		return methods.Path{Candidates: []methods.Candidate{{Columns: []int{column}, Coefficients: []float64{value}}}}
	}
	for name, fit := range map[string]func(context.Context, *methods.Problem, param.Values) (methods.Path, error){
		"deterministic": func(ctx context.Context, _ *methods.Problem, _ param.Values) (methods.Path, error) {
			return picks(0, rand.Float64()), ctx.Err()
		},
		"leaves its input alone": func(ctx context.Context, p *methods.Problem, _ param.Values) (methods.Path, error) {
			p.Y.Data[0]++
			return picks(0, 1), ctx.Err()
		},
		"honours cancellation": func(context.Context, *methods.Problem, param.Values) (methods.Path, error) {
			return picks(0, 1), nil
		},
		"obvious signal": func(ctx context.Context, _ *methods.Problem, _ param.Values) (methods.Path, error) {
			return picks(1, 1), ctx.Err()
		},
		"three rows": func(ctx context.Context, p *methods.Problem, _ param.Values) (methods.Path, error) {
			return picks(0, p.Y.Data[3]), ctx.Err()
		},
	} {
		plan, err := methods.NewPlan(methods.Method{Name: "flawed", Fit: fit}, nil)
		if err != nil {
			t.Fatal(err)
		}
		all := checks(plan, nil)
		if all[slices.IndexFunc(all, func(c check) bool { return c.name == name })].run() == nil {
			t.Errorf("the check %q passed a method with that flaw", name)
		}
	}
}
