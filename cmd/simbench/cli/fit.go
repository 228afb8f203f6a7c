package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/cmd/simbench/internal/pathplot"
	"simbench/internal/files/tabular"
	"simbench/internal/numeric/likelihood"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/system/script"
	"simbench/methods"
	"simbench/param"
)

// fitFlags holds the flags of fit.
type fitFlags struct {
	settings []string
	method   string
	seed     uint64
	format   *string
	plot     string
	size     *sizeFlags
	*readingFlags
}

func (a *app) fitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "fit DATA --response y --method NAME", Short: "Fit one method to one data file", Args: arguments(1, 1),
		Long:    "Fit one method to one data file: delimited text, .rds, .RData, .xlsx or .parquet.",
		Example: "  simbench fit data.csv --response y --method lasso --set tune=cv --set rule=one-se",
	}
	f, flags := &fitFlags{format: formatFlag(cmd), readingFlags: newReadingFlags(cmd)}, cmd.Flags()
	flags.StringVar(&f.method, "method", "", "the method, as `simbench list methods` shows it")
	flags.StringArrayVar(&f.settings, "set", nil, "a parameter, as `key=value`; may be repeated")
	flags.Uint64Var(&f.seed, "seed", 1, "seed of folds, splits and permutations")
	flags.Bool("allow-scripts", true, "a script named on the command line is always allowed")
	flags.StringVar(&f.plot, "plot", "",
		"draw the coefficient path and the tuning curve in this .pdf, .svg or .png `file`")
	f.size = newSizeFlags(cmd)
	complete(cmd, "method", methods.Names())
	cmd.RunE = func(_ *cobra.Command, args []string) error { return a.fit(args[0], f) }
	return cmd
}

func (f *fitFlags) plan() (*methods.Plan, error) {
	if f.Responses == nil || f.method == "" {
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
	plan, err := methods.NewPlan(method, params)
	return plan, withoutNameKey(err)
}

// withoutNameKey leaves out of an error the key by which a scenario names its method, which a command lacks.
func withoutNameKey(err error) error {
	if keyed, isKeyed := errors.AsType[*param.Error](err); isKeyed && keyed.Key == "name" {
		return errors.New(keyed.Problem)
	}
	return err
}

func (a *app) fit(path string, f *fitFlags) error {
	plan, err := f.plan()
	if err != nil {
		return err
	}
	if err := f.checkPlot(); err != nil {
		return err
	}
	table, err := tabular.Read(path, f.options(), a.limits)
	if err != nil {
		return err
	}
	a.output(*f.format).Note(table.Notes...)
	data, shown, err := separate(table, f.Responses)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	family := likelihood.Family(plan.Params().Text("family"))
	shape := methods.Shape{Rows: data.X.Rows, Columns: data.X.Cols, Responses: family.Responses(data.Y.Cols)}
	subject := fmt.Sprintf("%s with n = %d and p = %d", f.method, shape.Rows, shape.Columns)
	need := 3*8*float64(len(data.X.Data)) + plan.Memory(shape) // the table, its covariates and their standardised copy
	if err := cmp.Or(withoutNameKey(plan.Suits(shape)), a.limits.CheckMemory(subject, need)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for k, name := range shown.responses {
		classes, err := table.Code(name, data.Y.Col(k), tabular.ResponseOf(family, k, f.event))
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		shown.classes = append(shown.classes, classes)
	}
	shown.plan = plan
	data.Stream, data.Trace = random.Root(f.seed), f.plot != ""
	err = a.carefully(func() (err error) {
		programs := &script.Pool{Echo: a.stderr}
		defer programs.Close()
		shown.Result, err = plan.Fit(programs.Attach(a.ctx), data)
		return err
	})
	if err != nil {
		return fmt.Errorf("%s on %s: %w", f.method, path, err)
	}
	if err := a.printFit(shown, *f.format); err != nil || f.plot == "" {
		return err
	}
	return a.plotFit(shown, f)
}

func (f *fitFlags) checkPlot() error {
	if f.plot != "" {
		_, err := f.size.formatOf(f.plot)
		return err
	}
	if slices.ContainsFunc([]string{"width", "height", "dpi"}, f.size.cmd.Flags().Changed) {
		return errors.New("--width, --height and --dpi are for a figure; add --plot FILE")
	}
	return nil
}

func (a *app) plotFit(fit shownFit, f *fitFlags) error {
	figure, caption, err := pathplot.Draw(pathplot.Fit{
		Result: fit.Result, Method: fit.plan.Method(), Name: fit.name, Responses: fit.responses,
		Refitted: fit.plan.Params().Bool("refit") || fit.plan.Sequential(),
	})
	if err != nil {
		return fmt.Errorf("%s: %w", f.method, err)
	}
	format, _ := f.size.formatOf(f.plot) // it was checked before the fit
	if err := a.writeFile(f.plot, func(w io.Writer) error { return figure.Write(w, format, f.size.size()) }); err != nil {
		return err
	}
	a.notify("wrote " + f.plot + ". " + caption)
	return nil
}

// separate splits a table into the responses and the covariates, and returns the names to print a fit under.
func separate(table *tabular.Table, names []string) (data *methods.Data, shown shownFit, err error) {
	responses, covariates, err := findResponses(table, names)
	switch {
	case err != nil:
		return nil, shown, err
	case len(covariates) == 0:
		return nil, shown, errors.New("there is no column beside the response; add covariates")
	}
	data = &methods.Data{
		X: linalg.Gather(table.Values, covariates), Y: linalg.Gather(table.Values, responses),
		Names: namesOf(table, covariates),
	}
	return data, shownFit{name: func(j int) string { return data.Names[j] }, responses: namesOf(table, responses)}, nil
}
