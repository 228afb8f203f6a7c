// Package methodtest holds what the tests of the method families share.
package methodtest

import (
	"context"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/linalg"
	"simbench/internal/testkit"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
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

// Data hands a method that asks for the covariance that of independent columns.
func Data(data testkit.Set) *methods.Data {
	covariance := &methods.Covariance{Matrix: func() matrix.Dense { return linalg.Identity(data.X.Cols) }}
	return &methods.Data{X: data.X, Y: data.Y, Stream: data.Stream, Truth: &methods.Truth{Covariance: covariance}}
}

// Fit runs such a row on a data set.
func Fit(t testing.TB, data testkit.Set, row string) methods.Result {
	t.Helper()
	plan, err := kit.NewPlan(Parse(row))
	testkit.Must(t, err)
	result, err := plan.Fit(context.Background(), Data(data))
	testkit.Must(t, err)
	return result
}

// Path returns the path of such a row, whose parameters are the method's own, before any tuning.
func Path(t testing.TB, p *methods.Problem, row string) methods.Path {
	t.Helper()
	path, err := TryPath(t, p, row)
	testkit.Must(t, err)
	return path
}

// TryPath is Path for a fit that may fail.
func TryPath(t testing.TB, p *methods.Problem, row string) (methods.Path, error) {
	t.Helper()
	method, params := parsed(t, row)
	return method.Fit(t.Context(), p, params)
}

func parsed(t testing.TB, row string) (methods.Method, param.Values) {
	t.Helper()
	name, given := Parse(row)
	method, err := methods.Lookup(name)
	testkit.Must(t, err)
	params, err := param.Parse(method.Params, given)
	testkit.Must(t, err)
	return method, params
}

// Columns turns names such as x1 into numbers from 0.
func Columns(t testing.TB, names ...string) (columns []int) {
	t.Helper()
	for _, name := range names {
		number, err := strconv.Atoi(strings.TrimPrefix(name, "x"))
		testkit.Must(t, err)
		columns = append(columns, number-1)
	}
	return columns
}

// Gonum returns a copy of a matrix, for a test to compute with independently.
func Gonum(a matrix.Dense) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDense(a.Cols, a.Rows, a.Data).T())
}
