package methods

import (
	"simbench/methods/internal/frame"
	"simbench/methods/internal/tuning"
)

// Trace is the curve of a path that holds the chosen fit, with what the tuning rule made of it.
// A position counts the curve's candidates from 0; on a step path, 2.5 is halfway through the third step.
type Trace struct {
	// Candidates are for standardised columns, under the columns' numbers in the raw data.
	Candidates []Candidate
	Chosen     float64 // a position
	Curves     int     // of the whole path

	Criterion string // what the scores are, such as "cross-validated squared error"; empty if there are none
	Scores    []Score
}

// Score is a tuning rule's figure at one position of a path. SE is NaN where the rule has none.
type Score struct{ Position, Value, SE float64 }

func (p pipeline) traceOf(f *frame.Frame, t tuned) (trace Trace) {
	first, curves := -1, map[int]bool{}
	for i, c := range t.path.Candidates {
		curves[c.Curve] = true
		if c.Curve != t.choice.Curve {
			continue
		}
		if first < 0 {
			first = i
		}
		c.Columns = f.Originals(c.Columns)
		trace.Candidates = append(trace.Candidates, c)
	}
	trace.Curves, trace.Chosen = len(curves), float64(t.choice.Index-first)
	if t.choice.Index == tuning.Interpolated {
		trace.Chosen = t.choice.Position - float64(first)
	}
	for _, s := range t.scores {
		if s.Curve == t.choice.Curve {
			trace.Criterion = p.rule.ScoreName(f.Family)
			trace.Scores = append(trace.Scores, Score{s.Position - float64(first), s.Value, s.SE})
		}
	}
	return trace
}
