package slurm

import (
	"strings"
	"testing"
)

func TestOptionsAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]string{
		"-A|lab":                 "-A lab",
		"-Alab":                  "-A lab",
		"-A lab":                 "-A lab",
		"--account|lab":          "--account=lab",
		"--exclusive|-C|a&b":     "--exclusive\n#SBATCH -C a&b",
		"--comment=two words":    `--comment="two words"`,
		"--export=ALL,X=1|-q|hi": "--export=ALL,X=1\n#SBATCH -q hi",
	} {
		script, err := Array{Shards: 9, Tasks: []int{1, 2, 3, 7}, Options: strings.Split(typed, "|")}.Script()
		if err != nil || !strings.Contains(script, "\n#SBATCH "+want+"\n") || !strings.Contains(script, "=1-3,7\n") {
			t.Errorf("%s: %v\n%s", typed, err, script)
		}
	}
}

func TestOptionsThatWouldBreakTheScriptAreRefused(t *testing.T) {
	for _, typed := range []string{"lab", "-A|lab|more", "--array=1-2", "--comment=a\nrm x", `--comment=a"b`} {
		if script, err := (Array{Options: strings.Split(typed, "|")}).Script(); err == nil {
			t.Errorf("%q gives\n%s", typed, script)
		}
	}
}
