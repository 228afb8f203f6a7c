package tuning

import (
	"context"
	"math"

	"simbench/methods/internal/memo"
	"simbench/param"
)

var levelParam = param.Spec{Name: "level", Kind: param.Float, Default: "0.05", Range: "(0, 1]",
	Help: "a step is taken while its p-value is at most this"}

// Test is the settings of a sequential rule.
type Test struct {
	Level        float64
	Null         Null // of corr
	TwoSided     bool // of corr
	Permutations int  // of perm
}

func parseTest(kind Kind, values param.Values) Test {
	t := Test{Level: values.Float("level")}
	switch kind {
	case Correlation:
		t.Null = Null(values.Text("null"))
		t.TwoSided = values.Bool("two_sided")
	case Permutation:
		t.Permutations = values.Int("permutations")
	}
	return t
}

// stepTest returns the p-value for step k, or NaN if no test is possible. It is called for k = 1, 2, ... in turn,
// up to one step beyond the path.
type stepTest func(k int) float64

type (
	testsKey struct {
		path PathKey
		rule Rule // at level 0, since one sequence of tests serves every level
	}
	pValueKey struct {
		tests testsKey
		step  int
	}
)

// stopByTest takes steps while their p-values are at most the level.
func (rule Rule) stopByTest(ctx context.Context, r Request, start func() stepTest) (Choice, error) {
	tests := testsKey{r.Key, rule}
	tests.rule.Test.Level = 0
	test := memo.Value(ctx, r.Frame.Work, tests, start)
	var choice Choice
	for k := 1; ; k++ {
		if err := ctx.Err(); err != nil {
			return choice, err
		}
		pValue := memo.Value(ctx, r.Frame.Work, pValueKey{tests, k}, func() float64 { return test(k) })
		if !math.IsNaN(pValue) {
			choice.PValues = append(choice.PValues, pValue)
			if k < r.Path.Len() {
				r.note(k, pValue)
			}
		}
		// The truncated Gaussian test needs the step itself, so it cannot look beyond the path.
		beyond := k == r.Path.Len() && rule.Kind == TruncatedGaussian
		if pValue > rule.Test.Level || math.IsNaN(pValue) && !beyond {
			break
		}
		if k == r.Path.Len() {
			choice.End = Outrun
			break
		}
		choice.Index = k
	}
	choice.Candidate = r.Path.At(choice.Index)
	return choice, nil
}
