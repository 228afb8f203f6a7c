package cli

import (
	"slices"
	"strings"
	"testing"

	"simbench/internal/numeric/kernel"
	"simbench/internal/testkit"
)

// The ci scenario has every method and design, and the methods of a cell share work.
func TestNumbersDependOnNothingButTheScenario(t *testing.T) {
	run := func(args ...string) []string {
		output, _ := simbench(t, 0, slices.Concat([]string{"run", "--reps", "2", "--format", "csv", "--out", t.TempDir()}, args)...)
		return slices.Sorted(strings.Lines(output))
	}
	whole := run("ci", "--workers", "1")
	if !slices.Equal(run("ci", "--workers", "8"), whole) {
		t.Error("the number of workers changed the table")
	}
	text, _ := simbench(t, 0, "show", "ci")
	blocks := strings.Split(text, "[[method]]")
	slices.Reverse(blocks[1:])
	if !slices.Equal(run(write(t, t.TempDir(), "reversed.toml", strings.Join(blocks, "[[method]]"))), whole) {
		t.Error("the order of the methods changed the table")
	}
	for _, label := range []string{"spac-alasso", "alasso", "rlasso-clime", "scout", "fs"} {
		for _, line := range run("ci", "--methods", label) {
			if !slices.Contains(whole, line) {
				t.Errorf("alone, %s gives %s", label, line)
			}
		}
	}
	defer func(form string) { testkit.Must(t, kernel.Use(form)) }(kernel.Active())
	for _, form := range kernel.Available() {
		testkit.Must(t, kernel.Use(form))
		if !slices.Equal(run("ci"), whole) {
			t.Errorf("the %s kernels changed the table", form)
		}
	}
}
