package setting

import (
	"slices"
	"testing"
)

func TestHeadings(t *testing.T) {
	s := Parse("example=1;p=1000;sigma=2;note=a=b")
	for want, names := range map[string]Names{
		"example = 1, p = 1000, σ = 2, note = a=b": nil,
		"Blocks, p = 1000, noise = 2, note = a=b":  {"example=1": "Blocks", "example=2": "Chain", "sigma": "noise"},
	} {
		if got := names.Heading(s); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := s.Without("example", "note").String(); got != "p=1000;sigma=2" || Parse("") != nil {
		t.Errorf("without two keys it is %q", got)
	}
}

func TestOnlyCanonicalSpellingsAreNumbers(t *testing.T) {
	for value, want := range map[string]bool{
		"7": true, "-0.5": true, "1e-07": true, "10000000": true, "007": false, "1.10": false, "1e3": false, "nan": false, "": false,
	} {
		if _, got := Number(value); got != want {
			t.Errorf("Number(%q) reports %v", value, got)
		}
	}
}

func TestConditionsTakeAnyValueOfEveryKey(t *testing.T) {
	conditions, _ := ParseConditions([]string{"p=1e3", "p=50;rho=0.50"})
	for setting, want := range map[string]bool{
		"p=1000;rho=0.5": true, "rho=0.5;p=50;n=1": true, "p=100;rho=0.5": false, "p=50": false,
	} {
		if conditions.Admit(setting) != want {
			t.Errorf("%s: want %v", setting, want)
		}
	}
}

func TestLabelsKeepTheirOwnCommas(t *testing.T) {
	got := SplitLabels([]string{"a,b", "f(1,2), g*"}, []string{"a,b"})
	if !slices.Equal(got, []string{"a,b", "f(1,2)", "g*"}) {
		t.Errorf("got %q", got)
	}
}

func TestMatchGoesOnPastAPatternThatFitsNothing(t *testing.T) {
	named, unmatched := Match([]string{"ridge", "lasso*", "x*"}, []string{"lasso", "lasso-1se", "scad"})
	if len(named) != 2 || !named["lasso"] || !named["lasso-1se"] || !slices.Equal(unmatched, []string{"ridge", "x*"}) {
		t.Errorf("got %v and %q", named, unmatched)
	}
}
