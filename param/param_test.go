package param

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// parseOne gives a text to a parameter named k.
func parseOne(spec Spec, text string) (Values, error) {
	spec.Name = "k"
	return Parse([]Spec{spec}, map[string]string{"k": text})
}

func TestEqualValuesHaveOneSpelling(t *testing.T) {
	for _, c := range []struct {
		kind  Kind
		want  string
		texts []string
	}{
		{Float, "0.5", []string{".5", "0.50", "5e-1", " +0.5 "}},
		{Float, "1000000", []string{"1e6", "1000000.0"}},
		{Float, "0", []string{"-0", "0.0"}},
		{Float, "1e-09", []string{"1E-9", "0.000000001"}},
		{Int, "1000", []string{"1e3", "1000.0", "+01000"}},
		{Bool, "true", []string{"TRUE", "T", "1"}},
		{Floats, "[1,2.5]", []string{"1, 2.50", "[ 1.0, 25e-1 ]"}},
		{Floats, "[3]", []string{"3"}},
		{Ints, "[1,4,5,6]", []string{"1,4:6", `[1, "4:6"]`, "1:1,4,5:6"}},
		{Texts, `["a","b"]`, []string{"a,b", `[ "a", "b" ]`}},
		{Rows, "[[1,0],[0,1]]", []string{"[[1.0, 0], [0, 1e0]]"}},
		{Table, `{"a":1,"b":"x"}`, []string{`{"b": "x", "a": 1}`}},
	} {
		for _, text := range append(c.texts, c.want) {
			v, err := parseOne(Spec{Kind: c.kind}, text)
			if err != nil || v.Text("k") != c.want {
				t.Errorf("%s %q: got %s (%v), want %s", c.kind, text, v.Text("k"), err, c.want)
			}
		}
	}
}

func TestWholeNumbersAreExactTo64Bits(t *testing.T) {
	for _, want := range []int{1<<53 + 1, math.MaxInt64, math.MinInt64} {
		text := strconv.Itoa(want)
		v, err := parseOne(Spec{Kind: Int}, text)
		if err != nil || v.Int("k") != want || v.Text("k") != text {
			t.Errorf("%s: got %d, spelt %s (%v)", text, v.Int("k"), v.Text("k"), err)
		}
	}
	v, err := parseOne(Spec{Kind: Ints}, "9223372036854775806:9223372036854775807")
	if err != nil || !slices.Equal(v.Ints("k"), []int{math.MaxInt64 - 1, math.MaxInt64}) {
		t.Errorf("a range up to the largest number: got %v (%v)", v.Ints("k"), err)
	}
}

func TestRangesKeepOrExcludeTheirEnds(t *testing.T) {
	for interval, want := range map[string]string{
		"":         "-1 0 0.5 1 2",
		"(0, 1)":   "0.5",
		"(0, 1]":   "0.5 1",
		"[0, 1)":   "0 0.5",
		"[1, inf)": "1 2",
		"[1, inf]": "1 2 inf",
	} {
		var accepted []string
		for _, text := range strings.Fields("-inf -1 0 0.5 1 2 inf nan") {
			if _, err := parseOne(Spec{Kind: Float, Range: interval}, text); err == nil {
				accepted = append(accepted, text)
			}
		}
		if strings.Join(accepted, " ") != want {
			t.Errorf("%q accepts %v, want %s", interval, accepted, want)
		}
	}
}

func TestErrorsNameTheKeyAndTheProblem(t *testing.T) {
	rules := []string{"min", "one-se"}
	for _, c := range []struct {
		spec          Spec
		text, problem string
	}{
		{Spec{Kind: Int}, " ", "is empty; give a whole number"},
		{Spec{Kind: Float}, "1,5", `"1,5" is not a number`},
		{Spec{Kind: Int, Choices: []string{"auto"}}, "all", "nor one of auto"},
		{Spec{Kind: Int}, "2.5", "not a whole number"},
		{Spec{Kind: Int}, "1e17", "too large"},
		{Spec{Kind: Int}, "9223372036854775808", "too large"},
		{Spec{Kind: Bool}, "yes", "neither true nor false"},
		{Spec{Kind: Text, Choices: rules}, "onese", `did you mean "one-se"?`},
		{Spec{Kind: Texts, Choices: rules}, "min,max", `unknown value "max"`},
		{Spec{Kind: Texts}, "[]", "empty list"},
		{Spec{Kind: Floats, Range: "[0, 1]"}, "0.5,2", "2 is out of range"},
		{Spec{Kind: Floats}, "1:3", "not a usable range"},
		{Spec{Kind: Ints}, "3:1", "not a usable range"},
		{Spec{Kind: Ints}, "1:1e12", "not a usable range"},
		{Spec{Kind: Ints}, "-9223372036854775808:9223372036854775807", "not a usable range"},
		{Spec{Kind: Rows}, "[[1, 2], [3]]", "row 2 has 1 number but row 1 has 2"},
		{Spec{Kind: Rows}, "[[]]", "needs rows of numbers"},
		{Spec{Kind: Table}, "[1]", "needs keys and values"},
		{Spec{Kind: Int, Default: "many"}, "1", "declared default is invalid"},
		{Spec{Kind: Int, Range: "positive"}, "1", "not an interval"},
	} {
		_, err := parseOne(c.spec, c.text)
		keyed, ok := errors.AsType[*Error](err)
		if !ok || keyed.Key != "k" || !strings.Contains(keyed.Problem, c.problem) {
			t.Errorf("%q: got %v, want k: %s", c.text, err, c.problem)
		}
	}
}

func TestAMisspeltKeyIsReportedBeforeTheMissingOne(t *testing.T) {
	specs := []Spec{{Name: "alpha", Required: true, Help: "the level"}}
	for want, given := range map[string]map[string]string{
		"alpha: missing; add it (the level)":       nil,
		`alpa: unknown key; did you mean "alpha"?`: {"alpa": "1"},
	} {
		if _, err := Parse(specs, given); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDefaultsDoNotCountAsChanged(t *testing.T) {
	specs := []Spec{
		{Name: "size", Kind: Int, Default: "5", Choices: []string{"auto"}},
		{Name: "alpha", Default: "0.5"},
		{Name: "refit", Kind: Bool, Default: "true"},
		{Name: "levels", Kind: Floats},
		{Name: "unset"},
	}
	v, err := Parse(specs, map[string]string{"size": "auto", "alpha": ".50", "levels": "2,1"})
	if err != nil {
		t.Fatal(err)
	}
	clear(v.Changed()) // a copy
	if v.String() != "levels=[2,1] size=auto" {
		t.Errorf("changed: %s", v)
	}
	got := fmt.Sprint(v.Int("size"), v.Float("alpha"), v.Bool("refit"), v.Floats("levels"), v.Float("unset"))
	if got != "0 0.5 true [2 1] 0" {
		t.Errorf("values: %s", got)
	}
	if !v.Has("refit") || v.Has("unset") {
		t.Error("Has must tell a default from no value")
	}
}

func TestAnUndeclaredNamePanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	Values{}.Float("alpha")
}
