package cli

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/param"
)

// testMethod is a lasso that a test can damage through the environment, without a change of revision,
// or make panic, or hold back while a file exists.
var testMethod = methods.Method{
	Name: "brittle", Summary: "a method for tests",
	Params: []param.Spec{{Name: "panic_above", Kind: param.Float, Default: "1e9", Help: "panic if the first response is larger"}},
	Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
		if p.Y.Data[0] > params.Float("panic_above") {
			panic("too large")
		}
		for _, err := os.Stat(os.Getenv("BRITTLE_HOLD")); err == nil && ctx.Err() == nil; _, err = os.Stat(os.Getenv("BRITTLE_HOLD")) {
			time.Sleep(10 * time.Millisecond)
		}
		lasso, _ := methods.Lookup("lasso")
		level := map[string]string{"": "0.4", "worse": "2", "better": "0.25"}[os.Getenv("BRITTLE")]
		values, _ := param.Parse(lasso.Params, map[string]string{"lambda": level})
		return lasso.Fit(ctx, p, values)
	},
}

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"simbench": func() {
		methods.Register(testMethod)
		Main()
	}})
}

func TestScripts(t *testing.T) { testscript.Run(t, scriptParams("testdata/script")) }

func scriptParams(folder string) testscript.Params {
	return testscript.Params{
		Dir: folder,
		Setup: func(env *testscript.Env) error {
			env.Setenv("HOME", env.WorkDir)
			env.Setenv("ROOT", testkit.Root)
			return os.WriteFile(filepath.Join(env.WorkDir, "small.toml"), []byte(small), 0o600)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits N ARG... runs simbench and requires that exit status.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				if got := statusOf(ts.Exec("simbench", args[1:]...)); strconv.Itoa(got) != args[0] {
					ts.Fatalf("exit status %d, want %s", got, args[0])
				}
			},
			"subset": func(ts *testscript.TestScript, _ bool, args []string) { // subset PART WHOLE compares lines
				for line := range strings.Lines(ts.ReadFile(args[0])) {
					if !strings.Contains(ts.ReadFile(args[1]), line) {
						ts.Fatalf("%s lacks %q", args[1], line)
					}
				}
			},
			"replace": func(ts *testscript.TestScript, _ bool, args []string) { // replace FROM TO OLD NEW
				text := ts.ReadFile(args[0])
				if !strings.Contains(text, args[2]) {
					ts.Fatalf("%s lacks %q", args[0], args[2])
				}
				ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(strings.Replace(text, args[2], strings.ReplaceAll(args[3], `\n`, "\n"), 1)), 0o600))
			},
		},
	}
}

func statusOf(err error) int {
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

const small = `replicates = 12
metrics = ["mse", "fn", "fp"]

[grid]
p = [20, 50]

[data]
n = 40
p = "$p"
validation = 30
test = 50

[design]
kind = "ar"
rho = 0.5

[coefficients]
values = [3, -1.5, 2]

[noise]
sigma = 1

[[method]]
name = "lasso"
tune = "validation"

[[method]]
name = "fs"
tune = "cv"
folds = 4
`

// simbench runs a command in this process, requires an exit status, and returns the two streams.
func simbench(t *testing.T, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if got := Run(context.Background(), args, &out, &errs); got != status {
		t.Fatalf("%v: exit status %d, want %d\n%s%s", args, got, status, &out, &errs)
	}
	return out.String(), errs.String()
}

// simbenchIn is simbench as a process in a folder, for a test that runs beside others.
func simbenchIn(t *testing.T, folder string, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	cmd := exec.Command("simbench", args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = folder, &out, &errs
	if got := statusOf(cmd.Run()); got != status {
		t.Fatalf("%v: exit status %d, want %d\n%s%s", args, got, status, &out, &errs)
	}
	return out.String(), errs.String()
}

func write(t *testing.T, folder, name, text string) string {
	t.Helper()
	testkit.Must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	return filepath.Join(folder, name)
}

// table parses CSV into one map per row.
func table(t *testing.T, text string) (rows []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	testkit.Must(t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for j, name := range records[0] {
			row[name] = record[j]
		}
		rows = append(rows, row)
	}
	return rows
}

func number(text string) float64 {
	value, _ := strconv.ParseFloat(text, 64)
	return value
}
