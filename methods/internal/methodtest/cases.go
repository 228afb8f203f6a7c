package methodtest

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/param"
)

// Case is a reference case for a Gaussian response, ready to be fitted.
type Case struct {
	Name, Method, Row string
	Problem           *methods.Problem
}

// Cases returns the reference cases of some of the competitors.
func Cases(t testing.TB, names ...string) (cases []Case) {
	t.Helper()
	var all []struct {
		Name, Data, Method string
		Params             map[string]json.RawMessage
	}
	content, err := os.ReadFile(testkit.Reference("competitors", "cases.json"))
	testkit.Must(t, err)
	testkit.Must(t, json.Unmarshal(content, &all))
	for _, c := range all {
		if !slices.Contains(names, c.Method) {
			continue
		}
		row := c.Method
		for key, value := range c.Params {
			row += " " + key + "=" + strings.Trim(string(value), `"`)
		}
		cases = append(cases, Case{c.Name, c.Method, row, Reference(t, "competitors", c.Data, false)})
	}
	if len(cases) < len(names) {
		t.Fatalf("there are only %d cases of %v", len(cases), names)
	}
	return cases
}

// Params returns the values of the method's own parameters.
func (c Case) Params(t testing.TB) param.Values {
	t.Helper()
	_, params := parsed(t, c.Row)
	return params
}
