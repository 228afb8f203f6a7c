package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"simbench/internal/files/atomicfile"
	"simbench/internal/results/gate"
	"simbench/internal/scenario"
)

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "check SCENARIO --baseline FILE", Short: "Fail if accuracy is worse than a baseline's", Args: arguments(1, 1),
		Long: "Recompute a scenario and compare it with a baseline, replicate by replicate.\nThe exit status is 1 if the gate fails, and 2 if the baseline is missing or was made on other data."}
	s, format := newSelection(cmd, runFlags...), formatFlag(cmd, "junit")
	path := cmd.Flags().String("baseline", "", "the baseline `file`")
	update := cmd.Flags().Bool("update", false, "write the baseline in place of comparing with it")
	exact := cmd.Flags().Bool("exact", false, "fail on any change beyond rounding")
	junit := cmd.Flags().String("junit", "", "also write JUnit XML to this `file`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *path == "" {
			return errors.New("name the baseline with --baseline FILE; --update creates it")
		}
		loaded, err := a.load(args[0], s)
		if err != nil {
			return err
		}
		job := a.job(loaded, s, "")
		var base *gate.Baseline
		if !*update {
			if base, err = gate.Read(*path); err != nil {
				return err
			} else if err := base.Suits(job.Manifest()); err != nil {
				return fmt.Errorf("%s: %w", *path, err)
			}
		}
		if err := job.Prepare(cmd.Context()); err != nil {
			return err
		}
		run, err := a.execute(cmd.Context(), job)
		if err != nil {
			return err
		}
		var outcome error
		if failed := a.reportFailures(run, loaded.Path, a.context(s, loaded)); *update {
			if base = gate.NewBaseline(run); failed {
				outcome = incomplete
			}
			if err := base.Write(*path); err != nil {
				return err
			}
			a.notify("wrote the baseline " + *path)
		}
		report := gate.Check(base, run, rulesOf(loaded, *exact))
		if report.Failures() > 0 {
			outcome = gateFailed
		}
		if *junit != "" {
			err = atomicfile.Write(*junit, report.WriteJUnit)
		}
		if *format == "junit" {
			return cmp.Or(err, report.WriteJUnit(a.stdout), outcome)
		}
		return cmp.Or(err, a.print(*format, report.Document(), report.Records()), outcome)
	}
	return cmd
}

func rulesOf(s *scenario.Scenario, exact bool) gate.Rules {
	rules := gate.Rules{Level: s.GateLevel, Tolerances: s.Tolerances, Exact: exact}
	for _, bound := range s.Bounds {
		rows, _ := s.Find(bound.Where, []string{bound.Method}) // checked when the scenario was read
		for _, c := range rows {
			if c.Row.Replicates > 0 {
				rules.Bounds = append(rules.Bounds, gate.Bound{Setting: c.Cell.Setting, Method: c.Row.Label, Metric: bound.Metric, Min: bound.Min, Max: bound.Max})
			}
		}
	}
	return rules
}
