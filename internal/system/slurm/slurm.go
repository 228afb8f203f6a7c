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
	"slices"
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
	Options                 []string // further sbatch options, as they would be typed
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_.-]+`)

// ranges spells ascending numbers as --array does: 1-3,7.
func ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		length := 1 // of the run of consecutive numbers
		for length < len(numbers) && numbers[length] == numbers[0]+length {
			length++
		}
		part := fmt.Sprint(numbers[0])
		if length > 1 {
			part += fmt.Sprint("-", numbers[length-1])
		}
		parts = append(parts, part)
		numbers = numbers[length:]
	}
	return strings.Join(parts, ",")
}

// Script returns the batch script.
func (a Array) Script() (string, error) {
	theirs, err := parseOptions(a.Options)
	if err != nil {
		return "", err
	}
	own := []option{
		{"--job-name", "simbench-" + unsafeInName.ReplaceAllString(a.Name, "-"), true},
		{"--array", ranges(a.Tasks), true},
		{"--ntasks", "1", true},
		{"--cpus-per-task", fmt.Sprint(a.CPUs), true},
		{"--output", "slurm-%A_%a.log", true},
		{"--partition", a.Partition, true},
		{"--time", a.Time, true},
		{"--mem", a.Memory, true},
	}
	own = slices.DeleteFunc(own, func(o option) bool { return o.value == "" })
	lines := []string{"#!/bin/sh"}
	for _, o := range append(own, theirs...) {
		line, err := o.directive()
		if err != nil {
			return "", err
		}
		lines = append(lines, line)
	}
	// exec lets the SIGTERM of a cancellation or a time limit reach simbench itself.
	lines = append(lines,
		fmt.Sprintf("cd %s || exit 2", shell.Join(a.WorkDir)),
		fmt.Sprintf(`exec %s --shard "$SLURM_ARRAY_TASK_ID/%d"`, shell.Join(a.Command...), a.Shards))
	return strings.Join(lines, "\n") + "\n", nil
}

// Available refuses a machine without sbatch.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; submit from a Slurm login node, or use --dry-run to see the script")
	}
	return nil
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
	case ctx.Err() != nil:
		return job, ctx.Err()
	case job == "" || err != nil && !wait:
		cause := cmp.Or(err, errors.New("it gave no job number"))
		return "", fmt.Errorf("sbatch refused the job (%v); correct what it says above", cause)
	}
	return job, nil // after --wait the exit status is the tasks', of which the store says more
}
