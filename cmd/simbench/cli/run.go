package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/system/shell"
	"simbench/internal/text/suggest"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/results"
	"simbench/results/store"
	"simbench/runner"
	"simbench/scenarios"
)

// runFlags are those that run, reproduce and submit share.
type runFlags struct {
	*scenarioFlags
	shown   *selectionFlags // of the metrics only
	table   *tableFlags
	shard   string
	targets []string
}

func newRunFlags(cmd *cobra.Command) *runFlags {
	f := &runFlags{scenarioFlags: newScenarioFlags(cmd), table: newTableFlags(cmd)}
	f.shown = new(selectionFlags).withMetrics(cmd)
	f.addAll()
	flags := cmd.Flags()
	flags.StringVar(&f.Dir, "out", "", "`folder` for the results (default runs/NAME)")
	flags.BoolVar(&f.Fresh, "fresh", false, "void the stored fits of the selected rows, and compute them anew")
	flags.BoolVar(&f.RetryFailed, "retry-failed", false, "recompute the stored fits that failed")
	flags.BoolVar(&f.Trim, "trim", false, "cut the folder's table back to these replicates; no fit is lost")
	flags.StringSliceVar(&f.targets, "target-se", nil,
		"add batches of --reps replicates to a cell until its standard errors meet `metric=se`")
	flags.IntVar(&f.MaxReplicates, "max-reps", 10_000, "the cap for --target-se")
	return f
}

func (f *runFlags) addShard() {
	f.cmd.Flags().StringVar(&f.shard, "shard", "", "compute only part `I/N` of the work, I from 1")
}

// options reads the flags for one scenario.
func (f *runFlags) options(s *scenarios.Scenario) (options runner.Options, err error) {
	options = f.Options
	options.Dir = cmp.Or(f.Dir, filepath.Join("runs", f.folderName(s)))
	if f.shard != "" {
		first, second, _ := strings.Cut(f.shard, "/")
		options.Shard, _ = strconv.Atoi(first)
		options.Shards, _ = strconv.Atoi(second)
		if options.Shard == 0 || options.Shards == 0 {
			return options, fmt.Errorf("--shard %s: write I/N with I from 1 to N, such as 2/8", f.shard)
		}
	}
	options.TargetSE = map[string]float64{}
	for _, target := range f.targets {
		metric, text, _ := strings.Cut(target, "=")
		options.TargetSE[metric], err = strconv.ParseFloat(text, 64)
		if err != nil {
			return options, fmt.Errorf("--target-se %s: write a metric and a positive number, such as fp=0.05", target)
		}
	}
	if f.targets != nil && f.MaxReplicates < 1 {
		return options, fmt.Errorf("--max-reps %d: give at least the first batch", f.MaxReplicates)
	}
	return options, f.checkTable(s, options)
}

// checkTable refuses now what the table would refuse after the run.
func (f *runFlags) checkTable(s *scenarios.Scenario, options runner.Options) error {
	manifest, err := runner.Manifest(s, options)
	if err != nil {
		return err
	}
	empty, err := results.New(store.NewRun(manifest, store.Reading{}), "").Select(f.shown.Selection)
	if err != nil {
		return err
	}
	return cmp.Or(f.table.tableOptions(nil).Suits(empty.Manifest()), checkVersus(s, f.table.given.Versus))
}

func checkVersus(s *scenarios.Scenario, label string) error {
	var labels []string
	for _, row := range s.Selected() {
		labels = append(labels, row.Label)
	}
	if label == "" || slices.Contains(labels, label) {
		return nil
	}
	labels = slices.Compact(slices.Sorted(slices.Values(labels)))
	return fmt.Errorf("--versus: no selected method is labelled %q; %s", label, suggest.Among(label, labels))
}

var unsafeInFolder = regexp.MustCompile(`[^\pL\pN_.-]+`)

// folderName is the name of a scenario's folder of results.
func (f *runFlags) folderName(s *scenarios.Scenario) string {
	name := cmp.Or(strings.TrimLeft(unsafeInFolder.ReplaceAllString(s.Name, "-"), ".-"), "scenario")
	if f.given("seed") {
		name += fmt.Sprint("-seed", f.seed)
	}
	return name
}

func (a *app) runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "run SCENARIO", Short: "Run a scenario and print its table", Args: arguments(1, 1),
		Long: "Run a scenario, given by path or catalogue name, and print its table.\n" +
			"Results are stored, and running again computes only what is missing.",
	}
	f := newRunFlags(cmd)
	f.addShard()
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		s, err := a.load(args[0], f.scenarioFlags)
		if err != nil {
			return err
		}
		options, err := f.options(s)
		if err != nil {
			return err
		}
		run, err := a.computeShown(s, options, f)
		if err != nil {
			return err
		}
		return cmp.Or(run.WriteTable(a.stdout, f.table.tableOptions(a.notify)), failuresOf(run))
	}
	return cmd
}

// computeShown is compute, for the part of the run that the table shows.
func (a *app) computeShown(s *scenarios.Scenario, options runner.Options, f *runFlags) (*results.Run, error) {
	run, err := a.compute(s, options, f.scenarioFlags)
	if err != nil {
		return nil, err
	}
	return run.Select(f.shown.Selection)
}

// compute runs a scenario under a progress bar, and reports its failures.
func (a *app) compute(s *scenarios.Scenario, options runner.Options, f *scenarioFlags) (run *results.Run, err error) {
	bar := a.newProgress(s.Name, "fits")
	options = a.runOptions(options)
	options.Progress, options.Notify = bar.update, bar.notify
	err = a.carefully(func() error {
		defer bar.clear()
		run, err = runner.Run(a.ctx, s, options)
		return err
	})
	if err != nil {
		return nil, err
	}
	if !a.quiet && options.Dir != "" {
		a.notify(fmt.Sprintf("%s: computed %s; results are in %s", s.Name, words.Count(bar.done, "fit"), options.Dir))
	}
	a.reportFailures(run, s.Path, f.sameScenario(s))
	return run, nil
}

// failuresOf is the exit status that a run's own fits call for. A shard leaves work missing, and that is no fault.
func failuresOf(run *results.Run) error {
	if _, failed, _ := run.Count(); failed > 0 {
		return incomplete
	}
	return nil
}

// reportFailures prints the first failures, each with the command that replays it from a scenario or a folder.
func (a *app) reportFailures(run *results.Run, subject string, flags []string) {
	const most = 12
	for i, failure := range run.Failures() {
		if i == most {
			a.notify("further failures are not shown; `simbench status` counts them")
			return
		}
		command := []string{
			"simbench", "replay", subject, "--replicate", fmt.Sprint(failure.Replicate), "--method", failure.Method,
		}
		if failure.Setting != "" {
			command = append(command, "--where", failure.Setting)
		}
		a.notify(fmt.Sprintf("%s failed on replicate %d: %s\n  %s",
			tables.Printable(failure.Method), failure.Replicate, failure.Error, shell.Join(append(command, flags...)...)))
	}
}
