// Command benchmarks times simbench beside glmnet and other peers, and prints the ratios.
// Run it from the repository's root, on an idle machine. An argument selects groups, and rows of the first two, by a
// regular expression. `go run ./benchmarks sweep` looks instead for costs that grow too fast.
package main

import (
	"fmt"
	"log"
	"math"
	"os"
	"regexp"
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
	notes  []string
}

func main() {
	s := &session{folder: must(os.MkdirTemp("", "benchmarks")), notes: []string{machine()}}
	defer os.RemoveAll(s.folder)
	if len(os.Args) > 1 && os.Args[1] == "sweep" {
		s.sweep(must(regexp.Compile(strings.Join(os.Args[2:], "|"))))
	} else {
		s.besidePeers(must(regexp.Compile(strings.Join(os.Args[1:], "|"))))
	}
	if len(s.sheet.Rows) == 0 {
		log.Fatal("no work matches; give regular expressions such as lasso, or sweep lasso, or none for all")
	}
	document := tables.Document{Sheets: []tables.Sheet{s.sheet}, Notes: s.notes}
	if err := document.Write(os.Stdout, "markdown"); err != nil {
		log.Fatal(err)
	}
}

func (s *session) besidePeers(wanted *regexp.Regexp) {
	s.sheet = tables.Sheet{Header: []string{"work", "simbench", "peer", "ratio"}, Labels: 1}
	s.notes = append(s.notes, describeR())
	s.shapes(wanted)
	s.competitors(wanted)
	for _, group := range []struct {
		name string
		run  func()
	}{{"gram", s.gram}, {"process", s.processes}, {"scaling", s.scaling}} {
		if wanted.MatchString(group.name) {
			group.run()
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// digits gives three significant ones.
func digits(v float64) string {
	return strconv.FormatFloat(must(strconv.ParseFloat(fmt.Sprintf("%.3g", v), 64)), 'g', -1, 64)
}

// compare records the peer's figure over ours.
func (s *session) compare(work, unit string, ours, peer float64) {
	log.Print(work, ": ", digits(peer/ours))
	s.sheet.Add(work, digits(ours)+unit, digits(peer)+unit, digits(peer/ours))
}

// milliseconds returns the least of several timings, as the peers' scripts do.
func milliseconds(work func()) float64 {
	least := math.Inf(1)
	for range 5 {
		start, calls := time.Now(), 0.0
		for time.Since(start) < 100*time.Millisecond {
			work()
			calls++
		}
		least = min(least, time.Since(start).Seconds()*1000/calls)
	}
	return least
}
