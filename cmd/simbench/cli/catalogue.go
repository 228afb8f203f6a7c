package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"simbench/cmd/simbench/internal/reference"
	"simbench/internal/system/limits"
	"simbench/internal/text/suggest"
	"simbench/internal/text/tables"
	"simbench/methods"
	"simbench/runner"
	"simbench/scenarios"
)

func (a *app) listCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list [scenarios|methods|tuning|designs|metrics|METHOD]",
		Short: "List the catalogue, methods, designs and metrics",
		Args:  arguments(0, 1), ValidArgs: append(reference.Topics(), methods.Names()...),
	}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		output := a.output(*format)
		if len(args) == 0 && !output.ForPrograms() {
			return everything().Write(a.stdout, *format)
		}
		topic := append(args, "scenarios")[0]
		if sheet, isTopic := reference.Overview(topic); isTopic {
			return output.Sheet(sheet)
		}
		method, err := methods.Lookup(topic)
		if err != nil {
			return fmt.Errorf("there is nothing to list under %q; %s", topic, suggest.Among(topic, cmd.ValidArgs))
		}
		sheet, notes := reference.Method(method)
		return output.Sheet(sheet, notes...)
	}
	return cmd
}

func everything() (d tables.Document) {
	for _, topic := range reference.Topics() {
		sheet, _ := reference.Overview(topic)
		d.Sheets = append(d.Sheets, sheet)
	}
	d.Notes = []string{"`simbench list METHOD` shows a method's parameters, and `simbench show NAME` a scenario."}
	return d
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
		_, err = fmt.Fprintf(a.stdout, "%s is valid: %d cells, %d replicates, %.0f fits, about %s per worker\n",
			args[0], size.Cells, size.Replicates, size.Fits, limits.Bytes(size.WorkerMemory))
		return err
	}
	return cmd
}
