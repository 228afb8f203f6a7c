// Package script runs a user's programs as long-lived processes: methods, designs and metrics alike.
//
// A script in R or Python runs inside an adapter, which calls one of its functions with values and returns the value
// that it gives. A command speaks the protocol of docs/protocol.md itself, and exchanges plain numbers.
// What the values mean is the caller's matter.
package script

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"simbench/internal/files/digest"
	"simbench/param"
)

// Language is how a program is started. Each is also the name of the method that starts it.
type Language string

// The languages.
const (
	R       Language = "r"
	Python  Language = "python"
	Command Language = "command" // the program speaks the protocol itself
)

// LanguageOf returns the language that a file's extension stands for, if it stands for one.
func LanguageOf(path string) (language Language, known bool) {
	language, known = map[string]Language{".r": R, ".py": Python}[strings.ToLower(filepath.Ext(path))]
	return language, known
}

// Role is the job of a script: the function that it defines, with three arguments and an optional fourth.
type Role struct {
	entry     string
	arguments [3]string
	optional  string
	fields    string // of its answer, with spaces between, so that roles can be compared
}

// The roles.
var (
	Method = Role{"fit", [3]string{"x", "y", "params"}, "problem", "beta intercept lambda selected a0"}
	Design = Role{"generate", [3]string{"n", "p", "params"}, "problem", "x y beta support intercept sigma covariance"}
	Metric = Role{"score", [3]string{"fit", "truth", "data"}, "params", ""}
)

func (r Role) String() string { return r.entry + "(" + strings.Join(r.arguments[:], ", ") + ")" }

// Keys returns the parameters that describe a program in this role.
func (r Role) Keys(language Language) []param.Spec {
	common := []param.Spec{
		{Name: "params", Kind: param.Table, Default: "{}", Help: "keys and values for the program"},
		{Name: "files", Kind: param.Files, Help: "further files or folders whose content it depends on"},
		{Name: "timeout", Kind: param.Text, Help: `longest time for one call, such as "30s"; unlimited if absent`},
	}
	if language == Command {
		return slices.Concat([]param.Spec{
			{Name: "command", Kind: param.Texts, Required: true,
				Help: "the program and its arguments; files beside the scenario enter the record's key by content"},
		}, common)
	}
	return slices.Concat([]param.Spec{
		{Name: "script", Kind: param.File, Required: true, Help: "the file that defines " + r.String()},
		{Name: "interpreter", Kind: param.Text, Help: "the program that runs it; Rscript or python3 if absent"},
	}, common)
}

// MachineKeys are those of a role's Keys that say how this machine runs a script, and not what the script computes.
var MachineKeys = []string{"interpreter", "timeout"}

// Program is what a scenario starts.
type Program struct {
	role        Role
	language    Language
	interpreter string
	script      string // absolute
	command     []string
	params      string // JSON
	files       []string
	timeout     time.Duration
}

// NewProgram reads the values of a role's Keys. It returns nil for a name that is no language.
func NewProgram(role Role, language Language, values param.Values) (program *Program, err error) {
	program = &Program{role: role, language: language}
	switch language {
	case R, Python:
		program.interpreter = values.Text("interpreter")
		program.script, err = filepath.Abs(values.Text("script"))
	case Command:
		program.command = values.Texts("command")
	default:
		return nil, nil
	}
	program.params, program.files = values.Text("params"), values.Texts("files")
	if values.Has("timeout") {
		timeout, err := time.ParseDuration(values.Text("timeout"))
		if err != nil || timeout <= 0 {
			problem := fmt.Sprintf(`%q is not a duration; write it like "30s" or "5m"`, values.Text("timeout"))
			return nil, &param.Error{Key: "timeout", Problem: problem}
		}
		program.timeout = timeout
	}
	return program, err
}

// String says what would be run, without running anything.
func (p *Program) String() string {
	switch p.language {
	case R:
		return cmp.Or(p.interpreter, "Rscript") + " " + p.script
	case Python:
		return cmp.Or(p.interpreter, "python3") + " " + p.script
	}
	return strings.Join(p.command, " ")
}

// Script returns the path of the program's script. A command has none.
func (p *Program) Script() string { return p.script }

// Name tells programs apart by all that decides what they load.
func (p *Program) Name() string { return p.String() + " " + p.role.entry }

// Checksum is Name with the script's text in place of its path.
func (p *Program) Checksum() string {
	text, _ := digest.File(p.script) // it was read with the scenario
	return digest.Short(text, p.interpreter, p.role.entry)
}
