package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/atomicfile"
	"simbench/internal/system/shell"
	"simbench/internal/system/slurm"
	"simbench/internal/text/words"
	"simbench/runner"
	"simbench/scenarios"
)

// submission holds the flags of submit.
type submission struct {
	*runFlags
	array        slurm.Array
	dryRun, wait bool
}

func (a *app) submitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "submit SCENARIO --shards N [-- SBATCH_OPTION...]", Short: "Run a scenario as a Slurm job array",
		Long: "Submit one array task for each shard that still has work to do. It takes the flags of run.\n" +
			"The scenario, this executable and --out must be on a file system that the nodes share.",
	}
	f, flags := &submission{runFlags: newRunFlags(cmd)}, cmd.Flags()
	flags.IntVar(&f.array.Shards, "shards", 0, "number of parts into which the work is split")
	flags.StringVar(&f.array.Partition, "partition", "", "Slurm partition")
	flags.StringVar(&f.array.Time, "time", "", "time limit of each task, such as 1:00:00")
	flags.StringVar(&f.array.Memory, "mem", "", "memory of each task, such as 4G")
	flags.IntVar(&f.array.CPUs, "cpus", 1, "processors of each task")
	flags.StringArrayVar(&f.array.Options, "sbatch", nil,
		"a further sbatch `option`, such as --sbatch=--account=lab; may be repeated")
	flags.BoolVar(&f.dryRun, "dry-run", false, "print the script, and submit and change nothing")
	flags.BoolVar(&f.wait, "wait", false, "wait for the tasks, then print the table")
	flags.Lookup("workers").DefValue = "0"
	flags.Lookup("workers").Usage = "fits that each task runs at once (default its processors)"
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		const mostShards = 1_000_000
		if dash := cmd.ArgsLenAtDash(); dash >= 0 {
			f.array.Options = append(f.array.Options, args[dash:]...)
			args = args[:dash]
		}
		if err := arguments(1, 1)(cmd, args); err != nil {
			return err
		}
		if f.array.Shards < 1 || f.array.Shards > mostShards || f.array.CPUs < 1 {
			return fmt.Errorf("give --shards from 1 to %d, and --cpus of at least 1", mostShards)
		}
		s, err := a.load(args[0], f.scenarioFlags)
		if err != nil {
			return err
		}
		return a.submit(s, f)
	}
	return cmd
}

func (a *app) submit(s *scenarios.Scenario, f *submission) error {
	options, err := f.options(s)
	if err != nil {
		return err
	}
	options = a.runOptions(options)
	array, err := a.planArray(s, options, f)
	if err != nil {
		return err
	}
	script, err := array.Script()
	if err != nil {
		return err
	}
	if array.Tasks == nil {
		a.notify("nothing to submit: every fit is in " + array.Folder)
		script = ""
	}
	if f.dryRun {
		_, err := fmt.Fprint(a.stdout, script)
		return err
	}
	if array.Tasks != nil {
		err = slurm.Available() // before --fresh voids anything
	}
	if err != nil {
		return err
	}
	err = a.carefully(func() error {
		unvoid, err := runner.Announce(a.ctx, s, options)
		if err != nil || array.Tasks == nil {
			return err
		}
		sent, err := a.send(array, script, f.wait)
		if !sent && a.ctx.Err() == nil {
			return errors.Join(err, unvoid())
		}
		return err
	})
	if err != nil || !f.wait {
		return err
	}
	return a.printStored(array.Folder, f.shown, f.table)
}

// planArray fills in which tasks run, where, and with what command.
func (a *app) planArray(s *scenarios.Scenario, options runner.Options, f *submission) (array slurm.Array, err error) {
	array = f.array
	array.Name = s.Name
	array.Tasks, err = runner.Pending(a.ctx, s, options, array.Shards)
	if err != nil {
		return array, err
	}
	executable, executableErr := os.Executable()
	workDir, workErr := os.Getwd()
	folder, folderErr := filepath.Abs(options.Dir)
	if strings.Contains(executable, "go-build") {
		a.notify("this executable is temporary, and the tasks may not find it; " +
			"install simbench, and submit with that")
	}
	array.WorkDir, array.Folder = workDir, folder
	// The submission itself has seen to --fresh and --trim, so that a task which is requeued undoes no other's work.
	array.Command = slices.Concat(
		[]string{executable, "run", s.Path, "--out", folder, "--format", "csv"},
		f.sameScenario(s),
		f.repeat("reps", "where", "methods", "workers", "retry-failed", "target-se", "max-reps"),
	)
	return array, errors.Join(executableErr, workErr, folderErr)
}

func (a *app) send(array slurm.Array, script string, wait bool) (sent bool, err error) {
	path := filepath.Join(array.Folder, "submit.sh")
	if err := atomicfile.WriteBytes(path, []byte(script)); err != nil {
		return false, err
	}
	number, err := array.Submit(a.ctx, path, wait, a.stderr)
	if number != "" {
		a.notify(fmt.Sprintf("submitted job %s with %s; follow it with `%s`",
			number, words.Count(len(array.Tasks), "task"), shell.Join("simbench", "status", array.Folder)))
	}
	return number != "", err
}
