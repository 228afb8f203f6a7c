package conformance

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"simbench/internal/numeric/kernel"
	"simbench/internal/testkit"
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

// marginal returns a fit of the first column that a flaw may spoil.
func marginal(flaw func(p *methods.Problem, params param.Values, fit *methods.Candidate)) methods.Method {
	return methods.Method{
		Name: "flawed", Raw: true, Fixed: func(param.Values) bool { return true },
		Params: []param.Spec{{Name: "max_steps", Kind: param.Int, Help: "n/2 if absent"}},
		Fit: func(_ context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			slope := kernel.Dot(p.X.Col(0), p.Y.Data) / float64(p.X.Rows)
			fit := methods.Candidate{Columns: []int{0}, Coefficients: []float64{slope}}
			flaw(p, params, &fit)
			return methods.Path{Candidates: []methods.Candidate{fit}}, nil
		},
	}
}

func TestEachUnfairnessIsCaughtUnlessItIsDeclared(t *testing.T) {
	type flaw = func(p *methods.Problem, params param.Values, fit *methods.Candidate)
	byCap := func(_ *methods.Problem, params param.Values, fit *methods.Candidate) {
		fit.Coefficients[0] += params.Float("max_steps")
	}
	for property, spoil := range map[methods.Property]flaw{
		methods.CalmOnNoise: func(_ *methods.Problem, _ param.Values, fit *methods.Candidate) { fit.Coefficients[0]++ },
		methods.NoCliff: func(p *methods.Problem, _ param.Values, fit *methods.Candidate) {
			if p.X.Cols > p.X.Rows {
				fit.Coefficients[0] = 9
			}
		},
		methods.IgnoresConstants: func(p *methods.Problem, _ param.Values, fit *methods.Candidate) {
			fit.Coefficients[0] /= float64(p.X.Cols)
		},
		methods.DefaultsAsSpelt: byCap,
		methods.ShowsLimits:     byCap,
	} {
		fails := func(method methods.Method) bool {
			plan, err := methods.NewPlan(method, nil)
			testkit.Must(t, err)
			return slices.ContainsFunc(checks(plan, nil), func(c check) bool {
				return c.name == string(property) && c.run() != nil
			})
		}
		excused := marginal(spoil)
		excused.Exceptions = map[methods.Property]string{property: "so it is"}
		sound := marginal(func(*methods.Problem, param.Values, *methods.Candidate) {})
		if !fails(marginal(spoil)) || fails(excused) || fails(sound) {
			t.Errorf("%q: flawed, excused and sound methods are not told apart", property)
		}
	}
}
