package main

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"simbench/benchmarks/internal/peak"
	"simbench/internal/numeric/kernel"
	"simbench/matrix"
	"simbench/methods"
)

// peerText returns what a command prints. It runs on one thread, and lets OpenBLAS choose its own kernel.
func peerText(words ...string) string {
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	cmd.Env = append(cmd.Env, "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1")
	cmd.Stderr = os.Stderr
	return strings.TrimSpace(string(must(cmd.Output())))
}

// peer returns the numbers that a command prints.
func peer(words ...string) (numbers []float64) {
	for field := range strings.FieldsSeq(peerText(words...)) {
		numbers = append(numbers, must(strconv.ParseFloat(field, 64)))
	}
	return numbers
}

// inR returns the numbers that a task of peers.R prints, its seconds first.
func (s *session) inR(task string, data methods.Data) []float64 {
	path := filepath.Join(s.folder, "data")
	content := must(binary.Append(nil, binary.LittleEndian, slices.Concat(data.X.Data, data.Y.Data)))
	if err := os.WriteFile(path, content, 0o600); err != nil {
		log.Fatal(err)
	}
	return peer("Rscript", "benchmarks/peers.R", task, path, fmt.Sprint(data.X.Rows), fmt.Sprint(data.X.Cols))
}

func python() string { return cmp.Or(os.Getenv("PYTHON"), "python3") }

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	fields := regexp.MustCompile(`(?s)cpu family\s*: (\d+)\nmodel\s*: (\d+)\nmodel name\s*: (.*?)\n`)
	found := fields.FindSubmatch(info)
	if found != nil {
		return fmt.Sprintf("%s (family %s, model %s)", found[3], found[1], found[2])
	}
	if name, err := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output(); err == nil {
		return strings.TrimSpace(string(name))
	}
	return "an unnamed " + runtime.GOARCH + " processor"
}

// machine says what the figures were taken on.
func machine() string {
	return fmt.Sprintf("Measured on %s, with %s and the %s kernels.", processor(), runtime.Version(), kernel.Active())
}

// describeR names R, glmnet and the BLAS behind them.
func describeR() string {
	versions, library, _ := strings.Cut(peerText("Rscript", "benchmarks/peers.R", "describe"), "\n")
	return fmt.Sprintf("The peers ran in %s, on %s.", versions, peerText(python(), "benchmarks/blas.py", library))
}

func (s *session) gram() {
	x, gram := work{n: 100, p: 5000, row: "gram"}.draw().X, matrix.New(5000, 5000)
	elapsed := milliseconds(func() { kernel.LowerGram(gram, x) })
	const operations = 100 * 5000 * 5001
	rate := peak.Flops()
	if rate > 0 {
		s.compare("Gram triangle, 100 x 5000, against the processor's peak", " ms", elapsed, 1000*operations/rate)
	}
	library, seconds, _ := strings.Cut(peerText(python(), "benchmarks/blas.py"), "\n")
	if !strings.HasPrefix(library, "OpenBLAS") {
		s.notes = append(s.notes, "The Gram triangle is not compared with scipy, which runs on "+library+".")
		return
	}
	s.compare("Gram triangle, against "+library, " ms", elapsed, 1000*must(strconv.ParseFloat(seconds, 64)))
}
