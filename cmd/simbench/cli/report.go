package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"simbench/internal/designs"
	"simbench/internal/files/atomicfile"
	"simbench/internal/results"
	"simbench/internal/results/report"
	"simbench/matrix"
)

func (a *app) reportCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "report DIR --output FILE", Short: "Write a stored run as one HTML page with plots", Args: arguments(1, 1)}
	output := cmd.Flags().StringP("output", "o", "", "the HTML `file`")
	plots := cmd.Flags().String("plots", "", "also save every plot singly in this `folder`")
	format := choiceFlag(cmd, "plot-format", "format of the single plots", "svg", "pdf", "png")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if *output == "" && *plots == "" {
			return errors.New("name the page with --output FILE, or a folder for single plots with --plots")
		}
		run, err := results.Open(args[0], true)
		if err != nil {
			return err
		}
		env := a.environment()
		page, err := report.New(run, func(cell *results.Cell) (matrix.Dense, bool) {
			model, err := designs.Compile(cell.Spec, env)
			if err != nil || model.Identity != cell.Data {
				a.notify("the design's files are absent or have changed, so its correlation is not drawn")
				return matrix.Dense{}, false
			}
			return model.Correlation(run.Seed, 24), true
		})
		if err == nil && *output != "" {
			err = atomicfile.Write(*output, page.WriteHTML)
		}
		if err == nil && *plots != "" {
			err = savePlots(page, *plots, *format)
		}
		if err == nil && outcomeOf(run) != nil {
			a.notify("some fits failed or are missing; the report says which")
		}
		return cmp.Or(err, outcomeOf(run))
	}
	return cmd
}

func savePlots(page *report.Report, folder, format string) error {
	const longest = 40
	for _, section := range page.Sections {
		for i, figure := range section.Figures {
			caption := []rune(unsafeInFolder.ReplaceAllString(figure.Caption, "-"))
			name := fmt.Sprintf("%s-%02d-%s.%s", figure.Kind, i+1, string(caption[:min(len(caption), longest)]), format)
			if err := atomicfile.Write(filepath.Join(folder, name), func(w io.Writer) error { return figure.Write(w, format) }); err != nil {
				return err
			}
		}
	}
	return nil
}
