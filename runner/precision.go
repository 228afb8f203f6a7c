package runner

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"time"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/suggest"
	"simbench/internal/text/words"
	"simbench/results/store"
)

func (j *job) checkTargets() error {
	var means []string
	for _, m := range j.scenario.Metrics {
		if m.Aggregate == "" && m.Name != store.TimeScore {
			means = append(means, m.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(j.TargetSE)) {
		switch {
		case !slices.Contains(means, name):
			return fmt.Errorf("--target-se: %q is not among the scenario's reproducible means; %s",
				name, suggest.Among(name, means))
		case !(j.TargetSE[name] > 0):
			return fmt.Errorf("--target-se: %s needs a positive number, such as %[1]s=0.05", name)
		case j.Shards > 1:
			return errors.New("--target-se needs whole batches, which a shard does not have; drop it, or use one shard")
		case j.MaxReplicates < j.Replicates:
			return fmt.Errorf("--max-reps %d is below the first batch of %d replicates; raise it, or lower --reps",
				j.MaxReplicates, j.Replicates)
		}
	}
	return nil
}

// runToPrecision gives one more batch to each cell that misses a target, until none does. It looks at whole batches
// only, so the outcome depends neither on the order in which fits finish nor on what the folder holds.
func (j *job) runToPrecision(ctx context.Context) (run *store.Run, err error) {
	reading := j.reading()
	if j.Dir == "" {
		// Each cell's last replicate is known only at the end, when the table is read back from the records.
		j.Dir, err = os.MkdirTemp("", "simbench-")
		if err != nil {
			return nil, err
		}
		j.writer, reading.Details = store.NewWriter(j.Dir), true
		defer func() { err = errors.Join(err, j.writer.Close(), os.RemoveAll(j.Dir)) }()
	}
	asked := j.manifest(j.Replicates)
	run, err = j.resume(ctx, asked, j.manifest(j.MaxReplicates))
	if err != nil {
		return nil, err
	}
	err = j.runBatches(ctx, run, asked)
	if err := errors.Join(err, j.announceGrowth(context.WithoutCancel(ctx), asked)); err != nil {
		return nil, err
	}
	reading.WithoutFailures = false
	return store.Load(ctx, j.Dir, asked, reading)
}

// runBatches fills the run, and keeps asked at the replicates that each cell has come to.
func (j *job) runBatches(ctx context.Context, run *store.Run, asked *store.Manifest) error {
	gauges, capped := map[int][]*gauge{}, 0
	announced := time.Now()
	for spans := j.spans(j.Replicates); spans != nil; {
		if err := j.fill(ctx, run, spans); err != nil {
			return err
		}
		var next []span
		for _, s := range spans {
			if gauges[s.cell] == nil {
				gauges[s.cell] = j.gaugesOf(run, s.cell)
			}
			switch {
			case precise(gauges[s.cell], s):
			case s.last == j.MaxReplicates:
				capped++
			default:
				following := span{s.cell, s.last + 1, min(s.last+j.Replicates, j.MaxReplicates)}
				next = append(next, following)
				following.extend(asked)
			}
		}
		spans = next
		// Now and then, so that `status` follows the run, and small batches do not each pay for a manifest.
		if time.Since(announced) > time.Second {
			if err := j.announceGrowth(ctx, asked); err != nil {
				return err
			}
			announced = time.Now()
		}
	}
	if capped > 0 {
		j.Notify(fmt.Sprintf("%s stopped at the cap of %s, short of --target-se; raise --max-reps",
			words.Count(capped, "cell"), words.Count(j.MaxReplicates, "replicate")))
	}
	return nil
}

// extend asks a manifest's rows for the span's replicates too.
func (s span) extend(m *store.Manifest) {
	rows := m.Cells[s.cell].Rows
	for r := range rows {
		if rows[r].Replicates > 0 {
			rows[r].Replicates = s.last
		}
	}
}

func (j *job) announceGrowth(ctx context.Context, asked *store.Manifest) error {
	_, err := store.Announce(ctx, j.Dir, asked, store.Request{Replicates: j.scenario.Replicates})
	return err
}

// gauge follows the standard error of one row and metric as batches arrive, at a cost that does not grow with those
// before them.
type gauge struct {
	series *store.Series
	metric store.Metric
	target float64
	stats.Running
}

func (j *job) gaugesOf(run *store.Run, cell int) (gauges []*gauge) {
	for r := range run.Cells[cell].Rows {
		row := &run.Cells[cell].Rows[r]
		for _, metric := range run.Metrics {
			if target, targeted := j.TargetSE[metric.Name]; targeted && row.Replicates > 0 {
				running := stats.Running{Median: run.SummaryOf(metric) == store.Median}
				gauges = append(gauges, &gauge{run.Series(row), metric, target, running})
			}
		}
	}
	return gauges
}

// precise adds a span's scores to the gauges, and reports whether all meet their targets.
func precise(gauges []*gauge, s span) bool {
	met := true
	for _, g := range gauges {
		for _, value := range g.series.Shown(g.metric, s.first, s.last) {
			if !math.IsNaN(value) {
				g.Add(value)
			}
		}
		// One replicate has no standard error yet; a row that always fails will never have one.
		if g.SE() > g.target || g.Count() == 1 {
			met = false
		}
	}
	return met
}
