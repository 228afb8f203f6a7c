package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/atomicfile"
	"simbench/internal/results"
	"simbench/internal/results/export"
	"simbench/internal/results/layout"
	"simbench/internal/text/tables"
)

// outcomeOf is the exit status that a stored run calls for.
func outcomeOf(run *results.Run) error {
	if total := run.Total(); total.Failed+total.Missing > 0 {
		return incomplete
	}
	return nil
}

func (a *app) printStored(folder, format, versus string) error {
	run, err := results.Open(folder, false)
	if err != nil {
		return err
	}
	summary, err := layout.Summarize(run, viewOf(run.Manifest, format, versus))
	if err != nil {
		return err
	}
	return cmp.Or(a.print(format, summary.Document(), summary.Records()), outcomeOf(run))
}

func (a *app) tableCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "table DIR", Short: "Print the table of a stored run", Args: arguments(1, 1)}
	format, versus := formatFlag(cmd), cmd.Flags().String("versus", "", "add paired differences from the method with this `label`")
	cmd.RunE = func(_ *cobra.Command, args []string) error { return a.printStored(args[0], *format, *versus) }
	return cmd
}

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "export DIR", Short: "Write a stored run's scores, frequencies or ROC points", Args: arguments(1, 1)}
	format := choiceFlag(cmd, "format", "output format; a file's extension sets the default", "csv", "json", "parquet")
	what := choiceFlag(cmd, "what", "scores by replicate, selection frequencies or ROC points", export.Kinds...)
	output := cmd.Flags().StringP("output", "o", "", "write to this `file` in place of standard output")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		for _, extension := range []string{"json", "parquet"} {
			if strings.HasSuffix(*output, "."+extension) && !cmd.Flags().Changed("format") {
				*format = extension
			}
		}
		run, err := results.Open(args[0], *what == "frequency")
		if err != nil {
			return err
		}
		records, err := export.Table(run, *what)
		if err != nil {
			return err
		}
		for _, note := range run.Notes() {
			a.notify(note)
		}
		write := func(w io.Writer) error {
			if *format == "parquet" {
				return export.WriteParquet(w, records)
			}
			return records.Write(w, *format)
		}
		if *output == "" {
			return cmp.Or(write(a.stdout), outcomeOf(run))
		}
		return cmp.Or(atomicfile.Write(*output, write), outcomeOf(run))
	}
	return cmd
}

func (a *app) statusCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "status DIR", Short: "Count the fits that are done, failed and missing", Args: arguments(1, 1)}
	format := formatFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		run, err := results.Open(args[0], false)
		if err != nil {
			return err
		}
		sheet := tables.Sheet{Title: fmt.Sprintf("%s, seed %d", run.Name, run.Seed), Header: []string{"setting", "method", "done", "failed", "missing"}, Labels: 2}
		for cell, row := range run.EachRow {
			t := run.Tally(row)
			sheet.Add(cell.Setting, row.Label, fmt.Sprint(t.Done), fmt.Sprint(t.Failed), fmt.Sprint(t.Missing))
		}
		total := run.Total()
		notes := []string{fmt.Sprintf("%d fits done, %d failed, %d missing.", total.Done, total.Failed, total.Missing)}
		if run.Damaged > 0 {
			notes = append(notes, fmt.Sprintf("%d damaged records are not counted.", run.Damaged))
		}
		var context []string
		if len(run.Interpreters) > 0 {
			context = []string{"--allow-scripts"}
		}
		a.reportFailures(run, args[0], context)
		return cmp.Or(a.printSheet(*format, sheet, notes...), outcomeOf(run))
	}
	return cmd
}

func (a *app) mergeCommand() *cobra.Command {
	return &cobra.Command{Use: "merge OUT DIR...", Short: "Combine the parts of one run into a folder", Args: arguments(2, math.MaxInt),
		RunE: func(_ *cobra.Command, args []string) error {
			added, err := results.Merge(args[0], args[1:])
			if err != nil {
				return err
			}
			run, err := results.Open(args[0], false)
			if err != nil {
				return errors.Join(errors.New("reading the merged run"), err)
			}
			a.notify(fmt.Sprintf("added %d records to %s; %d fits are missing", added, args[0], run.Total().Missing))
			return nil
		}}
}
