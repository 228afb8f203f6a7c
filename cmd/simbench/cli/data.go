package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/datasets"
	"simbench/internal/text/tables"
)

func (a *app) dataCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "data", Short: "List the real data sets, or register one", Args: arguments(0, 0)}
	format := formatFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		return a.output(*format).Sheet(a.dataSets(), "Register a file with `simbench data add NAME FILE`.")
	}
	cmd.AddCommand(a.dataAddCommand())
	return cmd
}

func (a *app) dataSets() tables.Sheet {
	sheet := tables.Sheet{Header: []string{"name", "shape", "status", "about"}, Prose: true}
	for _, d := range slices.Concat(datasets.Known, ownDataSets()) {
		shape, status, about := "any", "present", "Your own."
		if d.Rows > 0 {
			shape = fmt.Sprint(d.Rows, " x ", d.Columns)
		}
		if _, err := datasets.Locate(d.Name, a.dataDir); err != nil {
			status = "absent"
		}
		if d.Source != "" {
			about = fmt.Sprintf("Credit: %s. Source: %s", d.Credit, d.Source)
		}
		sheet.Add(d.Name, shape, status, about)
	}
	return sheet
}

// ownDataSets lists those that the user has registered under names of their own.
func ownDataSets() (own []datasets.Description) {
	home, err := datasets.Home()
	if err != nil {
		return nil
	}
	paths, _ := filepath.Glob(filepath.Join(home, "*.csv"))
	for _, path := range paths {
		if d := datasets.Describe(strings.TrimSuffix(filepath.Base(path), ".csv")); d.Source == "" {
			own = append(own, d)
		}
	}
	return own
}

func (a *app) dataAddCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "add NAME FILE", Short: "Check a file and keep a copy of it under a name", Args: arguments(2, 2),
	}
	reading := readingFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		path, table, err := datasets.Add(args[0], args[1], a.dataDir, reading(), a.limits)
		if err != nil {
			return err
		}
		for _, note := range table.Notes {
			a.notify(note)
		}
		_, err = fmt.Fprintf(a.stdout, "registered %s: %d rows and %d columns, in %s\n",
			args[0], table.Values.Rows, table.Values.Cols, path)
		return err
	}
	return cmd
}
