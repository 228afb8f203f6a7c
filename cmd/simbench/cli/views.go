package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"simbench/internal/text/charts"
	"simbench/results"
)

// selectionFlags say which part of a stored run to take.
type selectionFlags struct{ results.Selection }

func newSelectionFlags(cmd *cobra.Command) *selectionFlags {
	f := &selectionFlags{}
	whereFlag(cmd, &f.Where)
	methodsFlag(cmd, &f.Methods)
	return f
}

func (f *selectionFlags) withMetrics(cmd *cobra.Command) *selectionFlags {
	cmd.Flags().Var(&nameList{&f.Metrics}, "metrics", "show only these metrics, in this order, separated by commas")
	return f
}

func (f *selectionFlags) open(folder string) (*results.Run, error) {
	run, err := results.Open(folder)
	if err != nil {
		return nil, err
	}
	return run.Select(f.Selection)
}

// tableFlags say how to print a run's table.
type tableFlags struct {
	format *string
	given  results.TableOptions
}

func newTableFlags(cmd *cobra.Command) *tableFlags {
	f, flags := &tableFlags{format: formatFlag(cmd)}, cmd.Flags()
	flags.StringVar(&f.given.Versus, "versus", "", "add paired differences from the method with this `label`")
	flags.Var(&nameList{&f.given.Across}, "across", "put these keys of the settings, or method, across the columns")
	flags.Var(digits{&f.given.Digits}, "digits", "decimal places, such as 2, or by metric, such as mse=3,fp=1")
	flags.StringVar(&f.given.Caption, "caption", "", "a `text` in place of the title; in LaTeX, of a numbered table")
	flags.StringVar(&f.given.Label, "label", "", "in LaTeX, the `name` by which \\ref finds the table")
	flags.Var(length{&f.given.PageWidth}, "page-width", "in LaTeX, the width of your text, such as 6.5in (default 345pt)")
	flags.BoolVar(&f.given.NotesApart, "no-notes", false, "print the notes on standard error, and not beneath the table")
	settingColumnsFlag(cmd, &f.given.SettingColumns)
	return f
}

func settingColumnsFlag(cmd *cobra.Command, value *bool) {
	cmd.Flags().BoolVar(value, "setting-columns", false, "in CSV or JSON, add a column for each key of the settings")
}

func (f *tableFlags) tableOptions(notify func(string)) results.TableOptions {
	options := f.given
	options.Format, options.Notify = results.Format(*f.format), notify
	return options
}

// sizeFlags say how large to draw a figure.
type sizeFlags struct {
	cmd           *cobra.Command
	width, height float64
	dpi           int
}

func newSizeFlags(cmd *cobra.Command) *sizeFlags {
	f, flags := &sizeFlags{cmd: cmd}, cmd.Flags()
	flags.Var(length{&f.width}, "width", "of the figure, such as 85mm or 6.5in (default up to 165mm)")
	flags.Var(length{&f.height}, "height", "of the figure (default what its panels need)")
	flags.IntVar(&f.dpi, "dpi", charts.PrintDPI, "dots per inch of a PNG")
	return f
}

// formatOf returns the format that a figure's file asks for, if the flags suit it.
func (f *sizeFlags) formatOf(path string) (charts.Format, error) {
	const coarsest = 30
	format, err := charts.FormatOf(path)
	switch {
	case err != nil:
		return "", err
	case f.cmd.Flags().Changed("dpi") && format != charts.PNG:
		return "", errors.New("--dpi is for a PNG; a PDF or an SVG is sharp at any size")
	case f.dpi < coarsest:
		return "", fmt.Errorf("--dpi must be at least %d", coarsest)
	}
	return format, nil
}

func (f *sizeFlags) size() charts.Size {
	return charts.Size{Width: charts.Length(f.width), Height: charts.Length(f.height), DPI: f.dpi}
}
