package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simbench/internal/files/tabular"
	"simbench/internal/numeric/linalg"
)

// readingFlags say how to read a data file.
type readingFlags struct {
	tabular.Options
	event           string
	decimal, header *string
}

func newReadingFlags(cmd *cobra.Command) *readingFlags {
	f, flags := &readingFlags{}, cmd.Flags()
	flags.StringSliceVar(&f.Responses, "response", nil, "the response `columns`; all others are covariates")
	flags.StringVar(&f.event, "event", "",
		"the `class` of a two-level response to code as 1 (default the larger number, or the later word)")
	flags.StringSliceVar(&f.Exclude, "exclude", nil, "`columns` to leave out")
	flags.BoolVar(&f.DropRows, "drop-rows", false, "leave out rows that are ragged or lack a number")
	flags.BoolVar(&f.DropColumns, "drop-columns", false, "leave out columns that lack numbers or repeat a name")
	flags.BoolVar(&f.Transpose, "transpose", false, "the file has a row for each variable, such as a gene")
	flags.StringVar(&f.Sheet, "sheet", "", "the `name` of a workbook's sheet (default the first that is not empty)")
	flags.StringVar(&f.Object, "object", "", "the `name` of a table among several in an R file")
	flags.StringVar(&f.Separator, "separator", "",
		"between cells: comma, semicolon, tab, space, pipe or one `character` (default detected)")
	flags.StringVar(&f.Encoding, "encoding", "", "the file's encoding, such as windows-1250 (default detected)")
	f.decimal = choiceFlag(cmd, "decimal", "the decimal mark", "detect", "point", "comma")
	f.header = choiceFlag(cmd, "header", "whether the first row names the columns", "detect", "yes", "no")
	return f
}

func (f *readingFlags) options() tabular.Options {
	options := f.Options
	options.Decimal, options.Header = strings.TrimPrefix(*f.decimal, "detect"), strings.TrimPrefix(*f.header, "detect")
	return options
}

// findResponses returns the columns that --response names, and the others.
func findResponses(table *tabular.Table, names []string) (responses, covariates []int, err error) {
	for _, name := range names {
		j, err := tabular.Find(table.Names, name)
		switch {
		case err != nil:
			return nil, nil, fmt.Errorf("--response: %w", err)
		case slices.Contains(responses, j):
			return nil, nil, fmt.Errorf("--response names %q twice; remove one", name)
		}
		responses = append(responses, j)
	}
	isResponse := func(j int) bool { return slices.Contains(responses, j) }
	return responses, slices.DeleteFunc(linalg.Every(len(table.Names)), isResponse), nil
}

func namesOf(table *tabular.Table, columns []int) (names []string) {
	for _, j := range columns {
		names = append(names, table.Names[j])
	}
	return names
}
