package tabular

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"simbench/internal/system/shell"
)

// Options say what may be left out, and settle what a file leaves ambiguous.
type Options struct {
	Responses []string // are never left out, and may be two words in place of numbers
	Exclude   []string // columns to leave out, by name
	DropRows  bool     // leave out rows that are ragged or lack a number
	// DropColumns leaves out columns that lack a number or repeat a name; with DropRows, only those without any number.
	DropColumns bool

	Transpose bool   // the file has a row for each variable
	Sheet     string // of a workbook; empty takes the first that is not empty
	Object    string // of an R workspace or list; empty takes the only table

	// Each of these is detected if it is empty.
	Header    string // "yes" or "no"
	Separator string // one character, or a name such as tab
	Decimal   string // "point" or "comma"
	Encoding  string

	Use Use
}

// Use is what a file is read for, which decides the remedies that a message can offer.
type Use int

// The uses.
const (
	Command      Use = iota // whose options are flags
	ScenarioData            // whose options are keys
	SquareMatrix            // of a scenario, from which nothing can be left out; its header is optional
)

// spell returns an option as its user would write it. An empty value stands for true.
func (u Use) spell(flag, value string) string {
	key := strings.ReplaceAll(flag, "-", "_")
	switch {
	case u == Command && value == "":
		return "--" + flag
	case u == Command:
		return shell.Join("--"+flag, value)
	case value == "":
		return key + " = true"
	}
	return fmt.Sprintf("%s = %q", key, value)
}

// orLeaveOut ends a remedy with the options that leave the fault out, where there are such options.
func (u Use) orLeaveOut(options ...string) string {
	if u == SquareMatrix {
		return ""
	}
	return ", or leave it out with " + strings.Join(options, " or ")
}

// separator returns the one that the options name.
func (o Options) separator() (rune, error) {
	names := map[string]rune{"comma": ',', "semicolon": ';', "tab": '\t', `\t`: '\t', "space": ' ', "pipe": '|'}
	if named, known := names[o.Separator]; known {
		return named, nil
	}
	single, size := utf8.DecodeRuneInString(o.Separator)
	if size != len(o.Separator) || strings.ContainsRune("\"\r\n\x00\ufffd", single) {
		return 0, fmt.Errorf(
			"the separator %q is neither one character nor comma, semicolon, tab, space or pipe", o.Separator)
	}
	return single, nil
}

// refuseUnused names an option that is for another format than the file's.
func (o Options) refuseUnused(format string, usable ...string) error {
	for _, option := range [][2]string{
		{"sheet", o.Sheet}, {"object", o.Object}, {"separator", o.Separator},
		{"encoding", o.Encoding}, {"decimal", o.Decimal}, {"header", o.Header},
	} {
		if option[1] != "" && !slices.Contains(usable, option[0]) {
			return fmt.Errorf("%s does not apply to %s; remove it", o.Use.spell(option[0], option[1]), format)
		}
	}
	return nil
}
