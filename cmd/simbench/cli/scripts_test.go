//go:build linux

package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/methods/conformance"
)

func needR(t *testing.T) {
	testkit.Need(t, "R with glmnet", "Rscript", "-e", "stopifnot(nzchar(system.file(package = 'glmnet')))")
}

// scripted writes the small scenario, in one cell, with a script as a third method.
func scripted(t *testing.T, file, source, keys string) []string {
	folder, name := t.TempDir(), "r"
	if strings.HasSuffix(file, ".py") {
		name, keys = "python", keys+fmt.Sprintf("\ninterpreter = %q", testkit.Python(t, "numpy"))
	} else {
		needR(t)
	}
	write(t, folder, file, source)
	path := write(t, folder, "s.toml", fmt.Sprintf("%s\n[[method]]\nname = %q\nlabel = \"mine\"\nscript = %q\n%s\n", small, name, file, keys))
	return []string{"run", path, "--where", "p=20", "--reps", "2", "--format", "csv", "--out", filepath.Join(folder, "out"), "--allow-scripts"}
}

func TestExamplesScoreLikeTheBuiltInMethods(t *testing.T) {
	t.Parallel()
	needR(t)
	testkit.Python(t, "sklearn")
	folder := t.TempDir()
	peers := write(t, folder, "peers.toml", "[[method]]\nname = \"fs\"\nmax_steps = 20\ntune = \"validation\"\n")
	for _, pair := range [][3]string{{"glmnet/glmnet.toml", "glmnet", "LASSO"}, {"sklearn/omp.toml", "OMP", "fs"}} {
		output, _ := simbench(t, 0, "reproduce", "pairwise/table1", "--where", "p=1000", "--reps", "6", "--format", "csv", "--out", folder+"/out", "--allow-scripts",
			"--with", filepath.Join(testkit.Root, "examples", pair[0]), "--with", peers, "--methods", pair[1]+","+pair[2], "--versus", pair[2])
		compared := 0
		for _, row := range table(t, output) {
			if row["method"] == pair[1] && row["difference"] != "" {
				compared++
				testkit.Near(t, pair[1]+" "+row["metric"], number(row["difference"]), 0, 2e-3)
			}
		}
		if compared != 4 {
			t.Errorf("compared %d metrics:\n%s", compared, output)
		}
	}
}

func TestScriptsGetTheirParametersAndSeedsAndMayPrint(t *testing.T) {
	t.Parallel()
	const keys = `params = { text = "a\"b'); stop(\\ é", list = [1, 2.5], yes = true }`
	for file, source := range map[string]string{
		"m.R": `fit <- function(x, y, params) {
  stopifnot(params$text == "a\"b'); stop(\\ \u00e9", identical(params$list, c(1, 2.5)), params$yes, Sys.getenv("OPENBLAS_NUM_THREADS") == "1")
  cat("done\nerror", strrep("x", 1e5)); message("ready"); list(selected = c(1:3, sample(4:20, 3))) }`,
		"m.py": `import os, sys, numpy as np
def fit(x, y, params):
    assert params == {"text": "a\"b'); stop(\\ \u00e9", "list": [1, 2.5], "yes": True} and sys.stdin.read() == ""
    os.write(1, b"done\nerror" + b"\xff" * 100000)
    return {"selected": [0, 1, 2, *np.random.choice(range(3, 20), 3, replace=False)]}`,
	} {
		args := scripted(t, file, source, keys)
		first, _ := simbench(t, 0, append(args, "--workers", "1")...)
		if again, _ := simbench(t, 0, append(args, "--workers", "2", "--fresh")...); again != first || !strings.Contains(first, "mine,fn,0,0") || !strings.Contains(first, "mine,fp,3,0") {
			t.Errorf("%s gives\n%s\nand\n%s", file, first, again)
		}
		write(t, filepath.Dir(args[1]), file, source+"\n# an edit\n")
		if _, message := simbench(t, 0, args...); !strings.Contains(message, "computed 2 fits") {
			t.Errorf("an edit must rerun that method alone: %s", message)
		}
		if manifest, _ := os.ReadFile(filepath.Join(args[9], "manifest.json")); !strings.Contains(string(manifest), `"mine": "R `) && !strings.Contains(string(manifest), `"mine": "Python `) {
			t.Error("the interpreter's version is not recorded")
		}
	}
}

func TestAFailingScriptFailsItsFitsOnly(t *testing.T) {
	t.Parallel()
	for _, c := range [][3]string{
		{"m.R", `stop("no luck")`, "no luck"}, {"m.R", `list(beta = 1:3)`, "wrong shape"}, {"m.R", `list(beta = rep(NA_real_, 20))`, "NaN"},
		{"m.R", `quit(status = 7)`, "exit status 7"}, {"m.R", `42`, "must return list"},
		{"m.py", `1 / 0`, "ZeroDivisionError: division by zero (m.py, line 2)"}, {"m.py", `time.sleep(600)`, "timed out"},
		{"m.py", `os.kill(os.getpid(), 9)`, "killed"}, {"m.py", `{"selected": [20]}`, "does not exist"},
	} {
		source, keys := "fit <- function(x, y, params) "+c[1], ""
		if c[0] == "m.py" {
			source = "import os, time\ndef fit(x, y, params): return " + c[1]
		}
		if c[2] == "timed out" {
			keys = `timeout = "200ms"`
		}
		output, message := simbench(t, 3, scripted(t, c[0], source, keys)...)
		if !strings.Contains(message, c[2]) || !strings.Contains(message, "simbench replay") || !strings.Contains(output, "mine,fp,,,0,2") || strings.Count(output, ",2,0\n") != 6 {
			t.Errorf("%s:\n%s%s", c[1], output, message)
		}
	}
}

func TestMissingPiecesAreReportedBeforeTheRun(t *testing.T) {
	t.Parallel()
	for _, c := range [][4]string{
		{"m.R", "fit <- function(x, y, params) absentpkg::fit(x[, 1])", "", "package absentpkg is missing"},
		{"m.R", "fit <- function(x, y, params) 1", `interpreter = "no-such-R"`, "cannot start no-such-R"},
		{"m.py", "def fit(x, y, params):\n    import absentpkg", "", "package absentpkg is missing"},
		{"m.py", "x = 1", "", "must define fit"},
	} {
		args := scripted(t, c[0], c[1], c[2])
		if _, message := simbench(t, 2, args...); !strings.Contains(message, c[3]) || recordsIn(args[9]) > 0 {
			t.Error(message)
		}
	}
}

func TestNoProcessOutlivesAnInterruptedRun(t *testing.T) {
	args := scripted(t, "m.py", `import os, subprocess, time
def fit(x, y, params):
    child = subprocess.Popen(["sleep", "600"])
    open("pids.tmp", "w").write(f"{os.getpid()} {child.pid}")
    os.rename("pids.tmp", "pids")
    time.sleep(600)`, "")
	cmd, _ := start(t, append(args, "--workers", "1")...)
	var pids []byte
	eventually(t, "the script runs", func() bool { pids, _ = os.ReadFile(filepath.Join(filepath.Dir(args[1]), "pids")); return len(pids) > 0 })
	testkit.Must(t, cmd.Process.Signal(syscall.SIGINT))
	if status := statusOf(cmd.Wait()); status != 130 {
		t.Errorf("exit status %d", status)
	}
	for pid := range strings.FieldsSeq(string(pids)) {
		eventually(t, "process "+pid+" is gone", func() bool {
			state, err := os.ReadFile("/proc/" + pid + "/stat")
			return err != nil || strings.Contains(string(state), ") Z ")
		})
	}
}

// The command is the one that docs/protocol.md shows.
func TestExternalMethodsConform(t *testing.T) {
	t.Parallel()
	folder, python := t.TempDir(), testkit.Python(t, "numpy")
	needR(t)
	for name, params := range map[string]map[string]string{
		"command": {"command": python + "," + write(t, folder, "c.py", codeBlock(t, "docs/protocol.md", "python"))},
		"python":  {"interpreter": python, "script": write(t, folder, "m.py", `def fit(x, y, params): return {"selected": range(min(2, x.shape[1]))}`)},
		"r":       {"script": write(t, folder, "m.R", `fit <- function(x, y, params) list(selected = 1)`)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			method, _ := methods.Lookup(name)
			conformance.Run(t, method, params)
		})
	}
}
