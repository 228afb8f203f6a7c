package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"simbench/designs"
	"simbench/internal/text/tables"
	"simbench/matrix"
	"simbench/scenarios"
)

func (a *app) generateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "generate SCENARIO --replicate R", Short: "Write one replicate's data as CSV", Args: arguments(1, 1),
	}
	f := newScenarioFlags(cmd)
	f.addMethods()
	f.addPermission()
	part := choiceFlag(cmd, "part", "the rows, or the true coefficients under the same header, the intercept first",
		"train", "validation", "test", "beta")
	replicate := cmd.Flags().Int("replicate", 1, "the replicate, from 1")
	output := cmd.Flags().StringP("output", "o", "", "write to this `file` in place of standard output")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if *replicate < 1 {
			return fmt.Errorf("--replicate %d: replicates are numbered from 1", *replicate)
		}
		options := a.loadOptions(nil)
		options.AllowScripts = f.AllowScripts
		whole, err := scenarios.Load(args[0], options)
		if err != nil {
			return err
		}
		s, err := f.apply(whole, whole.SelectOne)
		if err != nil {
			return err
		}
		for cell := range s.Selected() {
			err = a.generate(cell.Model, s.Seed, *replicate, *part, *output)
		}
		return err
	}
	return cmd
}

func (a *app) generate(model *designs.Model, seed uint64, replicate int, part, output string) error {
	rows := map[string]int{"train": model.N, "validation": model.Validation, "test": model.Test, "beta": model.Responses}
	if rows[part] == 0 {
		return fmt.Errorf("the scenario has no %s rows; add %[1]s = ROWS under [data]", part)
	}
	if err := a.limits.CheckMemory("that part", 8*float64(rows[part])*float64(model.P)+model.Memory()); err != nil {
		return err
	}
	var r *designs.Replicate
	err := a.carefully(func() (err error) {
		r, err = model.DrawContext(a.ctx, seed, replicate)
		return err
	})
	switch {
	case err != nil:
		return err
	case part == "beta" && !r.Model.Simulated && model.Provisional():
		return errors.New("generate returns no beta, so there are no true coefficients")
	case part == "beta" && !r.Model.Simulated:
		return errors.New("the scenario's response is real, so there are no true coefficients")
	}
	for _, warning := range r.Warnings {
		a.notify("the design warns: " + warning)
	}
	y, column := partOf(r, part)
	return a.writeTo(output, func(w io.Writer) error { return recordsOf(r.Model, y, column).Write(w, "csv") })
}

// partOf returns a part's responses and covariates. The coefficients take one row per response, its intercept under y.
func partOf(r *designs.Replicate, part string) (y matrix.Dense, column func(j int) []float64) {
	switch part {
	case "train":
		return r.Y, r.X.Col
	case "validation":
		return r.Validation().Y, r.Validation().Col
	case "test":
		return r.Test().Y, r.Test().Col
	}
	m := r.Model.Responses
	y = matrix.New(m, len(r.Model.ResponseNames))
	for k, intercept := range r.Intercepts {
		y.Set(k, k, intercept)
	}
	return y, func(j int) (coefficients []float64) {
		for k := range m {
			coefficients = append(coefficients, r.Coefficient(j, k))
		}
		return coefficients
	}
}

// recordsOf lays some rows out under the header y,x1,...
func recordsOf(model *designs.Model, y matrix.Dense, column func(j int) []float64) tables.Records {
	var header []string
	var columns [][]float64
	for k, name := range model.ResponseNames {
		header = append(header, name)
		columns = append(columns, y.Col(k))
	}
	for j := range model.P {
		header = append(header, model.Name(j))
		columns = append(columns, column(j))
	}
	return tables.Records{Header: header, Rows: func(yield func([]tables.Field) bool) {
		fields := make([]tables.Field, len(columns))
		for i := range y.Rows {
			for j, values := range columns {
				fields[j] = tables.Float(values[i])
			}
			if !yield(fields) {
				return
			}
		}
	}}
}
