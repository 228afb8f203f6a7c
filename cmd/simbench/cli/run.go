package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"simbench/internal/results"
	"simbench/internal/results/layout"
	"simbench/internal/runner"
	"simbench/internal/scenario"
	"simbench/internal/system/shell"
	"simbench/internal/text/suggest"
	"simbench/internal/text/tables"
)

// runOptions holds the flags that run and reproduce share.
type runOptions struct {
	*selection
	format             *string
	out, shard, versus string
	fresh, retryFailed bool
	targets            []string
	maxReplicates      int
}

func newRunOptions(cmd *cobra.Command) *runOptions {
	o, flags := &runOptions{selection: newSelection(cmd, runFlags...), format: formatFlag(cmd)}, cmd.Flags()
	flags.StringVar(&o.out, "out", "", "`folder` for the results (default runs/NAME)")
	flags.StringVar(&o.shard, "shard", "", "compute only part `I/N` of the work, I from 1")
	flags.StringVar(&o.versus, "versus", "", "add paired differences from the method with this `label`")
	flags.BoolVar(&o.fresh, "fresh", false, "recompute every fit, stored or not")
	flags.BoolVar(&o.retryFailed, "retry-failed", false, "recompute the stored fits that failed")
	flags.StringSliceVar(&o.targets, "target-se", nil, "add batches of --reps replicates to a cell until its standard errors meet `metric=se`")
	flags.IntVar(&o.maxReplicates, "max-reps", 10_000, "the cap for --target-se")
	return o
}

func (a *app) runCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "run SCENARIO", Short: "Run a scenario and print its table", Args: arguments(1, 1),
		Long: "Run a scenario, given by path or catalogue name, and print its table.\nResults are stored, and running again computes only what is missing."}
	o := newRunOptions(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		loaded, err := a.load(args[0], o.selection)
		if err != nil {
			return err
		}
		job, err := a.plan(cmd.Context(), loaded, o, cmp.Or(o.out, o.defaultFolder(loaded)))
		if err != nil {
			return err
		}
		summary, outcome, err := a.compute(cmd.Context(), job, o)
		if err != nil {
			return err
		}
		return cmp.Or(a.print(*o.format, summary.Document(), summary.Records()), outcome)
	}
	return cmd
}

// plan turns the flags into a job that is ready to run.
func (a *app) plan(ctx context.Context, loaded *scenario.Scenario, o *runOptions, folder string) (job *runner.Job, err error) {
	job = a.job(loaded, o.selection, folder)
	job.Fresh, job.RetryFailed = o.fresh, o.retryFailed
	if o.shard != "" {
		first, second, _ := strings.Cut(o.shard, "/")
		job.Shard, _ = strconv.Atoi(first)
		job.Shards, _ = strconv.Atoi(second)
		if job.Shard < 1 || job.Shard > job.Shards {
			return nil, fmt.Errorf("--shard %s: write I/N with I from 1 to N, such as 2/8", o.shard)
		} else if o.targets != nil {
			return nil, errors.New("--target-se needs whole batches, which a shard does not have; drop one of the two flags")
		}
	}
	if job.Precision, err = o.precision(loaded); err != nil {
		return nil, err
	}
	if o.versus != "" && !slices.ContainsFunc(loaded.Selected(), func(c scenario.Choice) bool { return c.Row.Label == o.versus }) {
		_, err := loaded.Find(o.where, []string{o.versus})
		return nil, fmt.Errorf("--versus: %w", cmp.Or(err, errors.New("give the exact label of a method that --methods includes")))
	}
	return job, job.Prepare(ctx)
}

func (o *runOptions) precision(loaded *scenario.Scenario) (runner.Precision, error) {
	p := runner.Precision{Targets: map[string]float64{}, Batch: loaded.Replicates, Cap: o.maxReplicates}
	var names []string
	for _, m := range loaded.Metrics {
		if m.Aggregate == "" && m.Name != results.TimeScore {
			names = append(names, m.Name)
		}
	}
	for _, target := range o.targets {
		name, text, _ := strings.Cut(target, "=")
		se, err := strconv.ParseFloat(text, 64)
		if err != nil || !(se > 0) {
			return p, fmt.Errorf("--target-se %s: write a metric and a positive number, such as fp=0.05", target)
		} else if !slices.Contains(names, name) {
			return p, fmt.Errorf("--target-se: %q is not among the scenario's reproducible means; %s", name, suggest.Among(name, names))
		}
		p.Targets[name] = se
	}
	if o.targets != nil && p.Cap < p.Batch {
		return p, fmt.Errorf("--max-reps %d is below the first batch of %d replicates; raise it, or lower --reps", p.Cap, p.Batch)
	}
	return p, nil
}

func viewOf(m *results.Manifest, format, versus string) layout.View {
	return layout.View{Across: format == "latex" && m.Layout == "methods-across", Bold: format == "latex", Versus: versus}
}

// compute runs a job. outcome is the exit status that its fits call for.
func (a *app) compute(ctx context.Context, job *runner.Job, o *runOptions) (summary *layout.Summary, outcome, err error) {
	run, err := a.execute(ctx, job)
	if err != nil {
		return nil, nil, err
	}
	if a.reportFailures(run, job.Scenario.Path, a.context(o.selection, job.Scenario)) {
		outcome = incomplete
	}
	summary, err = layout.Summarize(run, viewOf(run.Manifest, *o.format, o.versus))
	return summary, outcome, err
}

// execute runs a job under a progress bar, if standard error is a terminal.
func (a *app) execute(ctx context.Context, job *runner.Job) (*results.Run, error) {
	finish, computed := func() {}, 0
	terminal, ok := a.stderr.(*os.File)
	job.Notify = func(message string) {
		finish()
		a.notify(message)
	}
	job.Progress = func(fits int) func() {
		finish()
		if computed += fits; a.quiet || fits == 0 || !ok || !term.IsTerminal(int(terminal.Fd())) {
			return func() {}
		}
		display := mpb.New(mpb.WithOutput(terminal), mpb.WithWidth(40))
		bar := display.AddBar(int64(fits), mpb.BarRemoveOnComplete(),
			mpb.PrependDecorators(decor.Name(tables.Printable(job.Scenario.Name())+" ")),
			mpb.AppendDecorators(decor.CountersNoUnit("%d/%d fits, "), decor.AverageETA(decor.ET_STYLE_GO), decor.Name(" left")))
		finish = func() {
			bar.Abort(true)
			display.Wait()
			finish = func() {}
		}
		return bar.Increment
	}
	run, err := job.Run(ctx)
	if finish(); err == nil && !a.quiet && job.Folder != "" {
		a.notify(fmt.Sprintf("%s: computed %d fits; results are in %s", job.Scenario.Name(), computed, job.Folder))
	}
	return run, err
}

// reportFailures prints the first failures of each row with the command that replays them, and reports whether there are any.
func (a *app) reportFailures(run *results.Run, subject string, context []string) (found bool) {
	const most = 12
	shown := 0
	for cell, row := range run.EachRow {
		for _, failure := range run.Series(row).Failures {
			if shown++; shown > most {
				a.notify("further failures are not shown; `simbench status` counts them")
				return true
			}
			words := []string{"simbench", "replay", subject, "--replicate", fmt.Sprint(failure.Replicate), "--method", row.Label}
			if cell.Setting != "" {
				words = append(words, "--where", cell.Setting)
			}
			a.notify(fmt.Sprintf("%s failed on replicate %d: %s\n  %s", tables.Printable(row.Label), failure.Replicate, failure.Error, shell.Join(append(words, context...)...)))
		}
	}
	return shown > 0
}
