package scenarios

import (
	"os"
	"strings"
	"testing"

	"simbench/internal/testkit"
)

const guarded = `gate.tolerance.fp = 2
[[method]]
name = "fs"
[[bound]]
method = "fs"
metric = "fp"
max = 1
`

// loadBeside loads a scenario in a folder that has one more file, more.toml.
func loadBeside(t *testing.T, text, more string, options Options) (*Scenario, error) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.WriteFile("more.toml", []byte(more), 0o600))
	return Parse("s.toml", text, options)
}

func TestRulesOfIncludedAndJoinedFilesHold(t *testing.T) {
	included, err := loadBeside(t, "include = ['more.toml']\n"+plain, guarded, Options{})
	testkit.Must(t, err)
	joined, err := Parse("s.toml", plain, Options{With: []string{"more.toml"}})
	testkit.Must(t, err)
	testkit.Must(t, os.Remove("more.toml"))
	for name, s := range map[string]*Scenario{"included": included, "joined": joined, "shown": parse(t, included.Text)} {
		if len(s.Gate.Bounds) != 1 || s.Gate.Tolerances["fp"] != 2 || len(s.Cells[0].Rows) != 2 {
			t.Errorf("%s: %+v, with the rows %s", name, s.Gate, selected(s))
		}
	}
}

func TestWhatAnIncludedFileCannotGiveIsRefused(t *testing.T) {
	_, err := loadBeside(t, "include = ['more.toml']\n"+plain, "\nreplicates = 3\n"+guarded, Options{})
	if err == nil || !strings.HasPrefix(err.Error(), "more.toml:2:") {
		t.Errorf("got %v", err)
	}
}

func TestAJoinedRuleThatCannotHoldIsKeptAsARefusal(t *testing.T) {
	s, err := loadBeside(t, plain, guarded+"where = 'p=7'\n", Options{With: []string{"more.toml"}})
	testkit.Must(t, err)
	if !strings.HasPrefix(s.Gate.Refusal, "more.toml:8:") {
		t.Errorf("the refusal is %q", s.Gate.Refusal)
	}
}

func TestSweptRowsAreCountedBeforeTheyAreMade(t *testing.T) {
	text := "grid.k = { from = 1, to = 5000 }\n" + plain + "sweep.folds = { from = 2, to = 900 }\n"
	if _, err := Parse("s.toml", text, Options{}); err == nil || !strings.Contains(err.Error(), "4495000 rows") {
		t.Errorf("got %v", err)
	}
}
