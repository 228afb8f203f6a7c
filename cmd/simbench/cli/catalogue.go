package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"simbench/cmd/simbench/internal/reference"
	"simbench/internal/system/limits"
	"simbench/internal/text/suggest"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/runner"
	"simbench/scenarios"
)

func (a *app) listCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list [TOPIC|NAME]",
		Short: "List the scenarios, methods, tuning rules, designs and metrics, or describe one",
		Long: "Without an argument, name everything. The topics scenarios, methods, tuning, designs and metrics give a\n" +
			"line on each of theirs. Any other name is described, with its parameters.",
		Example: "  simbench list methods\n  simbench list lasso\n  simbench list relative_risk",
		Args:    arguments(0, 1), ValidArgs: reference.Names(),
	}
	format := formatFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		output := a.output(*format)
		if len(args) == 0 && !output.ForPrograms() {
			return reference.Index().Write(a.stdout, *format)
		}
		topic := append(args, "scenarios")[0]
		if topic == "rules" {
			topic = "tuning"
		}
		if sheet, isTopic := reference.Overview(topic); isTopic {
			return output.Sheet(sheet)
		}
		return a.describe(topic, output)
	}
	return cmd
}

// describe prints all that has a name. Programs get only the first, since they read a single table.
func (a *app) describe(name string, output tables.Output) error {
	found := reference.Describe(name)
	switch {
	case found == nil:
		return fmt.Errorf("there is nothing to list under %q; %s", name, suggest.Among(name, reference.Names()))
	case output.ForPrograms():
		return output.Sheet(found[0].Sheet, append([]string{found[0].Sheet.Title + "."}, found[0].Notes...)...)
	}
	for i, description := range found {
		if i > 0 {
			fmt.Fprintln(a.stdout) // the next write reports a failure
		}
		if err := description.Document().Write(a.stdout, output.Format); err != nil {
			return err
		}
	}
	return nil
}

func (a *app) showCommand() *cobra.Command {
	return &cobra.Command{
		Use: "show SCENARIO|DIR", Short: "Print a scenario, or that of a stored run, as a file that stands alone",
		Args: arguments(1, 1), ValidArgsFunction: completeScenarios,
		RunE: func(_ *cobra.Command, args []string) error {
			text, err := a.textOf(args[0])
			if err != nil {
				return err
			}
			_, err = fmt.Fprint(a.stdout, text)
			return err
		},
	}
}

// textOf returns a scenario's text. For a stored run it also says what the flags added to that.
func (a *app) textOf(name string) (string, error) {
	stored, err := storedRun(name)
	switch {
	case err != nil:
		return "", err
	case stored == nil:
		return scenarios.Text(name)
	}
	for _, command := range stored.Commands(nil) {
		a.notify("it was run as: " + command)
	}
	for _, f := range stored.Files {
		if copied, kept := stored.Copy(f); kept && f.Path != stored.Path {
			a.notify(fmt.Sprintf("%s, as it was then, is %s", f.Path, copied))
		}
	}
	return scenarios.WithSeed(stored.Source, stored.Seed), nil
}

func (a *app) validateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "validate SCENARIO", Short: "Check a scenario and count its fits, without running anything",
		Args: arguments(1, 1),
	}
	f := newScenarioFlags(cmd)
	f.addMethods()
	f.addScripts()
	f.addReplicates()
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		s, err := a.load(args[0], f)
		if err != nil {
			return err
		}
		size, err := runner.Measure(s, a.runOptions(f.Options))
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(a.stdout, "%s is valid: %s, %s, %s, about %s per worker\n", args[0],
			words.Count(size.Cells, "cell"), words.Count(size.Replicates, "replicate"), words.Count(size.Fits, "fit"),
			limits.Bytes(size.WorkerMemory))
		return err
	}
	return cmd
}
