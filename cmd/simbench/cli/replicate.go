package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/designs"
	"simbench/internal/results"
	"simbench/internal/runner"
	"simbench/internal/scenario"
	"simbench/internal/system/script"
	"simbench/internal/text/tables"
)

// onlyCell returns the first selected row, and refuses a selection of several settings.
func onlyCell(s *scenario.Scenario, where []string, replicate int) (scenario.Choice, error) {
	rows := s.Selected()
	// A whole setting, as a replay command gives it, wins over those that merely contain it.
	if i := slices.IndexFunc(rows, func(c scenario.Choice) bool { return c.Cell.Setting == strings.Join(where, ";") }); i >= 0 {
		rows = rows[i : i+1]
	}
	if replicate < 1 {
		return rows[0], fmt.Errorf("--replicate %d: replicates are numbered from 1", replicate)
	} else if slices.ContainsFunc(rows, func(c scenario.Choice) bool { return c.Cell.Setting != rows[0].Cell.Setting }) {
		return rows[0], fmt.Errorf("%s has several cells; choose one, such as --where '%s'", s.Name(), rows[0].Cell.Setting)
	}
	return rows[0], nil
}

func (a *app) replayCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "replay SCENARIO|DIR --replicate R --method LABEL", Short: "Run one fit again, alone", Args: arguments(1, 1)}
	s, format := newSelection(cmd, "with", "allow-scripts"), formatFlag(cmd)
	replicate := cmd.Flags().Int("replicate", 1, "the replicate, from 1")
	label := cmd.Flags().String("method", "", "the method's `label`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *label == "" {
			return fmt.Errorf("give the method's label with --method; usage: %s", cmd.UseLine())
		}
		if stored, err := results.ReadManifest(args[0]); err == nil {
			if args[0], s.with = stored.Path, append(stored.With, s.with...); !cmd.Flags().Changed("seed") {
				_ = cmd.Flags().Set("seed", fmt.Sprint(stored.Seed)) // a number always parses
			}
		}
		s.methods = []string{*label}
		loaded, err := a.load(args[0], s)
		if err != nil {
			return err
		}
		rows := loaded.Selected()
		if exact := slices.DeleteFunc(slices.Clone(rows), func(c scenario.Choice) bool { return c.Row.Label != *label }); len(exact) > 0 {
			rows = exact
		}
		loaded.Select(rows, 1)
		choice, err := onlyCell(loaded, s.where, *replicate)
		if err != nil {
			return err
		} else if err := a.job(loaded, s, "").Prepare(cmd.Context()); err != nil {
			return err
		}
		programs := &script.Pool{Echo: a.stderr}
		defer programs.Close()
		record, fit := runner.Replay(programs.Attach(cmd.Context()), loaded, choice, *replicate)
		if err := cmd.Context().Err(); err != nil {
			return err
		} else if record.Status == results.Failed {
			a.notify("the fit failed: " + record.Error)
			return incomplete
		}
		shown := shownFit{Result: fit, name: choice.Cell.Model.Name, responses: choice.Cell.Model.ResponseNames, scores: map[string]float64{}}
		for name, score := range record.Scores {
			if !math.IsNaN(float64(score)) {
				shown.scores[name] = float64(score)
			}
		}
		return a.printFit(shown, *format)
	}
	return cmd
}

func (a *app) generateCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "generate SCENARIO --replicate R", Short: "Write one replicate's data as CSV", Args: arguments(1, 1)}
	s, part := newSelection(cmd, "methods"), choiceFlag(cmd, "part", "the rows, or the true coefficients under the same header, the intercept first", "train", "validation", "test", "beta")
	replicate := cmd.Flags().Int("replicate", 1, "the replicate, from 1")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		loaded, err := a.load(args[0], s)
		if err != nil {
			return err
		}
		choice, err := onlyCell(loaded, s.where, *replicate)
		if err != nil {
			return err
		}
		model := choice.Cell.Model
		rows := map[string]int{"train": model.N, "validation": model.Validation, "test": model.Test, "beta": model.Responses}[*part]
		if rows == 0 {
			return fmt.Errorf("the scenario has no %s rows; add %[1]s = ROWS under [data]", *part)
		} else if *part == "beta" && !model.Simulated {
			return fmt.Errorf("the response of %s is real, so there are no true coefficients", loaded.Name())
		} else if err := a.limits.CheckMemory("that part", 8*float64(rows)*float64(model.P)+model.Memory()); err != nil {
			return err
		}
		return partOf(model, model.Draw(loaded.Seed, *replicate), *part, rows).Write(a.stdout, "csv")
	}
	return cmd
}

// partOf lays out some rows under the header y,x1,... The coefficients take one row per response, its intercept under y.
func partOf(model *designs.Model, r *designs.Replicate, part string, rows int) tables.Records {
	y, column := r.Y.Col, r.X.Col
	switch m := model.Responses; part {
	case "validation":
		y, column = r.Validation().Y.Col, r.Validation().Col
	case "test":
		y, column = r.Test().Y.Col, r.Test().Col
	case "beta":
		y = func(k int) []float64 { return slices.Replace(make([]float64, m), k, k+1, r.Intercepts[k]) }
		column = func(j int) []float64 {
			if i, found := slices.BinarySearch(r.Columns, j); found {
				return r.Coefficients[i*m : (i+1)*m]
			}
			return make([]float64, m)
		}
	}
	var header []string
	var columns [][]float64
	for k := range model.Responses {
		header, columns = append(header, model.ResponseNames[k]), append(columns, y(k))
	}
	for j := range model.P {
		header, columns = append(header, model.Name(j)), append(columns, column(j))
	}
	return tables.Records{Header: header, Rows: func(yield func([]tables.Field) bool) {
		for i, fields := 0, make([]tables.Field, len(columns)); i < rows; i++ {
			for j, values := range columns {
				fields[j] = tables.Float(values[i])
			}
			if !yield(fields) {
				return
			}
		}
	}}
}
