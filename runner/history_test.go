//go:build unix

package runner

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"simbench/internal/system/build"
	"simbench/internal/testkit"
	"simbench/results"
	"simbench/scenarios"
)

var (
	histories   = flag.Int("histories", 40, "number of histories to hold the store to")
	historySeed = flag.Uint64("history-seed", 1, "seed of those histories")
)

// After any history of commands, a table holds what a fresh run of the current scenario would give, or says what is
// missing. No command shrinks the table, and none loses a fit that could stand.
func TestHistories(t *testing.T) {
	const steps = 12
	defer func(id func() string) { build.ID = id }(build.ID)
	for number := range *histories {
		t.Run(fmt.Sprint(number), func(t *testing.T) {
			t.Chdir(t.TempDir())
			h := newHistory(t, rand.New(rand.NewPCG(*historySeed, uint64(number))))
			for range steps {
				oneOf(h.world, h.edit, h.edit, h.rebuild, h.changeHealth, h.changeMachine, func() {}, func() {})()
				oneOf(h.world, h.runOnce, h.runOnce, h.runOnce, h.runShards, h.submit, h.merge)()
			}
		})
	}
}

const (
	tableFolder    = "out"
	mostReplicates = 6
)

type rowID struct{ setting, label string }

// history is a world with a model of what its folder of results owes.
type history struct {
	*world
	asked  map[rowID]int          // the replicates that the table must show, done or not
	stored map[rowID]map[int]bool // the replicates that it must show as done
	// settled says that a command has brought the whole table up to date, and that nothing has changed since.
	settled bool
	parts   int // folders made for merging

	fresh      *results.Run // the last that freshRun computed
	freshState string
}

func newHistory(t *testing.T, random *rand.Rand) *history {
	h := &history{
		world: &world{t: t, random: random, scripted: random.IntN(3) == 0, position: map[knob]int{}},
		asked: map[rowID]int{}, stored: map[rowID]map[int]bool{},
	}
	buildOffset.Store(0)
	machineOffset.Store(0)
	unwell.Store(false)
	build.ID = func() string { return "first" }
	h.save()
	return h
}

// forget excuses the folder the fits of some labels.
func (h *history) forget(labels string) {
	maps.DeleteFunc(h.stored, func(id rowID, _ map[int]bool) bool { return strings.Contains(labels, id.label) })
}

func (h *history) edit() {
	k := oneOf(h.world, slices.Sorted(maps.Keys(knobs))...)
	h.log("edit %s", k)
	h.position[k] ^= 1
	h.save()
	h.forget(knobs[k])
	maps.DeleteFunc(h.asked, func(id rowID, _ int) bool { return strings.Contains(knobs[k], id.label) })
	if k == "metrics" {
		clear(h.stored)
	}
	// Nothing has run since, so the table must say that it is out of date.
	if h.settled {
		table := h.open(tableFolder)
		h.requireCurrent(table, func(rowID) bool { return !says(table, "edited since") })
	}
	h.settled = false
}

// rebuild changes to a new build or back to an old one. An odd one gives other answers.
func (h *history) rebuild() {
	number := h.random.Int64N(4)
	h.log("use build %d", number)
	build.ID = func() string { return fmt.Sprint("build", number) }
	if previous := buildOffset.Swap(number % 2); previous != number%2 {
		h.forget("exposed")
	}
	h.settled = false
}

func (h *history) changeHealth() {
	unwell.Store(!unwell.Load())
	h.log("unwell: %t", unwell.Load())
}

// changeMachine changes an answer in a way that only --fresh can mend.
func (h *history) changeMachine() {
	h.log("change the machine")
	machineOffset.Store(1 - machineOffset.Load())
	c := h.drawCommand()
	c.Selection, c.Fresh = scenarios.Selection{}, true
	h.forget("exposed")
	oneOf(h.world, h.run, h.shards, h.submitCommand)(c)
}

// command is the flags of one run.
type command struct {
	Options
	scenarios.Selection
	with      []string
	stopAfter int // fits; negative for never
}

func (h *history) drawCommand() command {
	c := command{stopAfter: -1, Options: Options{
		Dir: tableFolder, AllowScripts: true, Workers: 1 + h.random.IntN(2),
		Replicates: 1 + h.random.IntN(mostReplicates), Fresh: h.chance(8), RetryFailed: h.chance(3),
	}}
	labels := []string{"exposed", "filed", "exposed,filed"}
	if h.chance(3) {
		c.with = []string{"guest.toml"}
		labels = append(labels, "guest")
	}
	if h.scripted {
		labels = append(labels, "script")
	}
	if h.chance(3) {
		c.Methods = []string{oneOf(h.world, labels...)}
	}
	if h.chance(4) {
		c.Where = []string{oneOf(h.world, "n=8", "n=9")}
	}
	if h.chance(4) {
		c.stopAfter = h.random.IntN(8)
	}
	return c
}

func (c command) String() string {
	return fmt.Sprintf("--out %s --reps %d --where %v --methods %v --with %v --shard %d/%d fresh=%t retry=%t stop=%d",
		c.Dir, c.Replicates, c.Where, c.Methods, c.with, c.Shard, c.Shards, c.Fresh, c.RetryFailed, c.stopAfter)
}

func (h *history) runOnce()   { h.run(h.drawCommand()) }
func (h *history) runShards() { h.shards(h.drawCommand()) }
func (h *history) submit()    { h.submitCommand(h.drawCommand()) }

// execute runs a command, and returns nil if it was interrupted.
func (h *history) execute(c command) *results.Run {
	h.log("run %s", c)
	ctx, interrupt := context.WithCancel(context.Background())
	defer interrupt()
	c.Progress = func(done, _ int) {
		if done == c.stopAfter {
			interrupt()
		}
	}
	run, err := Run(ctx, h.load(c.with, c.Selection), c.Options)
	if err != nil && !errors.Is(err, context.Canceled) {
		h.fail("%v", err)
	}
	return run
}

// expect updates the model for a command that is about to run.
func (h *history) expect(c command) {
	for cell, row := range h.load(c.with, c.Selection).Selected() {
		id := rowID{cell.Setting, row.Label}
		h.asked[id] = max(h.asked[id], c.Replicates)
		if c.Fresh {
			delete(h.stored, id)
		}
	}
}

func (h *history) run(c command) {
	h.expect(c)
	if run := h.execute(c); run != nil {
		h.requireCurrent(run, func(rowID) bool { return true })
		h.requireComplete(run, c)
	}
	h.inspectTable(c.stopAfter < 0, c)
}

// shards runs the parts of a run in any order, into one folder.
func (h *history) shards(c command) {
	h.expect(c)
	c.Shards = 2 + h.random.IntN(2)
	for _, shard := range h.random.Perm(c.Shards) {
		c.Shard = shard + 1
		h.execute(c)
	}
	h.inspectTable(c.stopAfter < 0, c)
}

// submitCommand does what submit and its tasks do.
func (h *history) submitCommand(c command) {
	h.expect(c)
	shards, s := 2+h.random.IntN(2), h.load(c.with, c.Selection)
	pending, err := Pending(h.t.Context(), s, c.Options, shards)
	testkit.Must(h.t, err)
	h.log("submit %s, which sends %v of %d", c, pending, shards)
	_, err = Announce(h.t.Context(), s, c.Options)
	testkit.Must(h.t, err)
	task := c
	task.Fresh, task.Shards = false, shards
	for _, task.Shard = range pending {
		h.execute(task)
	}
	h.inspectTable(c.stopAfter < 0, c)
}

// merge runs two shards in folders of their own, and merges them into the table's.
func (h *history) merge() {
	c := h.drawCommand()
	c.Fresh, c.RetryFailed, c.Shards = false, false, 2
	var folders []string
	for c.Shard = 1; c.Shard <= c.Shards; c.Shard++ {
		h.parts++
		c.Dir = fmt.Sprint("part", h.parts)
		folders = append(folders, c.Dir)
		h.execute(c)
	}
	h.log("merge %v", folders)
	_, err := Merge(h.t.Context(), folders, Options{Dir: tableFolder, AllowScripts: true}, scenarios.Options{})
	if err != nil {
		// A folder that is up to date must take the parts.
		refused := strings.Contains(err.Error(), "different scenarios") || strings.Contains(err.Error(), "conflicting")
		if h.settled || !refused {
			h.fail("%v", err)
		}
		return
	}
	h.expect(c)
	if h.settled {
		h.inspectTable(c.stopAfter < 0, c)
		return
	}
	// The rows that the parts have fits of are up to date, whatever the rest is.
	brought := map[rowID]bool{}
	for _, folder := range folders {
		for _, s := range h.open(folder).Summaries() {
			brought[rowID{s.Setting, s.Method}] = brought[rowID{s.Setting, s.Method}] || s.Reps > 0
		}
	}
	table := h.open(tableFolder)
	h.requireCurrent(table, func(id rowID) bool { return brought[id] && !unconfirmed(table, id) })
}

func (h *history) open(folder string) *results.Run {
	run, err := results.Open(folder)
	testkit.Must(h.t, err)
	return run
}

func says(run *results.Run, words ...string) bool {
	return slices.ContainsFunc(run.Notes(), func(note string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(note, word) })
	})
}

func unconfirmed(run *results.Run, id rowID) bool { return says(run, "did not confirm", id.label) }

// inspectTable holds the folder to the rule and to the model, after a command that may have finished.
func (h *history) inspectTable(finished bool, c command) {
	table := h.open(tableFolder)
	h.requireCurrent(table, func(id rowID) bool { return !unconfirmed(table, id) })
	if _, _, missing := table.Count(); says(table, "incomplete") != (missing > 0) {
		h.fail("%d fits are missing, and the notes are %q", missing, table.Notes())
	}
	if finished {
		h.requireComplete(table, c)
	}
	h.settled = !says(table, "did not confirm") && !says(table, "Another build")
	shown := errorsOf(table)
	for id, replicates := range h.asked {
		if len(shown[id]) < replicates {
			h.fail("%v has shrunk from %d replicates to %d", id, replicates, len(shown[id]))
		}
	}
	for id, values := range shown {
		if says(table, "Another build", id.label) {
			continue // its fits are kept aside until a replay succeeds
		}
		for replicate := range h.stored[id] {
			if math.IsNaN(values[replicate]) {
				h.fail("replicate %d of %v is lost", replicate+1, id)
			}
		}
		h.stored[id] = map[int]bool{}
		for replicate, value := range values {
			if !math.IsNaN(value) && !unconfirmed(table, id) {
				h.stored[id][replicate] = true
			}
		}
	}
}

// errorsOf returns each row's l2 error by replicate, which tells any two answers apart.
func errorsOf(run *results.Run) map[rowID][]float64 {
	values := map[rowID][]float64{}
	for _, s := range run.Summaries() {
		if s.Metric == "l2" {
			values[rowID{s.Setting, s.Method}] = s.Values
		}
	}
	return values
}

// freshRun computes every row on a healthy machine, without a folder.
func (h *history) freshRun() *results.Run {
	state := fmt.Sprint(h.position, buildOffset.Load(), machineOffset.Load())
	if h.fresh != nil && h.freshState == state {
		return h.fresh
	}
	defer unwell.Store(unwell.Swap(false))
	s := h.load([]string{"guest.toml"}, scenarios.Selection{})
	run, err := Run(h.t.Context(), s, Options{Replicates: mostReplicates, Workers: 1, AllowScripts: true})
	testkit.Must(h.t, err)
	if failures := run.Failures(); failures != nil {
		h.fail("%v", failures)
	}
	h.fresh, h.freshState = run, state
	return run
}

// requireCurrent requires every number of some rows to be a fresh run's, over the same replicates.
func (h *history) requireCurrent(run *results.Run, judged func(rowID) bool) {
	h.t.Helper()
	fresh := map[rowID]map[string][]float64{}
	for _, s := range h.freshRun().Summaries() {
		id := rowID{s.Setting, s.Method}
		if fresh[id] == nil {
			fresh[id] = map[string][]float64{}
		}
		fresh[id][s.Metric] = s.Values
	}
	sizes := map[rowID]float64{} // the mean size less the frequencies, which must add up to it
	for _, s := range run.Summaries() {
		setting, _, _ := strings.Cut(s.Setting, ";variable")
		id := rowID{setting, s.Method}
		switch {
		case s.Reps == 0 || !judged(id):
			continue
		case s.Metric == "size":
			sizes[id] += s.Mean
		case s.Metric == "frequency":
			sizes[id] -= s.Mean / 100
		}
		for i, value := range s.Values {
			if want := fresh[id][s.Metric]; !math.IsNaN(value) && (want == nil || value != want[i]) {
				h.fail("%v has %s %v, and a fresh run gives %v", id, s.Metric, s.Values, want)
			}
		}
	}
	for id, excess := range sizes {
		if math.Abs(excess) > 1e-9 {
			h.fail("the frequencies of %v are not over the replicates of its means", id)
		}
	}
}

// requireComplete requires every fit that a command asked for. Only an unwell machine, now or in the stored past,
// excuses one.
func (h *history) requireComplete(run *results.Run, c command) {
	h.t.Helper()
	mayFail := unwell.Load() || !c.Fresh && !c.RetryFailed
	shown, failed := errorsOf(run), map[rowID]int{}
	for _, s := range run.Summaries() {
		failed[rowID{s.Setting, s.Method}] = s.Failed
	}
	for cell, row := range h.load(c.with, c.Selection).Selected() {
		id := rowID{cell.Setting, row.Label}
		lacking := c.Replicates - len(slices.DeleteFunc(slices.Clone(shown[id][:c.Replicates]), math.IsNaN))
		if lacking > failed[id] || lacking > 0 && !mayFail {
			h.fail("%v lacks %d fits, with %d failed", id, lacking, failed[id])
		}
	}
}
