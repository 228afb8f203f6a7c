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

	"simbench/internal/methods/frame"
	"simbench/internal/methods/pipeline"
	"simbench/methods"
	"simbench/param"
)

// Run checks that a method, with parameters as they would be typed after --set, is deterministic, leaves its input
// alone, honours cancellation, finds an obvious signal, and copes with awkward data, also inside cross-validation folds.
func Run(t *testing.T, method methods.Method, params map[string]string) {
	t.Helper()
	plan, err := pipeline.PlanFor(method, params)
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

type check struct {
	name string
	run  func() error
}

func checks(plan *pipeline.Plan, params map[string]string) []check {
	all := []check{
		{"deterministic", func() error { return deterministic(plan) }},
		{"leaves its input alone", func() error { return leavesInputAlone(plan) }},
		{"honours cancellation", func() error { return honoursCancellation(plan) }},
	}
	for _, p := range problems {
		for _, extra := range []map[string]string{{}, {"tune": "cv", "folds": "3"}} {
			given := map[string]string{}
			maps.Copy(given, params)
			maps.Copy(given, extra)
			if p.binomial {
				given["family"] = "binomial"
			}
			// A method may have no logistic form, and nothing to tune.
			if variant, err := pipeline.PlanFor(plan.Method, given); err == nil {
				all = append(all, check{strings.TrimSpace(p.name + " " + extra["tune"]), func() error { return p.solvedBy(variant) }})
			}
		}
	}
	return all
}

func deterministic(plan *pipeline.Plan) error {
	first, firstErr := plan.Run(context.Background(), problems[0].input())
	second, secondErr := plan.Run(context.Background(), problems[0].input())
	if first.Supports, second.Supports = nil, nil; !reflect.DeepEqual(first, second) {
		return errors.New("two fits of the same data differ; draw random numbers from Problem.Seed only")
	}
	return errors.Join(firstErr, secondErr)
}

// callDirectly hands the method a problem of its own, and returns copies of the data from before and after.
func callDirectly(ctx context.Context, plan *pipeline.Plan) (before, after []float64, err error) {
	input := problems[0].input()
	f, err := frame.New(input.Data, true, false)
	if err != nil {
		return nil, nil, err
	}
	if plan.Method.Raw {
		f.Problem.X, f.Problem.Y = input.X, input.Y
	}
	own := plan.Params.Changed()
	maps.DeleteFunc(own, func(key, _ string) bool {
		return !slices.ContainsFunc(plan.Method.Params, func(s param.Spec) bool { return s.Name == key })
	})
	values, err := param.Parse(plan.Method.Params, own)
	if err != nil {
		return nil, nil, err
	}
	before = slices.Concat(f.Problem.X.Data, f.Problem.Y.Data)
	_, err = plan.Method.Fit(plan.Handing(ctx, input.Truth), f.Problem, values)
	return before, slices.Concat(f.Problem.X.Data, f.Problem.Y.Data), err
}

func leavesInputAlone(plan *pipeline.Plan) error {
	before, after, err := callDirectly(context.Background(), plan)
	if !slices.Equal(before, after) {
		return errors.New("the method changed X or Y, which other methods share; work on a copy")
	}
	return err
}

func honoursCancellation(plan *pipeline.Plan) error {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, _, err := callDirectly(ctx, plan); !errors.Is(err, context.Canceled) {
		return errors.Join(errors.New("the method ignored a cancelled context; return ctx.Err() from its loops"), err)
	}
	return nil
}
