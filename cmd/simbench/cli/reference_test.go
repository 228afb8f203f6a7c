package cli

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"simbench/internal/testkit"
	"simbench/results"
)

// numbers is a JSON number or array of them.
type numbers []float64

func (n *numbers) UnmarshalJSON(text []byte) error {
	return json.Unmarshal([]byte("["+strings.Trim(string(text), "[]")+"]"), (*[]float64)(n))
}

type names []string

func (n *names) UnmarshalJSON(text []byte) error {
	return json.Unmarshal([]byte("["+strings.Trim(string(text), "[]")+"]"), (*[]string)(n))
}

type answer struct {
	Selected, Order names
	Coefficients    map[string]numbers
	Intercept       numbers
	PValues         numbers `json:"p_values"`
}

func TestReferenceCases(t *testing.T) {
	count := 0
	for _, study := range append(results.Studies(), "competitors") {
		var cases []struct {
			Name, Data, Method string
			Response           names
			Params             map[string]json.RawMessage
			Tolerance          float64
			Expect             answer
		}
		content, err := os.ReadFile(testkit.Reference(study, "cases.json"))
		testkit.Must(t, err)
		testkit.Must(t, json.Unmarshal(content, &cases))
		for _, c := range cases {
			count++
			t.Run(study+"/"+c.Name, func(t *testing.T) {
				args := []string{"fit", testkit.Reference(study, c.Data), "--format", "json", "--method", c.Method, "--response", strings.Join(c.Response, ",")}
				for key, value := range c.Params {
					args = append(args, "--set", key+"="+strings.Trim(string(value), `"`))
				}
				var got answer
				output, _ := simbench(t, 0, args...)
				testkit.Must(t, json.Unmarshal([]byte(output), &got))
				selected := slices.Sorted(slices.Values(got.Selected))
				if c.Expect.Selected != nil && !slices.Equal(selected, slices.Sorted(slices.Values(c.Expect.Selected))) ||
					c.Expect.Order != nil && !slices.Equal(got.Order, c.Expect.Order) {
					t.Fatalf("selected %v in the order %v", got.Selected, got.Order)
				}
				near := func(what string, got, want numbers) {
					if want != nil && len(got) != len(want) {
						t.Fatalf("%s is %v, want %v", what, got, want)
					}
					for i := range want {
						testkit.Near(t, what, got[i], want[i], c.Tolerance)
					}
				}
				near("intercept", got.Intercept, c.Expect.Intercept)
				near("p-values", got.PValues, c.Expect.PValues)
				for name, want := range c.Expect.Coefficients {
					near(name, got.Coefficients[name], want)
				}
			})
		}
	}
	if count != 130 {
		t.Errorf("ran %d cases, want 130", count)
	}
}
