// Package slurm writes and submits the job array that runs a scenario's shards.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"strings"

	"simbench/internal/system/shell"
)

// Array is a job array with one task per shard.
type Array struct {
	Name    string
	Folder  string   // of the run, absolute; the logs go there too
	WorkDir string   // where the command runs
	Command []string // a run command without --shard
	Shards  int
	Tasks   []int // the shards to run, ascending

	Partition, Time, Memory string
	CPUs                    int
	Options                 []string // further sbatch options
}

var (
	unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_.-]+`)
	plainValue   = regexp.MustCompile(`^[^\s"'\\#]+$`)
)

// ranges spells ascending numbers as --array does: 1-3,7.
func ranges(numbers []int) string {
	var parts []string
	for start, end := 0, 1; start < len(numbers); start, end = end, end+1 {
		for end < len(numbers) && numbers[end] == numbers[end-1]+1 {
			end++
		}
		if part := fmt.Sprint(numbers[start]); end-start == 1 {
			parts = append(parts, part)
		} else {
			parts = append(parts, fmt.Sprint(part, "-", numbers[end-1]))
		}
	}
	return strings.Join(parts, ",")
}

// directive spells one option for an #SBATCH line, which sbatch splits at spaces outside double quotes.
func directive(option string) (string, error) {
	name, value, hasValue := strings.Cut(option, "=")
	switch {
	case !strings.HasPrefix(name, "-") || !plainValue.MatchString(name) || strings.ContainsAny(value, "\"\\\r\n"):
		return "", fmt.Errorf("%q cannot go into a job script; write an option as --name=value, without double quotes, backslashes or line breaks", option)
	case !hasValue || plainValue.MatchString(value):
		return option, nil
	}
	return name + `="` + value + `"`, nil
}

// Script returns the batch script.
func (a Array) Script() (string, error) {
	options := []string{"--job-name=simbench-" + unsafeInName.ReplaceAllString(a.Name, "-"), "--array=" + ranges(a.Tasks),
		"--ntasks=1", fmt.Sprint("--cpus-per-task=", a.CPUs), "--output=slurm-%A_%a.log"}
	for _, option := range [][2]string{{"--partition=", a.Partition}, {"--time=", a.Time}, {"--mem=", a.Memory}} {
		if option[1] != "" {
			options = append(options, option[0]+option[1])
		}
	}
	script := "#!/bin/sh\n"
	for _, option := range append(options, a.Options...) {
		line, err := directive(option)
		if err != nil {
			return "", err
		}
		script += "#SBATCH " + line + "\n"
	}
	// exec lets the SIGTERM of a cancellation or a time limit reach simbench itself.
	return script + fmt.Sprintf("cd %s || exit 2\nexec %s --shard \"$SLURM_ARRAY_TASK_ID/%d\"\n", shell.Join(a.WorkDir), shell.Join(a.Command...), a.Shards), nil
}

// Submit passes a script file to sbatch and returns the job's number. With wait it returns when every task has ended.
// sbatch runs in the run's folder, so that no path of the user's has to survive Slurm's file name patterns.
func (a Array) Submit(ctx context.Context, scriptPath string, wait bool, stderr io.Writer) (job string, err error) {
	arguments := []string{"--parsable", scriptPath}
	if wait {
		arguments = append([]string{"--wait"}, arguments...)
	}
	cmd := exec.CommandContext(ctx, "sbatch", arguments...)
	cmd.Dir, cmd.Stderr = a.Folder, stderr
	output, err := cmd.Output()
	job, _, _ = strings.Cut(strings.TrimSpace(string(output)), ";") // a cluster's name may follow
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", errors.New("sbatch is not on the PATH; submit from a Slurm login node, or use --dry-run to see the script")
	case ctx.Err() != nil:
		return job, ctx.Err()
	case job == "" || err != nil && !wait:
		return "", fmt.Errorf("sbatch refused the job (%v); correct what it says above", cmp.Or(err, errors.New("it gave no job number")))
	}
	return job, nil // after --wait the exit status is the tasks', of which the store says more
}
