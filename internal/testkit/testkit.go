// Package testkit holds what the tests of several packages share.
package testkit

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"simbench/internal/files/tabular"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/system/limits"
	"simbench/matrix"
)

// InCI reports whether the tests must have all that they need.
func InCI() bool { return os.Getenv("CI") != "" }

// Missing skips a test that lacks something on a user's machine, and fails it in CI.
func Missing(t testing.TB, what string) {
	t.Helper()
	if InCI() {
		t.Fatalf("CI lacks %s", what)
	}
	t.Skipf("needs %s", what)
}

// Need requires a command to succeed.
func Need(t testing.TB, what string, command ...string) {
	t.Helper()
	if exec.Command(command[0], command[1:]...).Run() != nil {
		Missing(t, what)
	}
}

// Python returns an interpreter that has the given modules.
func Python(t testing.TB, modules string) string {
	t.Helper()
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		if path := filepath.Join(folder, "python3"); exec.Command(path, "-c", "import "+modules).Run() == nil {
			return path
		}
	}
	Missing(t, "Python with "+modules)
	return ""
}

// Root is the repository's folder.
var Root = func() string {
	if _, file, _, _ := runtime.Caller(0); filepath.IsAbs(file) {
		return filepath.Join(filepath.Dir(file), "..", "..")
	}
	return ""
}()

// Reference returns the path of a file of reference cases.
func Reference(study, file string) string {
	return filepath.Join(Root, "testdata", "reference", study, file)
}

// Must fails the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Blocks decodes a study's intermediate reference values.
func Blocks[T any](t testing.TB, study string, into *T) {
	t.Helper()
	content, err := os.ReadFile(Reference(study, "blocks.json"))
	Must(t, err)
	Must(t, json.Unmarshal(content, into))
}

// Set is a raw training set.
type Set struct {
	X, Y   matrix.Dense
	Stream random.Address
}

// ReferenceData reads a reference data set, whose response, if it has one, is y. Column j is named x(j+1).
func ReferenceData(t testing.TB, study, file string) Set {
	t.Helper()
	table, err := tabular.Read(Reference(study, file), tabular.Options{}, limits.Default())
	Must(t, err)
	columns := linalg.Every(len(table.Names))
	y := linalg.Gather(table.Values, columns[:1])
	if table.Names[0] == "y" {
		columns = columns[1:]
	}
	return Set{X: linalg.Gather(table.Values, columns), Y: y}
}

// Data draws columns with a common correlation, and a response that depends on the first three.
func Data(seed uint64, n, p int, rho float64) Set {
	at := random.Root(seed)
	x, y, common := matrix.New(n, p), matrix.New(n, 1), make([]float64, n)
	at.Named("x").Normals(x.Data)
	at.Named("y").Normals(y.Data)
	at.Named("common").Normals(common)
	for j := range p {
		kernel.Axpy(math.Sqrt(rho/(1-rho)), common, x.Col(j))
	}
	kernel.MulAdd(y.Data, x, []float64{2, -1.5, 1}[:min(p, 3)])
	return Set{X: x, Y: y, Stream: at}
}

// Near requires |got - want| <= tolerance max(1, |want|).
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
		t.Errorf("%s = %.10g, want %.10g", what, got, want)
	}
}
