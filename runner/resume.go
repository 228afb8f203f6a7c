package runner

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"

	"simbench/internal/text/words"
	"simbench/results/store"
	"simbench/scenarios"
)

func (j *job) reading() store.Reading {
	return store.Reading{ToResume: true, WithoutFailures: j.RetryFailed}
}

// resume announces what is asked for, confirms what other builds have stored, and returns the fits of wanted that
// can stand. wanted is what is asked for, or the most that this could grow to.
func (j *job) resume(ctx context.Context, asked, wanted *store.Manifest) (*store.Run, error) {
	if j.Dir == "" {
		return store.NewRun(wanted, store.Reading{Details: true}), nil
	}
	table, err := store.Announce(ctx, j.Dir, asked, j.request())
	if err != nil {
		return nil, err
	}
	run, err := store.Load(ctx, j.Dir, wanted, j.reading())
	if err != nil {
		return nil, err
	}
	runs := []*store.Run{run}
	if fitsOf(table) > fitsOf(asked) {
		// The rest of the folder's table must not keep another build's answers either.
		whole, err := store.Load(ctx, j.Dir, table, j.reading())
		if err != nil {
			return nil, err
		}
		runs = append(runs, whole)
	}
	if err := j.findUnscored(ctx, run); err != nil {
		return nil, err
	}
	if j.stored != nil {
		runs = append(runs, j.stored)
	}
	if run.Damaged > 0 && run.Tally().Missing > 0 {
		j.Notify(fmt.Sprintf("%s holds %s, which the table does not count",
			j.Dir, words.Count(run.Damaged, "damaged record")))
	}
	replays, err := j.confirm(ctx, runs, func(*store.Series) bool { return true })
	if err != nil || replays == 0 {
		return run, err
	}
	run, err = store.Load(ctx, j.Dir, wanted, j.reading())
	if err != nil {
		return nil, err
	}
	return run, j.findUnscored(ctx, run)
}

// findUnscored reads where the folder holds the run's fits, if some that it lacks may only lack a score.
func (j *job) findUnscored(ctx context.Context, run *store.Run) (err error) {
	j.stored = nil
	if run.HasUnscored() && run.Tally().Missing > 0 {
		withoutMetrics := *run.Manifest
		withoutMetrics.Metrics = nil
		j.stored, err = store.Load(ctx, j.Dir, &withoutMetrics, store.Reading{ToResume: true, Fits: true})
	}
	return err
}

func (j *job) request() store.Request {
	return store.Request{
		Replicates: j.scenario.Replicates, Trim: j.Trim, Fresh: j.Fresh, Shard: j.Shard, Shards: j.Shards, Notify: j.Notify,
	}
}

func fitsOf(m *store.Manifest) (fits float64) {
	for _, row := range m.Rows() {
		fits += float64(row.Replicates)
	}
	return fits
}

// confirm guards against a method that changed without a new revision. For each row that doubted accepts, and each
// other build that stored fits of it, it replays one fit and stores whether the two builds agree.
func (j *job) confirm(
	ctx context.Context, runs []*store.Run, doubted func(*store.Series) bool,
) (replays int, err error) {
	samples := map[string][]store.Record{} // by key
	for _, run := range runs {
		for _, row := range run.Rows() {
			if !doubted(run.Series(row)) {
				continue
			}
			for _, sample := range run.Series(row).Unconfirmed() {
				if !slices.ContainsFunc(samples[row.Key], func(r store.Record) bool { return r.Build == sample.Build }) {
					samples[row.Key] = append(samples[row.Key], sample)
				}
			}
		}
	}
	if len(samples) == 0 {
		return 0, nil
	}
	differing, failing := 0, 0
	err = j.execute(ctx, j.replaysOf(samples), func(replayed outcome) error {
		for _, sample := range samples[replayed.Key] {
			if sample.Replicate != replayed.Replicate {
				continue
			}
			replays++
			switch {
			case replayed.Status == store.Failed:
				failing++
			case !sample.Agrees(replayed.Record):
				differing++
			}
			if err := j.writer.Judge(&sample, replayed.Record); err != nil {
				return err
			}
		}
		return nil
	})
	if differing > 0 {
		j.Notify(fmt.Sprintf("a build that gives other answers stored %s; those fits are void",
			words.Count(differing, "row")))
	}
	if failing > 0 {
		j.Notify(fmt.Sprintf("another build stored %s, and the replay that would confirm them failed; "+
			"those fits are kept, but this run does not use them", words.Count(failing, "row")))
	}
	return replays, err
}

// replaysOf yields the fits that reproduce some samples, for every row that may be run, selected or not.
func (j *job) replaysOf(samples map[string][]store.Record) iter.Seq[task] {
	var tasks []task
	planned := map[string]bool{}
	for c := range j.scenario.Cells {
		cell := &j.scenario.Cells[c]
		byReplicate := map[int][]*scenarios.Row{}
		for r := range cell.Rows {
			row := &cell.Rows[r]
			key := j.keyOf(cell, row)
			if samples[key] == nil || planned[key] || !j.mayRun(cell, row) {
				continue
			}
			planned[key] = true
			for _, sample := range samples[key] {
				byReplicate[sample.Replicate] = slices.Compact(append(byReplicate[sample.Replicate], row))
			}
		}
		for _, replicate := range slices.Sorted(maps.Keys(byReplicate)) {
			tasks = append(tasks, task{cell: cell, replicate: replicate, rows: byReplicate[replicate]})
		}
	}
	return slices.Values(tasks)
}

// mayRun applies to any row the checks that the selected ones have passed.
func (j *job) mayRun(cell *scenarios.Cell, row *scenarios.Row) bool {
	need := float64(j.Workers) * (cell.Model.Memory() + row.Plan.Memory(cell.Shape()))
	for u := range j.scripts.behind(cell, row) {
		if !j.AllowScripts || u.Script() != "" && !u.inspected {
			return false
		}
	}
	return row.Selected || need <= float64(j.limits.Memory)
}

// span is some consecutive replicates of the selected rows of one cell.
type span struct {
	cell        int // in the scenario and in its manifests
	first, last int // from 1
}

// spans returns the first so many replicates of each cell that has a selected row.
func (j *job) spans(replicates int) (spans []span) {
	for c := range j.scenario.Cells {
		if hasSelected(&j.scenario.Cells[c]) {
			spans = append(spans, span{c, 1, replicates})
		}
	}
	return spans
}

// lacking yields the work that the run lacks, each task with its turn. Shards take the replicates of all cells in
// turn, so that each gets an equal share of every cell, whatever is done already.
func (j *job) lacking(run *store.Run, spans []span) iter.Seq2[int, task] {
	return func(yield func(int, task) bool) {
		turn := 0
		for _, s := range spans {
			for replicate := s.first; replicate <= s.last; replicate++ {
				t := j.taskOf(run, s.cell, replicate)
				if t.rows != nil && !yield(turn, t) {
					return
				}
				turn++
			}
		}
	}
}

// taskOf returns what the run lacks of one replicate.
func (j *job) taskOf(run *store.Run, cell, replicate int) task {
	t := task{cell: &j.scenario.Cells[cell], replicate: replicate, stored: map[*scenarios.Row]*store.Series{}}
	if t.cell.Model.Provisional() {
		t.drawn = drawnBefore(cell, replicate, run, j.stored)
	}
	taken := map[string]bool{} // rows with one key share their fits
	for r := range t.cell.Rows {
		row, described := &t.cell.Rows[r], &run.Cells[cell].Rows[r]
		if !row.Selected || run.Series(described).Status(replicate) != "" || taken[described.Key] {
			continue
		}
		t.rows = append(t.rows, row)
		taken[described.Key] = true
		if j.stored != nil && j.stored.Series(described).HasFit(replicate) {
			t.stored[row] = j.stored.Series(described)
		}
	}
	return t
}

func shardOf(turn, shards int) int { return 1 + turn%shards }

// missing yields this shard's part of that work.
func (j *job) missing(run *store.Run, spans []span) iter.Seq[task] {
	return func(yield func(task) bool) {
		for turn, t := range j.lacking(run, spans) {
			if (j.Shards == 0 || shardOf(turn, j.Shards) == j.Shard) && !yield(t) {
				return
			}
		}
	}
}
