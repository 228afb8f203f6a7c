// Package param declares and checks parameters. One declaration serves validation, `simbench list` and the manual.
package param

// Kind is the type of a parameter.
type Kind int

// The kinds of parameter. A list also accepts a single value.
const (
	Float Kind = iota
	Int
	Bool
	Text
	File    // a path, relative to the scenario; the file's content identifies it in stored runs
	Floats  // a list of numbers
	Ints    // a list of whole numbers, in which "6:65" stands for a range
	Texts   // a list of strings
	Rows    // a matrix, as a list of rows
	Table   // free-form keys and values, held as a JSON object
	Files   // a list of paths, each as File; in a scenario, a folder stands for the files under it
	Columns // a list of columns, each a name or a number from 1, held as texts
)

var kindNames = [...]string{
	Float:   "number",
	Int:     "whole number",
	Bool:    "true or false",
	Text:    "text",
	File:    "file",
	Floats:  "list of numbers",
	Ints:    "list of whole numbers",
	Texts:   "list of texts",
	Rows:    "list of rows",
	Table:   "table",
	Files:   "list of files",
	Columns: "list of names or numbers",
}

func (k Kind) String() string { return kindNames[k] }

// Spec declares one parameter.
type Spec struct {
	Name     string
	Kind     Kind
	Default  string   // as it would be typed after --set; empty means no value
	Range    string   // an interval such as "(0, 1]" or "[1, inf)"; empty means any finite number
	Choices  []string // the valid texts, or the words that a number may be replaced by
	Required bool
	Help     string // one line
}

// Error is a problem with one parameter. A scenario reports it at that key's line.
type Error struct {
	Key     string
	Problem string
}

func (e *Error) Error() string { return e.Key + ": " + e.Problem }
