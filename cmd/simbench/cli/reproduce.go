package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/datasets"
	"simbench/internal/system/shell"
	"simbench/internal/text/suggest"
	"simbench/results"
	"simbench/runner"
	"simbench/scenarios"
)

func (a *app) reproduceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reproduce STUDY/tableN | STUDY | all | FILE.toml",
		Short: "Run published tables and compare them with the paper",
		Args:  arguments(1, 1),
		Long: "Run published tables and print each cell beside the paper's figure, with a verdict.\nThe studies are " +
			strings.Join(results.Studies(), ", ") + ". With several tables, --out holds a folder for each.\n" +
			"A scenario of your own names its paper's figures with the key published.",
	}
	f := newRunFlags(cmd)
	f.addShard()
	f.Verb = "reproduce"
	ledger := cmd.Flags().String("ledger", "", "also write the count of verdicts and the reasons to this Markdown `file`")
	cmd.ValidArgsFunction = cobra.FixedCompletions(reproducible(), cobra.ShellCompDirectiveNoFileComp)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		tables, err := a.planTables(args[0], f)
		if err != nil {
			return err
		}
		return a.reproduce(tables, f, *ledger)
	}
	return cmd
}

func (a *app) reproduce(tables []plannedTable, f *runFlags, ledger string) (outcome error) {
	comparison := results.NewReproduction(a.stdout, scenarios.Files, f.table.tableOptions(a.notify))
	for _, t := range tables {
		if t.absent != nil {
			if err := comparison.AddAbsent(t.name, t.absent.Error()); err != nil {
				return err
			}
			continue
		}
		run, err := a.computeShown(t.scenario, t.options, f)
		if err != nil {
			return err
		}
		if err := comparison.Add(run); err != nil {
			return err
		}
		outcome = cmp.Or(outcome, failuresOf(run))
	}
	if err := comparison.Finish(); err != nil || ledger == "" {
		return cmp.Or(err, outcome)
	}
	command := shell.Join(slices.Concat([]string{"simbench"}, a.args)...)
	return cmp.Or(a.writeFile(ledger, func(w io.Writer) error { return comparison.WriteLedger(w, command) }), outcome)
}

func reproducible() []string {
	return slices.Concat([]string{"all"}, results.Studies(), scenarios.Catalogue())
}

// tablesOf returns the catalogue names that an argument stands for, or else the file.
func tablesOf(subject string) (names []string, err error) {
	catalogue := scenarios.Catalogue()
	if slices.Contains(catalogue, subject) {
		return []string{subject}, nil
	}
	for _, study := range results.Studies() {
		for _, name := range catalogue {
			if (subject == study || subject == "all") && strings.HasPrefix(name, study+"/table") {
				names = append(names, name)
			}
		}
	}
	if names != nil {
		return names, nil
	}
	if info, err := os.Stat(subject); err != nil || info.IsDir() {
		return nil, fmt.Errorf("%s is no file, and no study or table of the catalogue; %s",
			subject, suggest.Among(subject, reproducible()))
	}
	return []string{subject}, nil
}

// plannedTable is a table that is ready to run, or whose data set is absent.
type plannedTable struct {
	name     string
	scenario *scenarios.Scenario
	options  runner.Options
	absent   *datasets.AbsentError
}

// planTables checks every table before any runs. Of several, it passes over those that the selection leaves empty.
func (a *app) planTables(subject string, f *runFlags) (tables []plannedTable, err error) {
	names, err := tablesOf(subject)
	if err != nil {
		return nil, err
	}
	several := len(names) > 1
	given := f.table.given
	switch {
	case several && (given.Caption != "" || given.Label != ""):
		return nil, errors.New("--caption and --label are for one table; name it, as in pairwise/table1")
	case given.Across != nil && a.output(*f.table.format).ForPrograms():
		return nil, errors.New("a comparison in CSV or JSON has a row for each figure; use --setting-columns, not --across")
	}
	f.Lenient = several
	var unmatched error
	for _, name := range names {
		t, err := a.planTable(name, f, several)
		absent, isAbsent := errors.AsType[*datasets.AbsentError](err)
		switch {
		case isAbsent && slices.Contains(scenarios.Catalogue(), name):
			tables = append(tables, plannedTable{name: name, absent: absent})
		case errors.Is(err, scenarios.ErrNoMatch):
			unmatched = cmp.Or(unmatched, err)
		case err != nil:
			return nil, err
		default:
			tables = append(tables, t)
		}
	}
	if !slices.ContainsFunc(tables, func(t plannedTable) bool { return t.absent == nil }) {
		return tables, unmatched
	}
	return tables, nil
}

func (a *app) planTable(name string, f *runFlags, oneOfSeveral bool) (t plannedTable, err error) {
	load := a.loadOptions(f.with)
	load.CatalogueOnly = slices.Contains(scenarios.Catalogue(), name)
	whole, err := scenarios.Load(name, load)
	if err != nil {
		return t, err
	}
	if !whole.Catalogue && whole.Published == "" {
		return t, fmt.Errorf("%s names no figures to compare with; "+
			"add published = \"figures.csv\", or use `simbench run`", name)
	}
	t.scenario, err = f.apply(whole, whole.Select)
	if err != nil {
		return t, err
	}
	t.options, err = f.options(t.scenario)
	if err != nil || !oneOfSeveral {
		return t, err
	}
	if f.Dir != "" {
		t.options.Dir = filepath.Join(f.Dir, f.folderName(t.scenario))
	}
	return t, a.carefully(func() error { return runner.Check(a.ctx, t.scenario, a.runOptions(t.options)) })
}
