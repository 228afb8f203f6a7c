// Package conformance tests what the harness expects of any method. Every built-in method passes it.
package conformance

import (
	"context"
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"simbench/methods"
	"simbench/param"
)

// Run checks that a method, with parameters as they would be typed after --set, is deterministic, leaves its input
// alone, honours cancellation, finds an obvious signal, and copes with awkward data, also inside cross-validation
// folds. It also checks each [methods.Property], but for those among the method's Exceptions. Those checks are at
// the method's defaults, unless it has a required parameter. A Tall method is checked behind screening.
func Run(t *testing.T, method methods.Method, params map[string]string) {
	t.Helper()
	params = screenedIfTall(method, params)
	plan, err := methods.NewPlan(method, params)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range checks(plan, params) {
		t.Run(c.name, func(t *testing.T) {
			if err := c.run(); err != nil {
				t.Error(err)
			}
		})
	}
}

func screenedIfTall(method methods.Method, params map[string]string) map[string]string {
	if !method.Tall {
		return params
	}
	screened := map[string]string{"screen": "10"}
	maps.Copy(screened, params)
	return screened
}

type check struct {
	name string
	run  func() error
}

// claims reports whether a row is held to a family that its method takes. A script declares none and is offered all,
// so counts and survival times are asked of it only if its row names that family.
func claims(plan *methods.Plan, family methods.Family) bool {
	isScript := slices.Contains([]string{"r", "python", "command"}, plan.Method().Name)
	isOptional := family == methods.Poisson || family == methods.Cox
	return !isScript || !isOptional || plan.Params().Text("family") == string(family)
}

func checks(plan *methods.Plan, params map[string]string) []check {
	all := []check{
		{"deterministic", func() error { return deterministic(plan) }},
		{"leaves its input alone", func() error { return leavesInputAlone(plan.Method(), params) }},
		{"honours cancellation", func() error { return honoursCancellation(plan.Method(), params) }},
	}
	atDefaults := subject{plan, params}
	fewest := screenedIfTall(plan.Method(), nil)
	if usual, err := methods.NewPlan(plan.Method(), fewest); err == nil {
		atDefaults = subject{usual, fewest}
	}
	for _, p := range properties {
		if plan.Method().Exceptions[p.property] == "" {
			all = append(all, check{string(p.property), func() error { return p.holds(atDefaults) }})
		}
	}
	for _, p := range problems {
		if !claims(plan, p.family) {
			continue
		}
		for _, extra := range []map[string]string{{}, {"tune": "cv", "folds": "3"}} {
			given := map[string]string{}
			maps.Copy(given, params)
			maps.Copy(given, extra)
			if p.family != "" {
				given["family"] = string(p.family)
			}
			variant, err := methods.NewPlan(plan.Method(), given)
			if err != nil {
				continue // a method may have no form for the family, and nothing to tune
			}
			name := strings.TrimSpace(p.name + " " + extra["tune"])
			all = append(all, check{name, func() error { return p.solvedBy(variant) }})
		}
	}
	return all
}

func deterministic(plan *methods.Plan) error {
	var results [2]methods.Result
	for i := range results {
		result, err := plan.Fit(context.Background(), problems[0].data())
		if err != nil {
			return err
		}
		result.Supports, result.Ranking, result.Elapsed = nil, nil, 0
		results[i] = result
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		return errors.New("two fits of the same data differ; draw random numbers from Problem.Seed only")
	}
	return nil
}

// observe hands the method's first problem to a test, which calls the method itself. The rest of the fit is skipped.
func observe(method methods.Method, params map[string]string, test func(*methods.Problem, param.Values) error) error {
	var outcome error
	observed := errors.New("observed")
	method.Fit = func(_ context.Context, p *methods.Problem, values param.Values) (methods.Path, error) {
		outcome = test(p, values)
		return methods.Path{}, observed
	}
	plan, err := methods.NewPlan(method, params)
	if err != nil {
		return err
	}
	if _, err := plan.Fit(context.Background(), problems[0].data()); !errors.Is(err, observed) {
		return err
	}
	return outcome
}

func leavesInputAlone(method methods.Method, params map[string]string) error {
	return observe(method, params, func(p *methods.Problem, values param.Values) error {
		before := slices.Concat(p.X.Data, p.Y.Data)
		_, err := method.Fit(context.Background(), p, values)
		if !slices.Equal(before, slices.Concat(p.X.Data, p.Y.Data)) {
			return errors.New("the method changed X or Y, which other methods share; work on a copy")
		}
		return err
	})
}

func honoursCancellation(method methods.Method, params map[string]string) error {
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	return observe(method, params, func(p *methods.Problem, values param.Values) error {
		_, err := method.Fit(cancelled, p, values)
		if errors.Is(err, context.Canceled) {
			return nil
		}
		return errors.Join(errors.New("the method ignored a cancelled context; return ctx.Err() from its loops"), err)
	})
}
