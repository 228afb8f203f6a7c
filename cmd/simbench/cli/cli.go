// Package cli is the simbench command. It reads flags, calls the library and prints what that returns.
//
// A program that registers methods, designs or metrics of its own and then calls Main is a simbench with those added.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"sync"
	"syscall"

	"github.com/spf13/cobra"

	"simbench/internal/numeric/kernel"
	"simbench/internal/system/build"
	"simbench/internal/system/limits"
)

// exitStatus is an outcome that has been reported already.
type exitStatus int

const (
	gateFailed  exitStatus = 1
	badInput    exitStatus = 2
	incomplete  exitStatus = 3
	interrupted exitStatus = 130
)

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

// Main runs the command line and exits. An interrupt stops the work cleanly; a second one ends the process at once.
func Main() {
	if form := os.Getenv(kernel.Environment); form != "" {
		if err := kernel.Use(form); err != nil {
			fmt.Fprintln(os.Stderr, "simbench:", err)
			os.Exit(int(badInput))
		}
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	a := newApp(ctx, os.Args[1:], os.Stdout, os.Stderr)
	a.ownsProcess = true
	os.Exit(a.execute())
}

// Run runs one command and returns its exit status: 0 done, 1 the gate failed, 2 bad usage or input,
// 3 some fits failed or work is missing, 130 interrupted.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return newApp(ctx, args, stdout, stderr).execute()
}

// app is what all commands share.
type app struct {
	ctx            context.Context
	args           []string
	stdout, stderr io.Writer
	ownsProcess    bool

	limits  limits.Limits
	dataDir string
	quiet   bool

	cleanUps sync.RWMutex // see carefully
}

func newApp(ctx context.Context, args []string, stdout, stderr io.Writer) *app {
	return &app{ctx: ctx, args: args, stdout: stoppable{ctx, stdout}, stderr: stderr, limits: limits.Default()}
}

func (a *app) execute() int {
	root := a.command()
	root.SetArgs(append([]string{}, a.args...)) // nil would mean the process's own
	err := a.untilInterrupted(root.Execute)
	status, reported := errors.AsType[exitStatus](err)
	switch {
	case a.ctx.Err() != nil:
		a.notify("interrupted; a stored run keeps its finished fits, and running it again continues from them")
		return int(interrupted)
	case err != nil && !reported:
		a.notify(err.Error())
		return int(badInput)
	}
	return int(status)
}

func (a *app) notify(message string) { fmt.Fprintln(a.stderr, "simbench:", message) }

func (a *app) command() *cobra.Command {
	root := &cobra.Command{
		Use:   "simbench",
		Short: "Reproducible simulation benchmarks for variable selection with correlated covariates",
		Example: "  simbench reproduce pairwise/table1   # a published table, beside the paper's figures\n" +
			"  simbench init mine.toml              # start a scenario of your own\n" +
			"  simbench run mine.toml",
		Version: build.Version(), SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(*cobra.Command, []string) error { return a.applyLimits() },
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	})
	flags := root.PersistentFlags()
	flags.StringVar(&a.dataDir, "data-dir", "", "folder of real data sets (default $SIMBENCH_DATA)")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "show no progress")
	flags.Var(&a.limits.Memory, "max-memory", "refuse work that needs more memory, and keep within it")
	flags.Var(&a.limits.FileSize, "max-file-size", "refuse a data file that is, or expands to, more")
	flags.IntVar(&a.limits.Cells, "max-cells", a.limits.Cells, "refuse a scenario with more cells")
	flags.IntVar(&a.limits.Fits, "max-fits", a.limits.Fits, "refuse a run with more fits")

	addGroup(root, "Run:", a.runCommand(), a.reproduceCommand(), a.checkCommand(), a.submitCommand(),
		a.fitCommand(), a.replayCommand(), a.generateCommand())
	addGroup(root, "Scenarios and data:",
		a.listCommand(), a.showCommand(), a.initCommand(), a.validateCommand(), a.dataCommand())
	addGroup(root, "Stored runs:",
		a.tableCommand(), a.plotCommand(), a.reportCommand(), a.exportCommand(), a.statusCommand(), a.mergeCommand())
	root.AddCommand(&cobra.Command{
		Use: "version", Short: "Print the version", Args: arguments(0, 0),
		Run: func(*cobra.Command, []string) {
			fmt.Fprintf(a.stdout, "simbench %s, build %s, %s kernels\n", build.Version(), build.ID(), kernel.Active())
		},
	})
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
}

// applyLimits has the garbage collector work harder before the limit on memory is met, and on large data, unless
// GOMEMLIMIT and GOGC steer it.
func (a *app) applyLimits() error {
	if a.limits.Cells < 1 || a.limits.Fits < 1 {
		return errors.New("--max-cells and --max-fits must be at least 1")
	}
	// Below the floor, the runtime's own needs would keep the collector running for nothing.
	const share, floor, ceiling = 0.8, 32 << 20, 1 << 62
	if a.ownsProcess && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(min(max(share*a.limits.Memory, floor), ceiling)))
	}
	if a.ownsProcess && os.Getenv("GOGC") == "" {
		limits.BoundGarbage()
	}
	return nil
}
