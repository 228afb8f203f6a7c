package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"simbench/internal/system/limits"
	"simbench/runner"
	"simbench/scenarios"
)

// scenarioFlags say which part of a scenario to take, and how to compute it.
type scenarioFlags struct {
	cmd  *cobra.Command
	seed uint64
	with []string
	scenarios.Selection
	runner.Options
}

// newScenarioFlags adds --seed and --where to a command. The methods below add the others.
func newScenarioFlags(cmd *cobra.Command) *scenarioFlags {
	f := &scenarioFlags{cmd: cmd}
	cmd.ValidArgsFunction = completeScenarios
	cmd.Flags().Uint64Var(&f.seed, "seed", 0, "use this seed in place of the scenario's")
	whereFlag(cmd, &f.Where)
	return f
}

func (f *scenarioFlags) addMethods() { methodsFlag(f.cmd, &f.Methods) }

func (f *scenarioFlags) addScripts() {
	f.cmd.Flags().StringArrayVar(&f.with, "with", nil, "add the methods of this scenario `file` as rows; may be repeated")
	f.addPermission()
}

func (f *scenarioFlags) addPermission() {
	f.cmd.Flags().BoolVar(&f.AllowScripts, "allow-scripts", false, "let the scenario start programs")
}

func (f *scenarioFlags) addReplicates() {
	f.cmd.Flags().IntVar(&f.Replicates, "reps", 0, "use this many replicates in place of the scenario's")
}

// addAll adds the flags of every command that computes a table.
func (f *scenarioFlags) addAll() {
	f.addMethods()
	f.addScripts()
	f.addReplicates()
	f.cmd.Flags().IntVar(&f.Workers, "workers", limits.Processors(), "fits to run at once")
}

func (f *scenarioFlags) given(name string) bool { return f.cmd.Flags().Changed(name) }

func completeScenarios(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return scenarios.Catalogue(), cobra.ShellCompDirectiveDefault
}

func (a *app) loadOptions(with []string) scenarios.Options {
	return scenarios.Options{
		With: with, DataDir: a.dataDir, Notify: a.notify,
		MaxCells: a.limits.Cells, MaxMemory: float64(a.limits.Memory), MaxFileSize: float64(a.limits.FileSize),
	}
}

// runOptions adds the limits and the messages to what the flags say.
func (a *app) runOptions(options runner.Options) runner.Options {
	options.MaxFits, options.MaxMemory = a.limits.Fits, float64(a.limits.Memory)
	options.Notify = a.notify
	return options
}

// load reads a scenario by path or catalogue name, and returns the part that the flags select.
func (a *app) load(name string, f *scenarioFlags) (*scenarios.Scenario, error) {
	whole, err := scenarios.Load(name, a.loadOptions(f.with))
	if err != nil {
		return nil, err
	}
	return f.apply(whole, whole.Select)
}

// apply gives a scenario the flags' seed, and narrows it by one of its own ways to select.
func (f *scenarioFlags) apply(
	whole *scenarios.Scenario, selectFrom func(scenarios.Selection) (*scenarios.Scenario, error),
) (*scenarios.Scenario, error) {
	// To the library, zero means the default.
	if f.given("reps") && f.Replicates < 1 || f.given("workers") && f.Workers < 1 {
		return nil, errors.New("--reps and --workers must be at least 1")
	}
	if f.given("seed") {
		whole.Seed = f.seed
	}
	return selectFrom(f.Selection)
}

// sameScenario returns the flags with which another command reads the same data and methods, whatever part it selects.
func (f *scenarioFlags) sameScenario(s *scenarios.Scenario) []string {
	words := []string{"--seed", fmt.Sprint(s.Seed)}
	for _, file := range f.with {
		words = append(words, "--with", file)
	}
	if f.AllowScripts {
		words = append(words, "--allow-scripts")
	}
	return append(words, f.repeat("data-dir", "max-memory", "max-file-size", "max-cells", "max-fits")...)
}

// repeat spells those of some flags that were given, as they were given.
func (f *scenarioFlags) repeat(names ...string) (words []string) {
	for _, name := range names {
		flag := f.cmd.Flag(name)
		list, isList := flag.Value.(interface{ GetSlice() []string })
		switch {
		case !flag.Changed:
		case isList:
			for _, item := range list.GetSlice() {
				words = append(words, "--"+name, item)
			}
		case flag.Value.Type() == "bool":
			words = append(words, "--"+name+"="+flag.Value.String())
		default:
			words = append(words, "--"+name, flag.Value.String())
		}
	}
	return words
}
