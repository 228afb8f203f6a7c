// Command benchmarks times simbench beside glmnet and OpenBLAS, and prints each ratio with its target.
// Run it from the repository's root, on an idle machine; an argument selects groups by a regular expression.
package main

import (
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"simbench/internal/text/tables"
	_ "simbench/methods/builtin"
)

// session holds the scratch folder and the rows measured so far.
type session struct {
	folder string
	sheet  tables.Sheet
}

func main() {
	folder := must(os.MkdirTemp("", "benchmarks"))
	defer os.RemoveAll(folder)
	header := []string{"work", "simbench", "peer", "ratio", "target", "met"}
	s := &session{folder, tables.Sheet{Header: header, Labels: 1}}
	wanted := regexp.MustCompile(strings.Join(os.Args[1:], "|"))
	groups := []struct {
		name string
		run  func()
	}{
		{"paths", s.paths}, {"cv", s.crossValidation}, {"logistic", s.logistic}, {"gram", s.gram},
		{"process", s.processes}, {"scaling", s.scaling}, {"competitors", s.competitors},
	}
	for _, group := range groups {
		if wanted.MatchString(group.name) {
			log.Print(group.name)
			group.run()
		}
	}
	if err := (tables.Document{Sheets: []tables.Sheet{s.sheet}}).Write(os.Stdout, "markdown"); err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// atLeast records peer/ours against the ratio that it should reach.
func (s *session) atLeast(work, unit string, ours, peer, target float64) {
	met := "yes"
	if peer/ours < target {
		met = "no"
	}
	digits := func(v float64) string {
		return strconv.FormatFloat(must(strconv.ParseFloat(fmt.Sprintf("%.3g", v), 64)), 'g', -1, 64)
	}
	s.sheet.Add(work, digits(ours)+unit, digits(peer)+unit, digits(peer/ours), digits(target), met)
}

// milliseconds returns the least of several timings, as the peers' scripts do.
func milliseconds(work func()) float64 {
	least := math.Inf(1)
	for range 3 {
		start, calls := time.Now(), 0.0
		for time.Since(start) < 100*time.Millisecond {
			work()
			calls++
		}
		least = min(least, time.Since(start).Seconds()*1000/calls)
	}
	return least
}

// peerCommand runs on one thread, and lets OpenBLAS choose its own kernel.
func peerCommand(words ...string) *exec.Cmd {
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	cmd.Env = append(cmd.Env, "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1")
	cmd.Stderr = os.Stderr
	return cmd
}

// peer returns the numbers that a command prints.
func peer(words ...string) (numbers []float64) {
	for field := range strings.FieldsSeq(string(must(peerCommand(words...).Output()))) {
		numbers = append(numbers, must(strconv.ParseFloat(field, 64)))
	}
	return numbers
}
