package cli

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"simbench/internal/testkit"
)

var monteCarloReplicates = flag.String("montecarlo", "60", "replicates for the Monte Carlo references")

func TestMonteCarloReferences(t *testing.T) {
	t.Parallel()
	var blocks struct {
		Studies map[string]json.RawMessage `json:"monte_carlo"`
	}
	testkit.Blocks(t, "competitors", &blocks)
	for _, name := range []string{"knockoff_tall", "knockoff_wide", "stability"} {
		var study struct {
			Scenario []string
			Rows     []struct {
				Method   string
				Params   map[string]json.RawMessage
				Mean, SE map[string]float64
			}
		}
		testkit.Must(t, json.Unmarshal(blocks.Studies[name], &study))
		text := strings.Join(study.Scenario, "\n")
		for k, row := range study.Rows {
			text += fmt.Sprintf("\n[[method]]\nname = %q\nlabel = \"%d\"", row.Method, k)
			for key, value := range row.Params {
				text += fmt.Sprintf("\n%s = %s", key, value)
			}
		}
		folder := t.TempDir()
		output, _ := simbench(t, 0, "run", write(t, folder, "s.toml", text), "--reps", *monteCarloReplicates,
			"--format", "csv", "--out", t.TempDir())
		got := table(t, output)
		for _, cell := range got {
			want, metric := study.Rows[int(number(cell["method"]))], cell["metric"]
			gap := (number(cell["mean"]) - want.Mean[metric]) / math.Hypot(number(cell["se"]), want.SE[metric])
			if !(math.Abs(gap) <= 3) {
				t.Errorf("%s, %s %s: %s is %s, and %g in the reference", name, want.Method, want.Params, metric, cell["mean"], want.Mean[metric])
			}
		}
		if len(got) != 4*len(study.Rows) {
			t.Errorf("%s has %d cells", name, len(got))
		}
	}
}
