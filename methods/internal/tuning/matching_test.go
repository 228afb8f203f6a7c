package tuning

import (
	"fmt"
	"testing"

	"simbench/methods/internal/frame"
)

type listed []Candidate

func (l listed) Len() int           { return len(l) }
func (l listed) At(i int) Candidate { return l[i] }

func TestCounterpartsMeanTheSameInEveryFold(t *testing.T) {
	fit := func(level, intercept float64, b ...float64) Candidate {
		linear := frame.Linear{Columns: []int{0, 1, 2}[:len(b)], Coefficients: b, Intercepts: []float64{intercept}}
		return Candidate{Linear: linear, Level: level}
	}
	whole := listed{fit(9, 0), fit(3, 0, 3.9), fit(2, 0, 1, 1), fit(0.5, 0, 1, 1, 1)}
	fold := listed{fit(8, 0), fit(4, 2, 2), fit(2, 4, 4), fit(1, 6, 5, 1)}
	for matching, want := range map[Matching]string{
		ByPosition:  "[0] [] [2] [2] [4] [4] [6] [5 1] ",
		ByLevel:     "[0] [] [3] [3] [4] [4] [6] [5 1] ",
		ByThreshold: "[0] [] [2] [2] [4] [4] [6] [5 1] ",
		BySize:      "[0] [] [4] [4] [6] [5 1] [6] [5 1] ",
	} {
		got := ""
		for _, c := range matching.counterparts(fold, whole) {
			got += fmt.Sprint(c.Intercepts, " ", c.Coefficients, " ")
		}
		if got != want {
			t.Errorf("matching %d gives %s, want %s", matching, got, want)
		}
	}
}
