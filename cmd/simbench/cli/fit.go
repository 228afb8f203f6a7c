package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/tabular"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/system/script"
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

// fitFlags holds the flags of fit.
type fitFlags struct {
	responses, settings []string
	method              string
	seed                uint64
	format              *string
	reading             func() tabular.Options
}

func (a *app) fitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "fit DATA.csv --response y --method NAME", Short: "Fit one method to one data file", Args: arguments(1, 1),
		Example: "  simbench fit data.csv --response y --method lasso --set tune=cv --set rule=one-se",
	}
	f, flags := &fitFlags{format: formatFlag(cmd), reading: readingFlags(cmd)}, cmd.Flags()
	flags.StringSliceVar(&f.responses, "response", nil, "the response `columns`; all others are covariates")
	flags.StringVar(&f.method, "method", "", "the method, as `simbench list methods` shows it")
	flags.StringArrayVar(&f.settings, "set", nil, "a parameter, as `key=value`; may be repeated")
	flags.Uint64Var(&f.seed, "seed", 1, "seed of folds, splits and permutations")
	flags.Bool("allow-scripts", true, "a script named on the command line is always allowed")
	complete(cmd, "method", methods.Names())
	cmd.RunE = func(_ *cobra.Command, args []string) error { return a.fit(args[0], f) }
	return cmd
}

func (f *fitFlags) plan() (*methods.Plan, error) {
	if f.responses == nil || f.method == "" {
		return nil, errors.New("give both --response and --method; see `simbench fit --help`")
	}
	params := map[string]string{}
	for _, setting := range f.settings {
		key, value, isPair := strings.Cut(setting, "=")
		if !isPair {
			return nil, fmt.Errorf("--set %s: write key=value", setting)
		}
		params[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	method, err := methods.Lookup(f.method)
	if err != nil {
		return nil, fmt.Errorf("--method: %w", err)
	}
	return methods.NewPlan(method, params)
}

func (a *app) fit(path string, f *fitFlags) error {
	plan, err := f.plan()
	if err != nil {
		return err
	}
	table, err := tabular.Read(path, f.reading(), a.limits)
	if err != nil {
		return err
	}
	a.output(*f.format).Note(table.Notes...)
	data, shown, err := separate(table, f.responses)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	shape := methods.Shape{Rows: data.X.Rows, Columns: data.X.Cols, Responses: data.Y.Cols}
	subject := fmt.Sprintf("%s with n = %d and p = %d", f.method, shape.Rows, shape.Columns)
	need := 3*8*float64(len(data.X.Data)) + plan.Memory(shape) // the table, its covariates and their standardised copy
	if err := cmp.Or(plan.Suits(shape), a.limits.CheckMemory(subject, need)); err != nil {
		return err
	}
	shown.plan = plan
	data.Stream = random.Root(f.seed)
	err = a.carefully(func() (err error) {
		programs := &script.Pool{Echo: a.stderr}
		defer programs.Close()
		shown.Result, err = plan.Fit(programs.Attach(a.ctx), data)
		return err
	})
	if err != nil {
		return fmt.Errorf("%s on %s: %w", f.method, path, err)
	}
	return a.printFit(shown, *f.format)
}

// separate splits a table into the responses and the covariates, and returns the names to print a fit under.
func separate(table *tabular.Table, responses []string) (data *methods.Data, shown shownFit, err error) {
	var taken []int
	for _, name := range responses {
		j, err := tabular.Find(table.Names, name)
		switch {
		case err != nil:
			return nil, shown, fmt.Errorf("--response: %w", err)
		case slices.Contains(taken, j):
			return nil, shown, fmt.Errorf("--response names %q twice; remove one", name)
		}
		taken = append(taken, j)
		shown.responses = append(shown.responses, table.Names[j])
	}
	covariates := slices.DeleteFunc(linalg.Every(len(table.Names)), func(j int) bool { return slices.Contains(taken, j) })
	if len(covariates) == 0 {
		return nil, shown, errors.New("there is no column beside the response; add covariates")
	}
	data = &methods.Data{X: linalg.Gather(table.Values, covariates), Y: linalg.Gather(table.Values, taken)}
	for _, j := range covariates {
		data.Names = append(data.Names, table.Names[j])
	}
	shown.name = func(j int) string { return data.Names[j] }
	return data, shown, nil
}
