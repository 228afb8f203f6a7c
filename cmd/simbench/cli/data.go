package cli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/datasets"
	"simbench/internal/text/tables"
)

func (a *app) dataCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "data", Short: "List the real data sets, or register one", Args: arguments(0, 0)}
	format := formatFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		all := datasets.Known
		if home, err := datasets.Home(); err == nil {
			own, _ := filepath.Glob(filepath.Join(home, "*.csv"))
			for _, path := range own {
				if d := datasets.Describe(strings.TrimSuffix(filepath.Base(path), ".csv")); d.Source == "" {
					all = append(all[:len(all):len(all)], d)
				}
			}
		}
		sheet := tables.Sheet{Header: []string{"name", "shape", "status", "about"}, Prose: true}
		for _, d := range all {
			shape, status, about := "any", "present", "Your own."
			if d.Rows > 0 {
				shape = fmt.Sprint(d.Rows, " x ", d.Columns)
			}
			if _, err := datasets.Locate(d.Name, a.dataFolder); err != nil {
				status = "absent"
			}
			if d.Source != "" {
				about = fmt.Sprintf("Credit: %s. Source: %s", d.Credit, d.Source)
			}
			sheet.Add(d.Name, shape, status, about)
		}
		return a.printSheet(*format, sheet, "Register a file with `simbench data add NAME FILE`.")
	}
	add := &cobra.Command{Use: "add NAME FILE", Short: "Check a file and keep a copy of it under a name", Args: arguments(2, 2)}
	reading := readingFlags(add)
	add.RunE = func(_ *cobra.Command, args []string) error {
		path, table, err := datasets.Add(args[0], args[1], a.dataFolder, reading(), a.limits)
		if err != nil {
			return err
		}
		for _, note := range table.Notes {
			a.notify(note)
		}
		_, err = fmt.Fprintf(a.stdout, "registered %s: %d rows and %d columns, in %s\n", args[0], table.Values.Rows, table.Values.Cols, path)
		return err
	}
	cmd.AddCommand(add)
	return cmd
}
