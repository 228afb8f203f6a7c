package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/text/suggest"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/results"
)

// arguments checks their number, and shows the usage if it is wrong.
func arguments(fewest, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < fewest || len(args) > most {
			return fmt.Errorf("got %s; usage: %s", words.Count(len(args), "argument"), cmd.UseLine())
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
	complete(cmd, name, valid)
	return &c.value
}

func complete(cmd *cobra.Command, flag string, values []string) {
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}

func formatFlag(cmd *cobra.Command, more ...string) *string {
	return choiceFlag(cmd, "format", "output format", slices.Concat(tables.Formats, more)...)
}

func whereFlag(cmd *cobra.Command, conditions *[]string) {
	cmd.Flags().StringArrayVar(conditions, "where", nil, "only cells with this `key=value`; may be repeated")
}

func methodsFlag(cmd *cobra.Command, labels *[]string) {
	cmd.Flags().StringArrayVar(labels, "methods", nil, "only these `labels`, separated by commas; * matches anything")
}

// output is standard output in a format, with standard error for the notes that CSV and JSON have no place for.
func (a *app) output(format string) tables.Output {
	return tables.Output{Writer: a.stdout, Format: format, Notify: a.notify}
}

func (a *app) tableOptions(format string) results.TableOptions {
	return results.TableOptions{Format: results.Format(format), Notify: a.notify}
}
