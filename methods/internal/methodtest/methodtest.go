// Package methodtest holds what the tests of the method families share.
package methodtest

import (
	"context"
	"strings"
	"testing"

	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/methods/internal/kit"
)

// Problem standardises a data set.
func Problem(data testkit.Set, intercept, binomial bool) *methods.Problem {
	raw := &methods.Problem{X: data.X, Y: data.Y, Intercept: intercept, Binomial: binomial}
	problem, _, err := raw.Derive(data.X, data.Y)
	if err != nil {
		panic(err)
	}
	return problem
}

// Reference standardises a reference data set.
func Reference(t testing.TB, study, file string, binomial bool) *methods.Problem {
	t.Helper()
	return Problem(testkit.ReferenceData(t, study, file), true, binomial)
}

// Parse reads a row written as "lasso tune=cv folds=5".
func Parse(row string) (name string, params map[string]string) {
	words := strings.Fields(row)
	params = map[string]string{}
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, "=")
		params[key] = value
	}
	return words[0], params
}

// Fit runs such a row on a data set.
func Fit(t testing.TB, data testkit.Set, row string) methods.Result {
	t.Helper()
	plan, err := kit.NewPlan(Parse(row))
	testkit.Must(t, err)
	result, err := plan.Fit(context.Background(), &methods.Data{X: data.X, Y: data.Y, Stream: data.Stream})
	testkit.Must(t, err)
	return result
}
