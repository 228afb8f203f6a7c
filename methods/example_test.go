package methods_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simbench/matrix"
	"simbench/methods"
	_ "simbench/methods/builtin"
	"simbench/param"
)

// simulate draws 100 rows of 20 covariates, and y = 1 + 3 x[2] - 2 x[7] + noise.
func simulate() (x matrix.Dense, y []float64) {
	r := rand.New(rand.NewPCG(1, 2))
	x = matrix.New(100, 20)
	for i := range x.Data {
		x.Data[i] = r.NormFloat64()
	}
	for i := range x.Rows {
		y = append(y, 1+3*x.At(i, 2)-2*x.At(i, 7)+0.1*r.NormFloat64())
	}
	return x, y
}

func ExampleFit() {
	x, y := simulate()
	result, err := methods.Fit(context.Background(), "lasso", x, y, map[string]string{"tune": "ebic", "refit": "true"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("columns:", result.Columns)
	fmt.Printf("coefficients: %.1f\n", result.Coefficients)
	fmt.Printf("intercept: %.1f\n", result.Intercepts[0])
	// Output:
	// columns: [2 7]
	// coefficients: [3.0 -2.0]
	// intercept: 1.0
}

// stagewise is matching pursuit: each step moves the coefficient of the column that best fits the residual.
func stagewise(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	residual := slices.Clone(p.Y.Col(0)) // the problem itself must not be modified
	coefficients := make([]float64, p.X.Cols)
	path := methods.Path{Candidates: []methods.Candidate{{}}} // the empty model comes first
	for range params.Int("steps") {
		best, move := 0, 0.0
		for j := range p.X.Cols {
			slope := floats.Dot(p.X.Col(j), residual) / float64(p.X.Rows) // as x'x = n
			if math.Abs(slope) > math.Abs(move) {
				best, move = j, slope
			}
		}
		coefficients[best] += move
		floats.AddScaled(residual, -move, p.X.Col(best))

		var fit methods.Candidate
		for j, b := range coefficients {
			if b != 0 {
				fit.Columns = append(fit.Columns, j)
				fit.Coefficients = append(fit.Coefficients, b)
			}
		}
		path.Candidates = append(path.Candidates, fit)
	}
	return path, ctx.Err()
}

// A method only returns a path. Standardising, tuning and the way back to the scale of the data are done for it.
func ExampleRegister() {
	if !slices.Contains(methods.Names(), "stagewise") { // a name can be registered only once
		methods.Register(methods.Method{
			Name:    "stagewise",
			Summary: "matching pursuit",
			Params: []param.Spec{
				{Name: "steps", Kind: param.Int, Default: "10", Range: "[1, inf)", Help: "the length of the path"},
			},
			Fit: stagewise,
		})
	}

	x, y := simulate()
	result, err := methods.Fit(context.Background(), "stagewise", x, y, map[string]string{"tune": "ebic"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.1f\n", result.Columns, result.Coefficients)
	// Output: [2 7] [3.0 -2.0]
}
