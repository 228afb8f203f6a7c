package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/atomicfile"
	"simbench/internal/results"
	"simbench/internal/system/shell"
	"simbench/internal/system/slurm"
)

func (a *app) submitCommand() *cobra.Command {
	const mostShards = 1_000_000
	cmd := &cobra.Command{Use: "submit SCENARIO --shards N [-- SBATCH_OPTION...]", Short: "Run a scenario as a Slurm job array",
		Long: "Submit one array task for each shard that still has work to do.\nThe scenario, this executable and --out must be on a file system that the nodes share."}
	s, format, flags := newSelection(cmd, "reps", "methods", "with", "allow-scripts"), formatFlag(cmd), cmd.Flags()
	var array slurm.Array
	flags.StringVar(&array.Folder, "out", "", "`folder` for the results (default runs/NAME)")
	flags.IntVar(&array.Shards, "shards", 0, "number of parts into which the work is split")
	flags.StringVar(&array.Partition, "partition", "", "Slurm partition")
	flags.StringVar(&array.Time, "time", "", "time limit of each task, such as 1:00:00")
	flags.StringVar(&array.Memory, "mem", "", "memory of each task, such as 4G")
	flags.IntVar(&array.CPUs, "cpus", 1, "processors of each task")
	flags.StringArrayVar(&array.Options, "sbatch", nil, "a further sbatch `option`, such as --sbatch=--account=lab; may be repeated")
	dryRun := flags.Bool("dry-run", false, "print the script and submit nothing")
	wait := flags.Bool("wait", false, "wait for the tasks, then print the table")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if dash := cmd.ArgsLenAtDash(); dash >= 0 {
			args, array.Options = args[:dash], append(array.Options, args[dash:]...)
		}
		if err := arguments(1, 1)(cmd, args); err != nil {
			return err
		} else if array.Shards < 1 || array.Shards > mostShards || array.CPUs < 1 {
			return fmt.Errorf("give --shards from 1 to %d, and --cpus of at least 1", mostShards)
		}
		loaded, err := a.load(args[0], s)
		if err != nil {
			return err
		}
		if err := a.describeTasks(&array, s, loaded.Path, cmp.Or(array.Folder, s.defaultFolder(loaded)), a.context(s, loaded)); err != nil {
			return err
		}
		job := a.job(loaded, s, array.Folder)
		// The nodes, not this machine, must have the memory and the interpreters; each task checks for itself.
		if err := job.CheckPermission(); err != nil {
			return err
		}
		run, err := results.Load(array.Folder, job.Manifest())
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		if array.Name, array.Tasks = loaded.Name(), job.MissingShards(run, array.Shards); array.Tasks == nil {
			a.notify("nothing to submit: every fit is in " + array.Folder)
		} else if script, err := array.Script(); err != nil {
			return err
		} else if *dryRun {
			_, err = fmt.Fprint(a.stdout, script)
			return err
		} else if err := job.Announce(); err != nil {
			return err
		} else if err := a.submit(cmd, array, script, *wait); err != nil {
			return err
		}
		if !*wait || *dryRun {
			return nil
		}
		return a.printStored(array.Folder, *format, "")
	}
	return cmd
}

// describeTasks fills in where the tasks run and what.
func (a *app) describeTasks(array *slurm.Array, s *selection, subject, folder string, context []string) error {
	executable, executableErr := os.Executable()
	workDir, workErr := os.Getwd()
	folder, folderErr := filepath.Abs(folder)
	if strings.Contains(executable, "go-build") {
		a.notify("this executable is temporary, and the tasks may not find it; install simbench with `go install ./cmd/simbench`")
	}
	array.WorkDir, array.Folder = workDir, folder
	array.Command = slices.Concat([]string{executable, "run", subject, "--out", folder, "--format", "csv"}, context)
	if s.replicates > 0 {
		array.Command = append(array.Command, "--reps", fmt.Sprint(s.replicates))
	}
	for _, condition := range s.where {
		array.Command = append(array.Command, "--where", condition)
	}
	for _, labels := range s.methods {
		array.Command = append(array.Command, "--methods", labels)
	}
	return errors.Join(executableErr, workErr, folderErr)
}

func (a *app) submit(cmd *cobra.Command, array slurm.Array, script string, wait bool) error {
	path := filepath.Join(array.Folder, "submit.sh")
	if err := atomicfile.WriteBytes(path, []byte(script)); err != nil {
		return err
	}
	number, err := array.Submit(cmd.Context(), path, wait, a.stderr)
	if number != "" {
		a.notify(fmt.Sprintf("submitted job %s with %d tasks; follow it with `%s`", number, len(array.Tasks), shell.Join("simbench", "status", array.Folder)))
	}
	return err
}
