package cli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/text/words"
	"simbench/results"
	"simbench/runner"
)

// outcomeOf is the exit status that a stored run calls for.
func outcomeOf(run *results.Run) error {
	if _, failed, missing := run.Count(); failed+missing > 0 {
		return incomplete
	}
	return nil
}

func (a *app) printStored(folder string, selection *selectionFlags, table *tableFlags) error {
	run, err := selection.open(folder)
	if err != nil {
		return err
	}
	return cmp.Or(run.WriteTable(a.stdout, table.tableOptions(a.notify)), outcomeOf(run))
}

func (a *app) tableCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "table DIR", Short: "Print the table of a stored run", Args: arguments(1, 1)}
	selection, table := newSelectionFlags(cmd).withMetrics(cmd), newTableFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error { return a.printStored(args[0], selection, table) }
	return cmd
}

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "export DIR", Short: "Write a stored run's scores, frequencies, ROC points, tuned values or fits",
		Args: arguments(1, 1),
	}
	format := choiceFlag(cmd, "format", "output format; a file's extension sets the default", "csv", "json", "parquet")
	what := choiceFlag(cmd, "what",
		"scores by replicate, selection frequencies, ROC points, tuned values or coefficients",
		string(results.Scores), string(results.Frequency), string(results.ROC), string(results.Tuned),
		string(results.Coefficients))
	output := cmd.Flags().StringP("output", "o", "", "write to this `file` in place of standard output")
	selection := newSelectionFlags(cmd).withMetrics(cmd)
	var options results.ExportOptions
	settingColumnsFlag(cmd, &options.SettingColumns)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		extension := strings.TrimPrefix(filepath.Ext(*output), ".")
		if !cmd.Flags().Changed("format") && (extension == "json" || extension == "parquet") {
			*format = extension
		}
		options.What, options.Format = results.Export(*what), results.Format(*format)
		if selection.Metrics != nil && options.What != results.Scores {
			return fmt.Errorf("--what %s has no metrics to choose from; leave out --metrics", *what)
		}
		run, err := selection.open(args[0])
		if err != nil {
			return err
		}
		a.output(*format).Note(run.Notes()...)
		write := func(w io.Writer) error { return run.WriteExport(w, options) }
		return cmp.Or(a.writeTo(*output, write), outcomeOf(run))
	}
	return cmd
}

func (a *app) statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "status DIR", Short: "Count the fits that are done, failed and missing", Args: arguments(1, 1),
	}
	format := formatFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		run, err := results.Open(args[0])
		if err != nil {
			return err
		}
		var replayFlags []string
		if run.Manifest().StartsScripts("") {
			replayFlags = []string{"--allow-scripts"}
		}
		a.reportFailures(run, args[0], replayFlags)
		return cmp.Or(run.WriteStatus(a.stdout, a.tableOptions(*format)), outcomeOf(run))
	}
	return cmd
}

func (a *app) mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "merge OUT DIR...", Short: "Combine the parts of one run into a folder", Args: arguments(2, math.MaxInt),
	}
	var options runner.Options
	cmd.Flags().BoolVar(&options.AllowScripts, "allow-scripts", false,
		"let scripts be replayed, to confirm fits that several builds have stored")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		options.Dir = args[0]
		var added int
		err := a.carefully(func() (err error) {
			added, err = runner.Merge(a.ctx, args[1:], a.runOptions(options), a.loadOptions(nil))
			return err
		})
		if err != nil {
			return err
		}
		run, err := results.Open(options.Dir)
		if err != nil {
			return fmt.Errorf("reading the merged run: %w", err)
		}
		_, _, missing := run.Count()
		a.notify(fmt.Sprintf("added %s to %s; %s %s missing",
			words.Count(added, "record"), options.Dir, words.Count(missing, "fit"), words.Agree(missing, "is", "are")))
		return nil
	}
	return cmd
}
