// Command gomethod is simbench with one more method: componentwise least-squares boosting.
package main

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simbench/cmd/simbench/cli"
	"simbench/methods"
	"simbench/param"
)

var boosting = methods.Method{
	Name:     "boost",
	Summary:  "moves one coefficient at a time a small share of the way to its least-squares value",
	Revision: 1,
	Params: []param.Spec{
		{Name: "rate", Kind: param.Float, Default: "0.1", Range: "(0, 1]", Help: "share of the way moved in a round"},
		{Name: "rounds", Kind: param.Int, Default: "200", Range: "[1, inf)", Help: "length of the path"},
	},
	Fit: fit,
}

// fit returns a candidate after every round. The columns are standardised, so x'r/n is a least-squares coefficient.
func fit(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	var current methods.Candidate
	path := methods.Path{Candidates: []methods.Candidate{current}}
	residual := slices.Clone(p.Y.Col(0))
	for range params.Int("rounds") {
		if err := ctx.Err(); err != nil {
			return path, err
		}
		best, slope := 0, 0.0
		for j := range p.X.Cols {
			if s := floats.Dot(p.X.Col(j), residual) / float64(p.X.Rows); math.Abs(s) > math.Abs(slope) {
				best, slope = j, s
			}
		}
		step := params.Float("rate") * slope
		floats.AddScaled(residual, -step, p.X.Col(best))

		current.Coefficients = slices.Clone(current.Coefficients)
		if i := slices.Index(current.Columns, best); i >= 0 {
			current.Coefficients[i] += step
		} else {
			current.Columns, current.Coefficients = append(current.Columns, best), append(current.Coefficients, step)
		}
		path.Candidates = append(path.Candidates, current)
	}
	return path, nil
}

func main() {
	methods.Register(boosting)
	cli.Main()
}
