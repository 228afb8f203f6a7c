package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"simbench/results/store"
	"simbench/runner"
	"simbench/scenarios"
)

func (a *app) replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "replay SCENARIO|DIR --replicate R --method LABEL", Short: "Run one fit again, alone", Args: arguments(1, 1),
		Long: "Run one fit again, alone. From a folder it runs what was run there, whatever has been edited since.",
	}
	f, format := newScenarioFlags(cmd), formatFlag(cmd)
	f.addScripts()
	replicate := cmd.Flags().Int("replicate", 1, "the replicate, from 1")
	label := cmd.Flags().String("method", "", "the method's `label`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *label == "" {
			return fmt.Errorf("give the method's label with --method; usage: %s", cmd.UseLine())
		}
		f.Methods = []string{*label}
		s, err := a.loadForReplay(args[0], *label, f)
		if err != nil {
			return err
		}
		return a.replay(s, *replicate, f.Options, *format)
	}
	return cmd
}

// storedRun returns the manifest of the folder that an argument names, or nil if it names a scenario.
func storedRun(name string) (*store.Manifest, error) {
	if info, err := os.Stat(name); err != nil || !info.IsDir() {
		return nil, nil
	}
	m, err := store.ReadManifest(name)
	if errors.Is(err, store.ErrNoRun) && slices.Contains(scenarios.Catalogue(), name) {
		return nil, nil
	}
	return m, err
}

func (a *app) loadForReplay(name, label string, f *scenarioFlags) (whole *scenarios.Scenario, err error) {
	stored, err := storedRun(name)
	switch {
	case err != nil:
	case stored != nil:
		f.Dir = name
		whole, err = runner.Reopen(stored, label, a.loadOptions(f.with))
	default:
		whole, err = scenarios.Load(name, a.loadOptions(f.with))
	}
	if err != nil {
		return nil, err
	}
	return f.apply(whole, whole.SelectOne)
}

func (a *app) replay(s *scenarios.Scenario, replicate int, options runner.Options, format string) error {
	options = a.runOptions(options)
	options.Echo = a.stderr
	var fit runner.Replayed
	err := a.carefully(func() (err error) {
		fit, err = runner.Replay(a.ctx, s, replicate, options)
		return err
	})
	switch {
	case err != nil:
		return err
	case fit.Failed:
		a.notify("the fit failed: " + fit.Error)
		return incomplete
	}
	model := fit.Cell.Model
	return a.printFit(shownFit{
		Result: fit.Result, plan: fit.Plan, name: model.Name, responses: model.ResponseNames, scores: fit.Scores,
	}, format)
}
