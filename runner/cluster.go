package runner

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"simbench/internal/system/build"
	"simbench/results/store"
	"simbench/scenarios"
)

// Pending lists those of so many shards that have work in Options.Dir: fits to compute, or another build's to confirm.
// It changes nothing. The machines that run them must have the memory and the interpreters, so each checks for itself.
// If a script cannot start here, it cannot be told what is up to date, and every shard is taken to have work.
func Pending(ctx context.Context, s *scenarios.Scenario, options Options, shards int) ([]int, error) {
	options.Shard, options.Shards = 1, shards
	options.MaxMemory = math.Inf(1)
	j, err := newJob(s, options)
	if err != nil {
		return nil, err
	}
	if _, err := j.size(); err != nil {
		return nil, err
	}
	if err := j.checkPermission(); err != nil {
		return nil, err
	}
	if len(j.TargetSE) > 0 {
		return []int{1}, nil // only the run itself can tell
	}
	unknown := j.inspect(ctx, j.hasFootprint)
	if unknown != nil {
		j.Notify(fmt.Sprintf("every shard is sent, since a script cannot be started here: %v", unknown))
	}
	asked := j.manifest(j.Replicates)
	run := store.NewRun(asked, j.reading())
	if !j.Fresh && unknown == nil {
		run, err = store.Load(ctx, j.Dir, asked, j.reading())
	}
	if err != nil {
		return nil, err
	}
	pending := map[int]bool{}
	for turn := range j.lacking(run, j.spans(j.Replicates)) {
		pending[shardOf(turn, shards)] = true
		if len(pending) == shards {
			break
		}
	}
	return slices.Sorted(maps.Keys(pending)), nil
}

// hasFootprint accepts the scripts that must be started for the selected rows' keys to be known.
func (j *job) hasFootprint(u *use) bool { return j.AllowScripts && u.needed && u.Script() != "" }

// Announce adds a run's rows to the table of Options.Dir and computes nothing, so that the folder shows the work that
// other machines are to do. With Options.Fresh it voids the stored fits, which the shards then need not do;
// unvoid brings them back, should the work not be sent after all.
func Announce(ctx context.Context, s *scenarios.Scenario, options Options) (unvoid func() error, err error) {
	j, err := newJob(s, options)
	if err != nil {
		return nil, err
	}
	if j.Dir == "" {
		return nil, errors.New("a run can only be announced in a folder; set Dir")
	}
	_ = j.inspect(ctx, j.hasFootprint) // the shards announce their own keys, should this machine lack an interpreter
	table, err := store.Announce(ctx, j.Dir, j.manifest(j.Replicates), j.request())
	return table.Unvoid, err
}

// Merge adds the fits of some folders to Options.Dir, and returns their number. It writes nothing if the folders hold
// different scenarios or conflicting fits. Where the fits come from several builds, it confirms them by a replay,
// as a run would; those that it cannot confirm count as missing until a run does. load says how to read the scenario.
func Merge(ctx context.Context, folders []string, options Options, load scenarios.Options) (added int, err error) {
	added, err = store.Merge(ctx, options.Dir, folders, build.ID())
	if err != nil {
		return added, err
	}
	m, err := store.ReadManifest(options.Dir)
	if err != nil {
		return added, err
	}
	merged, err := store.Load(ctx, options.Dir, m, store.Reading{})
	if err != nil || !mixesBuilds(merged) {
		return added, err
	}
	s, err := reopen(m, m.With, load)
	if err != nil {
		if options.Notify != nil {
			options.Notify(fmt.Sprintf("the folders were made by several builds, which cannot be compared here: %v", err))
		}
		return added, nil
	}
	for _, row := range s.Selected() {
		row.Selected = false // so that each is checked for permission and memory
	}
	j, err := newJob(s, options)
	if err != nil {
		return added, err
	}
	// The rows of a script that cannot be started stay unconfirmed.
	_ = j.inspect(ctx, func(u *use) bool { return j.AllowScripts && u.Script() != "" })
	// It is this build that replays, so it is to this one that all the others must be linked.
	own := *m
	own.Build = build.ID()
	merged, err = store.Load(ctx, j.Dir, &own, store.Reading{})
	if err == nil {
		_, err = j.confirm(ctx, []*store.Run{merged}, func(*store.Series) bool { return true })
	}
	return added, errors.Join(err, j.close())
}

// mixesBuilds reports whether a table has fits that this build could show to be out of date.
func mixesBuilds(run *store.Run) bool {
	for _, row := range run.Rows() {
		if series := run.Series(row); series.SetAside() || run.Build == build.ID() && series.Unconfirmed() != nil {
			return true
		}
	}
	return false
}
