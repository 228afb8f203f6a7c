package cli

import (
	"cmp"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"simbench/results"
	"simbench/runner"
)

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "check SCENARIO --baseline FILE", Short: "Fail if accuracy is worse than a baseline's", Args: arguments(1, 1),
		Long: "Recompute a scenario and compare it with a baseline, replicate by replicate.\n" +
			"The exit status is 1 if the gate fails, and 2 if the baseline is missing or was made on other data.\n" +
			"--methods and --where narrow a check or an update, and leave the rest of the baseline alone.",
	}
	f, format := newScenarioFlags(cmd), formatFlag(cmd, "junit")
	f.addAll()
	var gate results.Gate
	flags := cmd.Flags()
	flags.StringVar(&gate.Baseline, "baseline", "", "the baseline `file`")
	flags.BoolVar(&gate.Update, "update", false, "write the baseline, unless a fit fails or a bound is broken")
	flags.BoolVar(&gate.Exact, "exact", false, "fail on any change beyond rounding")
	junit := flags.String("junit", "", "also write JUnit XML to this `file`")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if gate.Baseline == "" {
			return errors.New("name the baseline with --baseline FILE; --update creates it")
		}
		run, err := a.computeForGate(args[0], f, gate)
		if err != nil {
			return err
		}
		return a.check(run, gate, *format, *junit)
	}
	return cmd
}

// computeForGate refuses a baseline that does not suit before it computes anything.
func (a *app) computeForGate(name string, f *scenarioFlags, gate results.Gate) (*results.Run, error) {
	s, err := a.load(name, f)
	if err != nil {
		return nil, err
	}
	manifest, err := runner.Manifest(s, f.Options)
	if err != nil {
		return nil, err
	}
	if err := gate.Suits(manifest); err != nil {
		return nil, err
	}
	return a.compute(s, f.Options, f)
}

func (a *app) check(run *results.Run, gate results.Gate, format, junit string) error {
	var verdict results.Verdict
	err := a.carefully(func() (err error) {
		verdict, err = run.Check(gate)
		return err
	})
	if err != nil {
		return err
	}
	var outcome error
	switch {
	case gate.Update && verdict.Passed():
		a.notify("wrote the baseline " + gate.Baseline)
	case gate.Update:
		a.notify(gate.Baseline + " is left as it was: a baseline needs every fit to succeed and every bound to hold")
		outcome = cmp.Or[error](failuresOf(run), gateFailed)
	case !verdict.Passed():
		outcome = gateFailed
	}
	if junit != "" {
		err = a.writeFile(junit, func(w io.Writer) error {
			return verdict.Write(w, results.TableOptions{Format: results.JUnit})
		})
	}
	return cmp.Or(err, verdict.Write(a.stdout, a.tableOptions(format)), outcome)
}
