package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"simbench/designs"
	"simbench/matrix"
	"simbench/results"
	"simbench/results/store"
	"simbench/runner"
	"simbench/scenarios"
)

func (a *app) reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "report DIR --output FILE", Short: "Write a stored run as one HTML page with figures", Args: arguments(1, 1),
	}
	output := cmd.Flags().StringP("output", "o", "", "the HTML `file`")
	plots := cmd.Flags().String("plots", "", "also save every figure singly in this `folder`")
	format := choiceFlag(cmd, "plot-format", "format of the single figures", "svg", "pdf", "png")
	allowScripts := cmd.Flags().Bool("allow-scripts", false, "let a design's script be started, to draw its correlation")
	selection := newSelectionFlags(cmd).withMetrics(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if *output == "" && *plots == "" {
			return errors.New("name the page with --output FILE, or a folder for single plots with --plots")
		}
		run, err := selection.open(args[0])
		if err != nil {
			return err
		}
		report, err := run.Report(results.ReportOptions{
			Catalogue: scenarios.Files, Correlation: a.correlations(run, *allowScripts),
		})
		if err == nil && *output != "" {
			err = a.writeFile(*output, report.WriteHTML)
		}
		if err == nil && *plots != "" {
			err = a.carefully(func() error { return report.SavePlots(a.ctx, *plots, *format) })
		}
		if err != nil {
			return err
		}
		outcome := outcomeOf(run)
		if outcome != nil {
			a.notify("some fits failed or are missing; the report says which")
		}
		return outcome
	}
	return cmd
}

func (a *app) correlations(run *results.Run, allowScripts bool) func(*store.Cell) (matrix.Dense, bool) {
	const columns = 24
	env := &designs.Environment{
		DataDir: a.dataDir, MaxMemory: float64(a.limits.Memory), MaxFileSize: float64(a.limits.FileSize),
		AllowScripts: allowScripts,
	}
	told := map[string]bool{}
	return func(cell *store.Cell) (matrix.Dense, bool) {
		var values matrix.Dense
		err := a.carefully(func() (err error) {
			values, err = runner.Correlation(run.Manifest(), cell, columns, env)
			return err
		})
		if err != nil && !told[err.Error()] {
			told[err.Error()] = true
			a.notify(fmt.Sprintf("a design's correlation is not drawn: %v", err))
		}
		return values, err == nil
	}
}
