// Package cli is the simbench command. A program that registers methods of its own and then calls Main is a simbench
// with those methods added.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"simbench/internal/numeric/kernel"
	"simbench/internal/runner"
	"simbench/internal/system/limits"
	"simbench/internal/text/suggest"
	"simbench/internal/text/tables"
	_ "simbench/methods/builtin" // registers the methods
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
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(0.8 * limits.Default().Memory)) // collect harder before a cap is met
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(Run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// Run runs one command and returns its exit status: 0 done, 1 the gate failed, 2 bad usage or input,
// 3 some fits failed or work is missing, 130 interrupted.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{args: args, stdout: stdout, stderr: stderr, limits: limits.Default()}
	root := a.command()
	root.SetArgs(append([]string{}, args...))
	var status exitStatus
	switch err := root.ExecuteContext(ctx); {
	case err == nil || errors.As(err, &status):
	case ctx.Err() != nil:
		a.notify("interrupted; finished fits are kept, and the same command continues from them")
		status = interrupted
	default:
		a.notify(err.Error())
		status = badInput
	}
	return int(status)
}

// app is what all commands share.
type app struct {
	args           []string
	stdout, stderr io.Writer
	limits         limits.Limits
	dataFolder     string
	quiet          bool
}

func (a *app) notify(message string) { fmt.Fprintln(a.stderr, "simbench:", message) }

func (a *app) command() *cobra.Command {
	root := &cobra.Command{
		Use:   "simbench",
		Short: "Reproducible simulation benchmarks for variable selection with correlated covariates",
		Example: "  simbench reproduce pairwise/table1   # a published table, beside the paper's figures\n" +
			"  simbench init mine.toml              # start a scenario of your own\n  simbench run mine.toml",
		Version: runner.Version(), SilenceErrors: true, SilenceUsage: true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	})
	flags := root.PersistentFlags()
	flags.StringVar(&a.dataFolder, "data-dir", "", "folder of real data sets (default $SIMBENCH_DATA)")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "show no progress")
	flags.Var(&a.limits.Memory, "max-memory", "refuse work that needs more memory")
	flags.Var(&a.limits.FileSize, "max-file-size", "refuse a data file that is, or expands to, more")
	flags.IntVar(&a.limits.Cells, "max-cells", a.limits.Cells, "refuse a scenario with more cells")
	flags.IntVar(&a.limits.Fits, "max-fits", a.limits.Fits, "refuse a run with more fits")
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Run:", []*cobra.Command{a.runCommand(), a.reproduceCommand(), a.checkCommand(), a.submitCommand(), a.fitCommand(), a.replayCommand(), a.generateCommand()}},
		{"Scenarios and data:", []*cobra.Command{a.listCommand(), a.showCommand(), a.initCommand(), a.validateCommand(), a.dataCommand()}},
		{"Stored runs:", []*cobra.Command{a.tableCommand(), a.reportCommand(), a.exportCommand(), a.statusCommand(), a.mergeCommand()}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, cmd := range group.commands {
			cmd.GroupID = group.title
			root.AddCommand(cmd)
		}
	}
	root.AddCommand(&cobra.Command{Use: "version", Short: "Print the version", Args: arguments(0, 0), Run: func(*cobra.Command, []string) {
		fmt.Fprintf(a.stdout, "simbench %s, build %s, %s kernels\n", runner.Version(), runner.Build(), kernel.Active())
	}})
	return root
}

// arguments checks their number, and shows the usage if it is wrong.
func arguments(fewest, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < fewest || len(args) > most {
			return fmt.Errorf("got %d arguments; usage: %s", len(args), cmd.UseLine())
		}
		return nil
	}
}

// choice is a flag with a few valid values.
type choice struct {
	value string
	valid []string
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return strings.Join(c.valid, "|") }

func (c *choice) Set(value string) error {
	if !slices.Contains(c.valid, value) {
		return errors.New(suggest.Among(value, c.valid))
	}
	c.value = value
	return nil
}

// choiceFlag adds a flag whose first valid value is its default.
func choiceFlag(cmd *cobra.Command, name, help string, valid ...string) *string {
	c := &choice{valid[0], valid}
	cmd.Flags().Var(c, name, help)
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(valid, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	return &c.value
}

func formatFlag(cmd *cobra.Command, more ...string) *string {
	return choiceFlag(cmd, "format", "output format", slices.Concat(tables.Formats, more)...)
}

func forPrograms(format string) bool { return format == "csv" || format == "json" }

// print writes a table in any format. CSV and JSON have no place for notes, which go to standard error.
func (a *app) print(format string, document tables.Document, records tables.Records) error {
	if !forPrograms(format) {
		return document.Write(a.stdout, format)
	}
	for _, note := range document.Notes {
		a.notify(note)
	}
	return records.Write(a.stdout, format)
}

// printSheet writes one sheet of text in any format.
func (a *app) printSheet(format string, sheet tables.Sheet, notes ...string) error {
	var rows [][]tables.Field
	for _, row := range sheet.Rows {
		fields := make([]tables.Field, len(row))
		for j, cell := range row {
			fields[j] = tables.Field{Text: cell.Text, IsNumber: !sheet.Prose && j >= sheet.Labels}
		}
		rows = append(rows, fields)
	}
	return a.print(format, tables.Document{Sheets: []tables.Sheet{sheet}, Notes: notes}, tables.Records{Header: sheet.Header, Rows: slices.Values(rows)})
}
