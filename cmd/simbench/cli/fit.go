package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/tabular"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/system/script"
	"simbench/internal/text/tables"
	"simbench/methods"
)

// readingFlags adds the flags that say how to read a data file.
func readingFlags(cmd *cobra.Command) func() tabular.Options {
	var o tabular.Options
	flags := cmd.Flags()
	flags.StringSliceVar(&o.Exclude, "exclude", nil, "`columns` to leave out")
	flags.BoolVar(&o.DropRows, "drop-rows", false, "leave out rows that are ragged or lack a number")
	flags.BoolVar(&o.DropColumns, "drop-columns", false, "leave out columns that lack numbers or repeat a name")
	flags.StringVar(&o.Encoding, "encoding", "", "the file's encoding, such as windows-1250 (default detected)")
	decimal := choiceFlag(cmd, "decimal", "the decimal mark", "detect", "point", "comma")
	return func() tabular.Options {
		o.Decimal = strings.TrimPrefix(*decimal, "detect")
		return o
	}
}

func (a *app) fitCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "fit DATA.csv --response y --method NAME", Short: "Fit one method to one data file", Args: arguments(1, 1),
		Example: "  simbench fit data.csv --response y --method lasso --set tune=cv --set rule=one-se"}
	format, reading, flags := formatFlag(cmd), readingFlags(cmd), cmd.Flags()
	responses := flags.StringSlice("response", nil, "the response `columns`; all others are covariates")
	name := flags.String("method", "", "the method, as `simbench list methods` shows it")
	settings := flags.StringArray("set", nil, "a parameter, as `key=value`; may be repeated")
	seed := flags.Uint64("seed", 1, "seed of folds, splits and permutations")
	flags.Bool("allow-scripts", true, "a script named on the command line is always allowed")
	_ = cmd.RegisterFlagCompletionFunc("method", cobra.FixedCompletions(methods.Names(), cobra.ShellCompDirectiveNoFileComp))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *responses == nil || *name == "" {
			return errors.New("give both --response and --method; see `simbench fit --help`")
		}
		given := map[string]string{}
		for _, setting := range *settings {
			key, value, ok := strings.Cut(setting, "=")
			if !ok {
				return fmt.Errorf("--set %s: write key=value", setting)
			}
			given[strings.TrimSpace(key)] = strings.TrimSpace(value)
		}
		method, err := methods.Lookup(*name)
		if err != nil {
			return err
		}
		plan, err := methods.NewPlan(method, given)
		if err != nil {
			return err
		}
		table, err := tabular.Read(args[0], reading(), a.limits)
		if err != nil {
			return err
		}
		for _, note := range table.Notes {
			a.notify(note)
		}
		data, shown, err := separate(table, *responses)
		if err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		shape := methods.Shape{Rows: data.X.Rows, Columns: data.X.Cols, Responses: data.Y.Cols}
		subject := fmt.Sprintf("%s with n = %d and p = %d", *name, shape.Rows, shape.Columns)
		if err := cmp.Or(plan.Suits(shape), a.limits.CheckMemory(subject, 24*float64(len(data.X.Data))+plan.Memory(shape))); err != nil {
			return err
		}
		programs := &script.Pool{Echo: a.stderr}
		defer programs.Close()
		data.Stream = random.Root(*seed)
		if shown.Result, err = plan.Fit(programs.Attach(cmd.Context()), &data); err != nil {
			return fmt.Errorf("%s on %s: %w", *name, args[0], err)
		}
		return a.printFit(shown, *format)
	}
	return cmd
}

// shownFit is a fit with the names that it is printed under.
type shownFit struct {
	methods.Result
	name      func(j int) string
	responses []string
	scores    map[string]float64 // of a replayed fit
}

func separate(table *tabular.Table, responses []string) (data methods.Data, shown shownFit, err error) {
	var taken []int
	for _, name := range responses {
		j, err := tabular.Find(table.Names, name)
		if err != nil {
			return data, shown, fmt.Errorf("--response: %w", err)
		} else if slices.Contains(taken, j) {
			return data, shown, fmt.Errorf("--response names %q twice; remove one", name)
		}
		taken, shown.responses = append(taken, j), append(shown.responses, table.Names[j])
	}
	covariates := slices.DeleteFunc(linalg.Every(len(table.Names)), func(j int) bool { return slices.Contains(taken, j) })
	if len(covariates) == 0 {
		return data, shown, errors.New("there is no column beside the response; add covariates")
	}
	shown.name = func(j int) string { return table.Names[covariates[j]] }
	return methods.Data{X: linalg.Gather(table.Values, covariates), Y: linalg.Gather(table.Values, taken)}, shown, nil
}

func (f shownFit) names(columns []int) []string {
	names := []string{}
	for _, j := range columns {
		names = append(names, f.name(j))
	}
	return names
}

// perResponse is a number for one response and an array for several.
type perResponse []float64

func (p perResponse) MarshalJSON() ([]byte, error) {
	if len(p) == 1 {
		return json.Marshal(p[0])
	}
	return json.Marshal([]float64(p))
}

func (a *app) printFit(f shownFit, format string) error {
	m := len(f.responses)
	if format == "json" {
		coefficients := map[string]perResponse{}
		for i, j := range f.Columns {
			coefficients[f.name(j)] = f.Coefficients[i*m : (i+1)*m]
		}
		encoder := json.NewEncoder(a.stdout)
		encoder.SetIndent("", "  ")
		return encoder.Encode(struct {
			Selected     []string               `json:"selected"`
			Coefficients map[string]perResponse `json:"coefficients"`
			Intercept    perResponse            `json:"intercept"`
			Status       string                 `json:"status"`
			Order        []string               `json:"order,omitempty"`
			PValues      []float64              `json:"p_values,omitempty"`
			Scores       map[string]float64     `json:"scores,omitempty"`
		}{f.names(f.Columns), coefficients, f.Intercepts, f.Status.String(), f.names(f.Order), f.PValues, f.scores})
	}
	sheet := tables.Sheet{Title: "Coefficients", Header: slices.Concat([]string{"variable"}, f.responses), Labels: 1}
	var rows [][]tables.Field
	values := slices.Concat(f.Intercepts, f.Coefficients)
	for i, name := range slices.Concat([]string{"(intercept)"}, f.names(f.Columns)) {
		texts, fields := []string{name}, []tables.Field{tables.Text(name)}
		for _, v := range values[i*m : (i+1)*m] {
			texts, fields = append(texts, fmt.Sprintf("%.6g", v)), append(fields, tables.Float(v))
		}
		sheet.Add(texts...)
		rows = append(rows, fields)
	}
	d := tables.Document{Sheets: append(f.details(), sheet), Notes: []string{fmt.Sprintf("%d variables selected; status %s.", len(f.Columns), f.Status)}}
	return a.print(format, d, tables.Records{Header: sheet.Header, Rows: slices.Values(rows)})
}

// details returns the table of steps and the scores, where the fit has them.
func (f shownFit) details() (sheets []tables.Sheet) {
	steps := tables.Sheet{Title: "Steps", Header: []string{"step", "variable", "decision", "active before", "p-value"}, Labels: 3}
	for k, step := range f.Steps {
		moves, decision := f.names(step.Entered), "stop"
		for _, name := range f.names(step.Left) {
			moves = append(moves, "drop "+name)
		}
		if step.Taken {
			decision = "take"
		}
		steps.Add(fmt.Sprint(k+1), strings.Join(moves, ", "), decision, fmt.Sprint(step.Active), fmt.Sprintf("%.4f", step.PValue))
	}
	scores := tables.Sheet{Title: "Scores", Header: []string{"metric", "value"}, Labels: 1}
	for _, name := range slices.Sorted(maps.Keys(f.scores)) {
		scores.Add(name, tables.Float(f.scores[name]).Text)
	}
	return slices.DeleteFunc([]tables.Sheet{scores, steps}, func(s tables.Sheet) bool { return s.Rows == nil })
}
