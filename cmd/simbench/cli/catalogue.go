package cli

import (
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"simbench/internal/reference"
	"simbench/internal/runner"
	"simbench/internal/scenario"
	"simbench/internal/system/limits"
	"simbench/internal/text/suggest"
	"simbench/internal/text/tables"
	"simbench/methods"
)

//go:embed starter.toml
var starter string

func (a *app) listCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list [scenarios|methods|tuning|designs|metrics|METHOD]", Short: "List the catalogue, methods, designs and metrics",
		Args: arguments(0, 1), ValidArgs: append(reference.Topics(), methods.Names()...)}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 && !forPrograms(*format) {
			d := tables.Document{Notes: []string{"`simbench list METHOD` shows a method's parameters, and `simbench show NAME` a scenario."}}
			for _, topic := range reference.Topics() {
				sheet, _ := reference.Overview(topic)
				d.Sheets = append(d.Sheets, sheet)
			}
			return d.Write(a.stdout, *format)
		}
		topic := append(args, "scenarios")[0]
		if sheet, ok := reference.Overview(topic); ok {
			return a.printSheet(*format, sheet)
		}
		method, err := methods.Lookup(topic)
		if err != nil {
			return fmt.Errorf("there is nothing to list under %q; %s", topic, suggest.Among(topic, cmd.ValidArgs))
		}
		sheet, notes := reference.Method(method)
		return a.printSheet(*format, sheet, notes...)
	}
	return cmd
}

func (a *app) showCommand() *cobra.Command {
	return &cobra.Command{Use: "show SCENARIO", Short: "Print a scenario as a file that runs anywhere", Args: arguments(1, 1), ValidArgsFunction: completeScenarios,
		RunE: func(_ *cobra.Command, args []string) error {
			source, err := scenario.Open(args[0])
			if err != nil {
				return err
			}
			text, err := source.Standalone()
			if err == nil {
				_, err = fmt.Fprint(a.stdout, text)
			}
			return err
		}}
}

func (a *app) initCommand() *cobra.Command {
	return &cobra.Command{Use: "init [FILE]", Short: "Write a commented scenario to start from, or print it", Args: arguments(0, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				_, err := fmt.Fprint(a.stdout, starter)
				return err
			}
			file, err := os.OpenFile(args[0], os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
			if errors.Is(err, fs.ErrExist) {
				return fmt.Errorf("%s exists already; choose another name", args[0])
			} else if err != nil {
				return err
			}
			_, err = file.WriteString(starter)
			if err = errors.Join(err, file.Close()); err == nil {
				a.notify(fmt.Sprintf("wrote %s; run it with `simbench run %[1]s`", args[0]))
			}
			return err
		}}
}

func (a *app) validateCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "validate SCENARIO", Short: "Check a scenario and count its fits, without running anything", Args: arguments(1, 1)}
	s := newSelection(cmd, "reps", "methods", "with", "allow-scripts")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		loaded, err := a.load(args[0], s)
		if err != nil {
			return err
		}
		if _, err := runner.CheckSize(loaded, a.limits); err != nil {
			return err
		}
		if err := a.job(loaded, s, "").CheckPermission(); err != nil {
			a.notify(err.Error())
		}
		cells := map[*scenario.Cell]bool{}
		for _, c := range loaded.Selected() {
			cells[c.Cell] = true
		}
		memory, _ := runner.WorkerMemory(loaded)
		_, err = fmt.Fprintf(a.stdout, "%s is valid: %d cells, %d replicates, %.0f fits, about %s per worker\n",
			args[0], len(cells), loaded.Replicates, loaded.Fits(), limits.Bytes(memory))
		return err
	}
	return cmd
}
