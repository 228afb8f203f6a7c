package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/text/tables"
	"simbench/results"
)

// automatic is the default of the flags that suit themselves to the data.
const automatic = "auto"

func (a *app) plotCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "plot DIR --metric M --x KEY --output FILE", Short: "Draw one metric of a stored run as a figure for print",
		Long: "Draw one metric of a stored run as PDF, SVG or PNG, and print a caption for it.\n" +
			"A key may be one of the settings, or a parameter of the data such as n. Every other key that varies\n" +
			"gets panels of its own, so nothing is averaged over cells; --where leaves some out.",
		Example: "  simbench plot runs/best-subset --metric relative_risk --x snr --facet rho \\\n" +
			"    --where problem=low --where beta=2 --output risk.pdf",
		Args: arguments(1, 1),
	}
	var options results.PlotOptions
	flags := cmd.Flags()
	flags.StringVar(&options.Metric, "metric", "", "the `name` of the metric to draw")
	flags.StringVar(&options.X, "x", "", "the `key` along the horizontal axis (default the one with the most values)")
	flags.Var(&nameList{&options.Facets}, "facet", "a key with a panel for each value; a second key gives the rows")
	output := flags.StringP("output", "o", "", "the `file`, whose name ends in .pdf, .svg or .png")
	kind := choiceFlag(cmd, "kind", "how to draw it", automatic, "lines", "dots", "heat")
	xScale := choiceFlag(cmd, "x-scale", "the scale of the key", automatic, "linear", "log", "categories")
	yScale := choiceFlag(cmd, "y-scale", "the scale of the metric", automatic, "linear", "log")
	selection, size := newSelectionFlags(cmd), newSizeFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if *output == "" || options.Metric == "" {
			return errors.New("give both --metric and --output; see `simbench plot --help`")
		}
		format, err := size.formatOf(*output)
		if err != nil {
			return err
		}
		chosen := func(value string) string { return strings.TrimPrefix(value, automatic) }
		options.Kind, options.Format = results.PlotKind(chosen(*kind)), results.Format(format)
		options.XScale, options.YScale = results.Scale(chosen(*xScale)), results.Scale(chosen(*yScale))
		options.Width, options.Height, options.DPI = size.width, size.height, size.dpi
		selection.Metrics = []string{options.Metric}
		run, err := selection.open(args[0])
		if err != nil {
			return err
		}
		return a.plot(run, options, *output)
	}
	return cmd
}

func (a *app) plot(run *results.Run, options results.PlotOptions, path string) error {
	var caption string
	err := a.writeFile(path, func(w io.Writer) (err error) {
		caption, err = run.WritePlot(w, options)
		return err
	})
	if err != nil {
		return err
	}
	for _, note := range run.Notes() {
		a.notify(note)
	}
	if _, err := fmt.Fprintln(a.stdout, tables.Printable(caption)); err != nil {
		return err
	}
	return outcomeOf(run)
}
