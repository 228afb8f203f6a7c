package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/designs"
	"simbench/internal/runner"
	"simbench/internal/scenario"
	"simbench/internal/system/limits"
	"simbench/internal/system/shell"
)

// selection holds the flags that say which part of a scenario to take, and how.
type selection struct {
	cmd                  *cobra.Command
	seed                 uint64
	replicates, workers  int
	where, methods, with []string
	allowScripts         bool
}

func completeScenarios(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return scenario.Catalogue(), cobra.ShellCompDirectiveDefault
}

// newSelection adds the named flags to a command, beside --seed and --where.
func newSelection(cmd *cobra.Command, names ...string) *selection {
	s, flags := &selection{cmd: cmd, workers: limits.Processors()}, cmd.Flags()
	cmd.ValidArgsFunction = completeScenarios
	flags.Uint64Var(&s.seed, "seed", 0, "use this seed in place of the scenario's")
	flags.StringArrayVar(&s.where, "where", nil, "only cells with this `key=value`; may be repeated")
	for _, name := range names {
		switch name {
		case "reps":
			flags.IntVar(&s.replicates, name, 0, "use this many replicates in place of the scenario's")
		case "workers":
			flags.IntVar(&s.workers, name, s.workers, "fits to run at once")
		case "methods":
			flags.StringArrayVar(&s.methods, name, nil, "only these `labels`, separated by commas; * matches anything")
		case "with":
			flags.StringArrayVar(&s.with, name, nil, "add the methods of this scenario `file` as rows; may be repeated")
		case "allow-scripts":
			flags.BoolVar(&s.allowScripts, name, false, "let the scenario start programs")
		}
	}
	return s
}

var runFlags = []string{"reps", "workers", "methods", "with", "allow-scripts"}

// labels splits --methods at the commas that are not part of one of the scenario's labels or inside parentheses.
func (s *selection) labels(loaded *scenario.Scenario) (labels []string) {
	for _, list := range s.methods {
		if _, err := loaded.Find(nil, []string{list}); err == nil {
			labels = append(labels, list)
			continue
		}
		for _, label := range regexp.MustCompile(`(?:\([^)]*\)|[^,])+`).FindAllString(list, -1) {
			labels = append(labels, strings.TrimSpace(label))
		}
	}
	return labels
}

func (a *app) environment() *designs.Environment {
	return &designs.Environment{DataFolder: a.dataFolder, Limits: a.limits}
}

// load reads a scenario by path or catalogue name and selects its rows.
func (a *app) load(name string, s *selection) (*scenario.Scenario, error) {
	source, err := scenario.Open(name)
	if err != nil {
		return nil, err
	}
	return a.loadSource(source, s, false)
}

// loadSource with lenient accepts labels that the scenario lacks, so long as some match.
func (a *app) loadSource(source scenario.Source, s *selection, lenient bool) (*scenario.Scenario, error) {
	if s.cmd.Flags().Changed("reps") && s.replicates < 1 || s.workers < 1 {
		return nil, errors.New("--reps and --workers must be at least 1")
	}
	env := a.environment()
	loaded, err := scenario.Load(source, s.with, env)
	for _, note := range env.Notes {
		a.notify(note)
	}
	if err != nil {
		return nil, err
	}
	if s.cmd.Flags().Changed("seed") {
		loaded.Seed = s.seed
	}
	if s.replicates > 0 {
		loaded.Replicates = s.replicates
	}
	rows, err := loaded.Find(s.where, s.labels(loaded))
	if lenient && rows != nil {
		err = nil
	}
	loaded.Select(rows, loaded.Replicates)
	return loaded, err
}

var unsafeInFolder = regexp.MustCompile(`[^\pL\pN_.-]+`)

// folderName is the name of a scenario's folder of results.
func (s *selection) folderName(loaded *scenario.Scenario) string {
	name := strings.TrimLeft(unsafeInFolder.ReplaceAllString(loaded.Name(), "-"), ".-")
	if name == "" {
		name = "scenario"
	}
	if s.cmd.Flags().Changed("seed") {
		name += fmt.Sprint("-seed", s.seed)
	}
	return name
}

func (s *selection) defaultFolder(loaded *scenario.Scenario) string {
	return filepath.Join("runs", s.folderName(loaded))
}

// context returns the flags that reproduce the scenario's data and methods, whatever part is selected.
func (a *app) context(s *selection, loaded *scenario.Scenario) []string {
	words := []string{"--seed", fmt.Sprint(loaded.Seed)}
	for _, file := range s.with {
		words = append(words, "--with", file)
	}
	if s.allowScripts {
		words = append(words, "--allow-scripts")
	}
	for _, name := range []string{"data-dir", "max-memory", "max-file-size", "max-cells", "max-fits"} {
		if flag := s.cmd.Flag(name); flag.Changed {
			words = append(words, "--"+name, flag.Value.String())
		}
	}
	return words
}

func (a *app) job(loaded *scenario.Scenario, s *selection, folder string) *runner.Job {
	return &runner.Job{Scenario: loaded, Folder: folder, Workers: s.workers, Limits: a.limits, AllowScripts: s.allowScripts,
		Command: a.commandLine(), With: s.with, Notify: a.notify}
}

var shardFlag = regexp.MustCompile(` --shard[ =]\d+/\d+`)

// commandLine is the command that remakes the whole result, of which a shard is a part.
func (a *app) commandLine() string {
	return shardFlag.ReplaceAllString(shell.Join(slices.Concat([]string{"simbench"}, a.args)...), "")
}
