package main

import (
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"
)

func (s *session) binary() string {
	path := filepath.Join(s.folder, "simbench")
	if _, err := os.Stat(path); err != nil {
		must(exec.Command("go", "build", "-o", path, "./cmd/simbench").Output())
	}
	return path
}

// runs starts simbench with an empty store, and returns the least seconds of three tries.
func (s *session) runs(args ...string) float64 {
	binary, least := s.binary(), math.Inf(1)
	for range 3 {
		start := time.Now()
		must(s.run(binary, args).Output())
		least = min(least, time.Since(start).Seconds())
	}
	return least
}

func (s *session) run(binary string, args []string) *exec.Cmd {
	return exec.Command(binary, append([]string{"run", "--out", must(os.MkdirTemp(s.folder, "run"))}, args...)...)
}

func (s *session) processes() {
	lasso := []string{"pairwise/table1", "--where", "p=5000", "--methods", "LASSO", "--workers"}
	start := time.Now()
	peer("Rscript", "benchmarks/peers.R", "study", "100")
	inR := time.Since(start).Seconds()
	s.binary()
	if err := os.Setenv("GOMAXPROCS", "1"); err != nil { // so that the collector gets no second core
		log.Fatal(err)
	}
	whole := s.runs(append(lasso, "1")...)
	s.compare("whole process on one core: the lasso row of pairwise/table1 at p = 5000, against R", " s", whole, inR)
	one := s.runs(append(lasso, "1", "--reps", "400")...)
	os.Unsetenv("GOMAXPROCS")
	two := s.runs(append(lasso, "2", "--reps", "400")...)
	s.compare("two workers, against one", " s", two, one)
}

const scalingScenario = `grid.p = [200, 5000, 50000]
data = { n = 100, p = "$p", validation = 100, test = 400 }
coefficients = { values = [2], repeat = 10 }
noise.sigma = 2
method = [{ name = "lasso", tune = "validation" }, { name = "fr" }, { name = "lars", tune = "validation" }]
`

var highWater = regexp.MustCompile(`VmHWM:\s*(\d+)`)

// megabytes returns a run's peak resident memory, as Linux reports it.
func (s *session) megabytes(args ...string) (peak float64) {
	cmd := s.run(s.binary(), args)
	if err := cmd.Start(); err != nil {
		log.Fatal(err)
	}
	for {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
		found := highWater.FindSubmatch(status)
		if found == nil {
			return must(peak, cmd.Wait())
		}
		peak = must(strconv.ParseFloat(string(found[1]), 64)) / 1024
		time.Sleep(time.Millisecond)
	}
}

func (s *session) scaling() {
	path := filepath.Join(s.folder, "scaling.toml")
	if err := os.WriteFile(path, []byte(scalingScenario), 0o600); err != nil {
		log.Fatal(err)
	}
	args := func(method string, p, replicates int) []string {
		return []string{
			path, "--workers", "1", "--methods", method, "--where", fmt.Sprint("p=", p), "--reps", fmt.Sprint(replicates),
		}
	}
	seconds := func(method string, p, replicates int) float64 { return s.runs(args(method, p, replicates)...) }
	memory := func(method string, p, replicates int) float64 { return s.megabytes(args(method, p, replicates)...) }
	for _, method := range []string{"lasso", "fr", "lars"} {
		s.compare(method+" at p = 50,000, against 12 times p = 5,000", " s",
			seconds(method, 50000, 20), 12*seconds(method, 5000, 20))
	}
	s.compare("memory at p = 50,000, against 10 times p = 5,000", " MB",
		memory("*", 50000, 10), 10*memory("*", 5000, 10))
	s.compare("10,000 replicates, against 12 times 1,000", " s",
		seconds("fr", 200, 10000), 12*seconds("fr", 200, 1000))
	s.compare("memory for 10,000 replicates, against 1,000", " MB",
		memory("fr", 200, 10000), memory("fr", 200, 1000))
	s.compare("memory of pairwise/table1 on two workers, against its budget", " MB",
		s.megabytes("pairwise/table1", "--workers", "2"), 300)
	s.compare("memory of rlasso/table2 on one worker, against its budget", " MB",
		s.megabytes("rlasso/table2", "--workers", "1", "--reps", "5"), 150)
}
