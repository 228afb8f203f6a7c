package penalized

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"simbench/internal/numeric/descent"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
	"simbench/param"
)

func slope(c Curve, size, level float64) float64 {
	switch c.Shape {
	case descent.SCAD:
		return min(level, max(c.Knot*level-size, 0)/(c.Knot-1))
	case descent.MCP:
		return max(level-size/c.Knot, 0)
	default:
		return level
	}
}

func residuals(p *methods.Problem, fit methods.Candidate) []float64 {
	fitted := make([]float64, p.X.Rows)
	for k, j := range fit.Columns {
		floats.AddScaled(fitted, fit.Coefficients[k], p.X.Col(j))
	}
	if p.Binomial {
		for i, eta := range fitted {
			fitted[i] = 1 / (1 + math.Exp(-fit.Intercepts[0]-eta))
		}
	}
	return floats.SubTo(fitted, p.Y.Data, fitted)
}

// violation recomputes the optimality conditions from their definitions.
func violation(p *methods.Problem, c Curve, fit methods.Candidate) (worst float64) {
	residual := residuals(p, fit)
	ridge := c.FinalRidge * fit.Level / slices.Min(c.Levels)
	for j, b := range kit.Coefficients(p, fit) {
		pull := floats.Dot(p.X.Col(j), residual)/float64(p.X.Rows) - ridge*b
		level := fit.Level * c.Weights[j]
		if b == 0 {
			worst = max(worst, math.Abs(pull)-level)
		} else {
			worst = max(worst, math.Abs(pull-math.Copysign(slope(c, math.Abs(b), level), b)))
		}
	}
	return worst
}

func oneOf(t *rapid.T, name string, values ...float64) float64 {
	return rapid.SampledFrom(values).Draw(t, name)
}

func drawProblem(t *rapid.T) *methods.Problem {
	n := rapid.IntRange(10, 50).Draw(t, "n")
	p := rapid.IntRange(3, 120).Draw(t, "p")
	data := testkit.Data(rapid.Uint64().Draw(t, "seed"), n, p, oneOf(t, "rho", 0, 0.5, 0.95))
	binomial := rapid.Bool().Draw(t, "binomial")
	if binomial {
		for i, y := range data.Y.Data {
			data.Y.Data[i] = (1 + math.Copysign(1, y)) / 2
		}
	}
	return methodtest.Problem(data, true, binomial)
}

func drawCurve(t *rapid.T, p *methods.Problem) Curve {
	c := Curve{
		Shape:   descent.Shape(rapid.IntRange(0, 2).Draw(t, "shape")),
		Knot:    UsualKnot,
		Levels:  Geometric(Top(context.Background(), p, nil)+1e-9, 0.02, 15),
		Weights: slices.Repeat([]float64{1}, p.X.Cols),
	}
	c.Weights[1] = oneOf(t, "weight", 0, 0.5, 1)
	c.Weights[2] = oneOf(t, "excluded", 1, math.Inf(1))
	if c.Shape == descent.Lasso {
		c.FinalRidge = oneOf(t, "ridge", 0, 0.01)
	}
	return c
}

func TestEveryLevelMeetsItsOptimalityConditions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		c := drawCurve(t, p)
		path, err := c.Path(context.Background(), p)
		if err != nil {
			t.Fatal(err)
		}
		allowed := 20 * PathTolerance * kit.Spread(p)
		if p.Binomial && c.Shape != descent.Lasso {
			allowed *= 10 // the linearisation stops earlier than its lassos
		}
		for i, fit := range path.Candidates {
			v := violation(p, c, fit)
			if v > allowed || fit.Status != methods.Converged || fit.Level != c.Levels[i] {
				t.Fatalf("candidate %d at level %g: violation %g, status %s", i, fit.Level, v, fit.Status)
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
		grid := LassoGrid(t.Context(), p, defaults)
		for k, level := range []float64{grid[0], grid[99]} {
			if row.Alpha == 0 {
				testkit.Near(t, fmt.Sprint(row), 1000*level/kit.Spread(p), row.L2[k], 1e-7)
			} else {
				testkit.Near(t, fmt.Sprint(row), level, row.L1[k], 1e-7)
			}
		}
		path := methodtest.Path(t, p, "lasso")
		if len(path.Candidates[0].Columns) != 0 || len(path.Candidates[1].Columns) == 0 {
			t.Errorf("%s: the path must start exactly where the first column enters", row.Data)
		}
	}
}
