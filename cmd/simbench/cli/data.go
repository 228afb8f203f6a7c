package cli

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/datasets"
	"simbench/internal/files/tabular"
	"simbench/internal/numeric/linalg"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
)

func (a *app) dataCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "data", Short: "List, fetch or register real data sets", Args: arguments(0, 0)}
	format := formatFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		return a.output(*format).Sheet(a.dataSets(),
			"`simbench data fetch` downloads the public ones, and `simbench data add NAME FILE` registers a file.")
	}
	cmd.AddCommand(a.dataFetchCommand(), a.dataAddCommand())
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
		Use: "add NAME FILE...", Short: "Check a file and keep a copy of it under a name", Args: arguments(2, math.MaxInt),
		Long: "Check a file and keep a copy of it under a name. A public data set's files are taken as they are published.",
	}
	f := newReadingFlags(cmd)
	cmd.Flags().Lookup("response").Usage = "the response `columns`, which go first in the copy"
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		name, files := args[0], args[1:]
		table, err := datasets.ReadGiven(name, files, f.options(), a.limits)
		if err == nil {
			err = leadWithResponses(table, f)
		}
		if err != nil {
			return err
		}
		path, err := datasets.Register(name, table, a.dataDir, files)
		if err != nil {
			return err
		}
		for _, note := range table.Notes {
			a.notify(note)
		}
		return a.sayRegistered(name, table.Values.Rows, table.Values.Cols, path)
	}
	return cmd
}

// leadWithResponses codes a table's responses and moves them to the front, where a scenario looks for them.
func leadWithResponses(table *tabular.Table, f *readingFlags) error {
	if f.Responses == nil && f.event != "" {
		return errors.New("--event needs --response")
	}
	responses, covariates, err := findResponses(table, f.Responses)
	if err != nil || responses == nil {
		return err
	}
	for k, j := range responses {
		wanted := tabular.Response{Event: f.event}
		if len(responses) == 2 && k == 0 && !isTwoValued(table.Values.Col(j)) {
			wanted.Event = "" // it is a survival time, and the event is of the status
		}
		classes, err := table.Code(table.Names[j], table.Values.Col(j), wanted)
		if err != nil {
			return err
		}
		if note := classes.Note(table.Names[j]); note != "" {
			table.Notes = append(table.Notes, note)
		}
	}
	order := slices.Concat(responses, covariates)
	table.Names, table.Values = namesOf(table, order), linalg.Gather(table.Values, order)
	return nil
}

func isTwoValued(values []float64) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(values)))) <= 2
}

func (a *app) sayRegistered(name string, rows, columns int, path string) error {
	_, err := fmt.Fprintf(a.stdout, "registered %s: %s and %s, in %s\n",
		name, words.Count(rows, "row"), words.Count(columns, "column"), path)
	return err
}
