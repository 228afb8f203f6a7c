package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/atomicfile"
	"simbench/internal/files/datasets"
	"simbench/internal/results/published"
	"simbench/internal/runner"
	"simbench/internal/scenario"
	"simbench/internal/text/suggest"
)

func (a *app) reproduceCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "reproduce STUDY/tableN | STUDY | all", Short: "Run published tables and compare them with the paper", Args: arguments(1, 1),
		Long: "Run published tables and print each cell beside the paper's figure, with a verdict.\nThe studies are " +
			strings.Join(published.Studies, ", ") + ". With several tables, --out holds a folder for each."}
	o := newRunOptions(cmd)
	ledger := cmd.Flags().String("ledger", "", "also write the count of verdicts and the reasons to this Markdown `file`")
	cmd.ValidArgsFunction = cobra.FixedCompletions(reproducible(), cobra.ShellCompDirectiveNoFileComp)
	cmd.RunE = func(cmd *cobra.Command, args []string) (outcome error) {
		tasks, err := a.planTables(cmd, args[0], o)
		if err != nil {
			return err
		}
		var comparisons []*published.Comparison
		for i, t := range tasks {
			if t.job != nil {
				summary, status, err := a.compute(cmd.Context(), t.job, o)
				if err != nil {
					return err
				}
				t.comparison, outcome = published.Compare(summary), cmp.Or(outcome, status)
			}
			comparisons = append(comparisons, t.comparison)
			if err := a.showComparison(t.comparison, *o.format, i > 0); err != nil {
				return err
			}
		}
		if forPrograms(*o.format) {
			a.notify(published.Tally(comparisons...))
			err = published.Records(comparisons, o.versus != "").Write(a.stdout, *o.format)
		} else if len(comparisons) > 1 {
			_, err = fmt.Fprintf(a.stdout, "\nIn all, %s\n", published.Tally(comparisons...))
		}
		if *ledger != "" && err == nil {
			err = atomicfile.Write(*ledger, func(w io.Writer) error {
				return published.WriteLedger(w, a.commandLine(), comparisons)
			})
		}
		return cmp.Or(err, outcome)
	}
	return cmd
}

func reproducible() []string {
	return slices.Concat([]string{"all"}, published.Studies, scenario.Catalogue())
}

// tablesOf returns the catalogue names that an argument stands for.
func tablesOf(subject string) (names []string, err error) {
	if slices.Contains(scenario.Catalogue(), subject) {
		return []string{subject}, nil
	}
	for _, study := range published.Studies {
		for _, name := range scenario.Catalogue() {
			if (subject == study || subject == "all") && strings.HasPrefix(name, study+"/table") {
				names = append(names, name)
			}
		}
	}
	if names == nil {
		return nil, fmt.Errorf("%s is no study or table of the catalogue (for a file, use `simbench run`); %s", subject, suggest.Among(subject, reproducible()))
	}
	return names, nil
}

// tableTask is a job or, for a table without its data, the finished comparison.
type tableTask struct {
	job        *runner.Job
	comparison *published.Comparison
}

// planTables checks every table before any runs. Of several, it passes over those that the selection leaves empty.
func (a *app) planTables(cmd *cobra.Command, subject string, o *runOptions) (tasks []tableTask, err error) {
	names, err := tablesOf(subject)
	if err != nil {
		return nil, err
	}
	var unmatched error
	for _, name := range names {
		source, err := scenario.OpenCatalogue(name)
		if err != nil {
			return nil, err
		}
		loaded, err := a.loadSource(source, o.selection, len(names) > 1)
		if absent := (*datasets.AbsentError)(nil); errors.As(err, &absent) {
			tasks = append(tasks, tableTask{comparison: published.Absent(name, absent.Error())})
			continue
		} else if errors.As(err, new(scenario.NoMatchError)) {
			unmatched = cmp.Or(unmatched, err)
			continue
		} else if err != nil {
			return nil, err
		}
		folder := cmp.Or(o.out, o.defaultFolder(loaded))
		if o.out != "" && len(names) > 1 {
			folder = filepath.Join(o.out, o.folderName(loaded))
		}
		job, err := a.plan(cmd.Context(), loaded, o, folder)
		if err != nil {
			return nil, err
		}
		tasks = append(tasks, tableTask{job: job})
	}
	if !slices.ContainsFunc(tasks, func(t tableTask) bool { return t.job != nil }) {
		return tasks, unmatched
	}
	return tasks, nil
}

// showComparison prints a table as soon as it is done. CSV and JSON wait for all, and only their notes go out now.
func (a *app) showComparison(c *published.Comparison, format string, follows bool) error {
	switch {
	case !forPrograms(format):
		if follows {
			fmt.Fprintln(a.stdout)
		}
		return c.Document().Write(a.stdout, format)
	case c.Summary == nil:
		a.notify(c.Name + ": " + c.Absence)
	default:
		for _, note := range c.Summary.Run.Notes() {
			a.notify(c.Name + ": " + note)
		}
	}
	return nil
}
