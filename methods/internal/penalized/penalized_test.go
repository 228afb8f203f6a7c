package penalized

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"simbench/internal/numeric/descent"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
	"simbench/param"
)

// The properties run from a fixed seed unless -rapid.seed gives another.
func init() { _ = flag.Set("rapid.seed", "1") }

// violation recomputes the optimality conditions from their definitions.
func violation(p *methods.Problem, c Curve, level, ridge float64, fit methods.Candidate) (worst float64) {
	b, residual := make([]float64, p.X.Cols), make([]float64, p.X.Rows)
	for k, j := range fit.Columns {
		b[j] = fit.Coefficients[k]
	}
	for i := range residual {
		eta := append(fit.Intercepts, 0)[0]
		for j := range b {
			eta += b[j] * p.X.At(i, j)
		}
		if p.Binomial {
			eta = 1 / (1 + math.Exp(-eta))
		}
		residual[i] = p.Y.Data[i] - eta
	}
	for j := range b {
		gradient, own, size := -ridge*b[j], level*c.Weights[j], math.Abs(b[j])
		for i, r := range residual {
			gradient += p.X.At(i, j) * r / float64(len(residual))
		}
		slope := map[descent.Shape]float64{descent.Lasso: own, descent.MCP: max(own-size/c.Knot, 0), descent.SCAD: min(own, max(c.Knot*own-size, 0)/(c.Knot-1))}[c.Shape]
		if b[j] == 0 {
			worst = max(worst, math.Abs(gradient)-own)
		} else {
			worst = max(worst, math.Abs(gradient-math.Copysign(slope, b[j])))
		}
	}
	return worst
}

func TestEveryLevelMeetsItsOptimalityConditions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, p := rapid.IntRange(10, 50).Draw(t, "n"), rapid.IntRange(3, 120).Draw(t, "p")
		data := testkit.Data(rapid.Uint64().Draw(t, "seed"), n, p, rapid.SampledFrom([]float64{0, 0.5, 0.95}).Draw(t, "rho"))
		binomial := rapid.Bool().Draw(t, "binomial")
		for i := 0; i < n && binomial; i++ {
			data.Y.Data[i] = (1 + math.Copysign(1, data.Y.Data[i])) / 2
		}
		problem := methodtest.Problem(data, true, binomial)
		c := Curve{Shape: descent.Shape(rapid.IntRange(0, 2).Draw(t, "shape")), Knot: 3.7, Weights: slices.Repeat([]float64{1}, p)}
		c.Weights[1], c.Weights[2] = rapid.SampledFrom([]float64{0, 0.5, 1}).Draw(t, "weight"), rapid.SampledFrom([]float64{1, math.Inf(1)}).Draw(t, "excluded")
		if c.Levels = Geometric(Top(context.Background(), problem, nil)+1e-9, 0.02, 15); c.Shape == descent.Lasso {
			c.Ridge = rapid.SampledFrom([]float64{0, 0.01}).Draw(t, "ridge")
		}
		var path methods.Path
		if err := c.AddTo(context.Background(), problem, &path); err != nil {
			t.Fatal(err)
		}
		for i, fit := range path.Candidates {
			allowed := 20 * PathTolerance * kit.Spread(problem)
			if binomial && c.Shape != descent.Lasso {
				allowed *= 10 // the linearisation stops earlier than its lassos
			}
			if v := violation(problem, c, c.Levels[i], c.Ridge*c.Levels[i]/c.Levels[14], fit); v > allowed || fit.Status != methods.Converged {
				t.Fatalf("level %d: violation %g, status %s", i, v, fit.Status)
			}
		}
	})
}

func TestDefaultGridIsGlmnets(t *testing.T) {
	var blocks struct {
		Grid struct {
			Rows []struct {
				Data   string
				Alpha  float64
				L1, L2 []float64
			}
		} `json:"default_grid"`
	}
	testkit.Blocks(t, "pairwise", &blocks)
	defaults, _ := param.Parse(PathParams, nil)
	for _, row := range blocks.Grid.Rows {
		p := methodtest.Reference(t, "pairwise", row.Data, row.Data == "binary.csv")
		grid := Grid(p, defaults, Top(context.Background(), p, nil))
		for k, level := range []float64{grid[0], grid[99]} {
			if row.Alpha == 0 {
				testkit.Near(t, fmt.Sprint(row), 1000*level/kit.Spread(p), row.L2[k], 1e-7)
			} else {
				testkit.Near(t, fmt.Sprint(row), level, row.L1[k], 1e-7)
			}
		}
		path, err := Weighted(context.Background(), p, defaults, Curve{}, nil)
		if err != nil || len(path.Candidates[0].Columns) != 0 || len(path.Candidates[1].Columns) == 0 {
			t.Errorf("%s: the path must start exactly where the first column enters (%v)", row.Data, err)
		}
	}
}
