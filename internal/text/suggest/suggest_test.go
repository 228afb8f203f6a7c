package suggest

import (
	"fmt"
	"testing"
)

func TestAmong(t *testing.T) {
	few := []string{"lasso", "lars", "ridge"}
	var many []string
	for j := range 41 {
		many = append(many, fmt.Sprint("x", j+1))
	}
	for _, c := range []struct {
		wrong string
		valid []string
		want  string
	}{
		{"laso", few, `did you mean "lasso"?`},
		{"RIDGE", few, `did you mean "ridge"?`},
		{"x", many, `did you mean "x1"?`},         // the first of equals
		{"bridged", few, `did you mean "ridge"?`}, // a long name may have two slips
		{"rid", few, `the nearest is "ridge"; choose from lasso, lars, ridge`},
		{"gene41", many, `the nearest is "x41"`},
		{"lasso", nil, "there is none to choose from"},
	} {
		if got := Among(c.wrong, c.valid); got != c.want {
			t.Errorf("%s: got %s, want %s", c.wrong, got, c.want)
		}
	}
}
