// Package script runs programs in R, Python or any other language as long-lived processes, and exchanges numbers with
// them. What the numbers mean is the caller's matter; docs/protocol.md defines both.
package script

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"simbench/param"
)

//go:embed adapter.R adapter.py
var adapters embed.FS

// Language is how a program is started. Each is also the name of the method that starts it.
type Language string

// The languages.
const (
	R       Language = "r"
	Python  Language = "python"
	Command Language = "command" // the program speaks the protocol itself
)

// Keys returns the parameters that describe a program in this language.
func (l Language) Keys() []param.Spec {
	common := []param.Spec{
		{Name: "params", Kind: param.Table, Default: "{}", Help: "keys and values for the program"},
		{Name: "timeout", Kind: param.Text, Help: `longest time for one call, such as "30s"; unlimited if absent`},
	}
	if l == Command {
		return slices.Concat([]param.Spec{
			{Name: "command", Kind: param.Texts, Required: true,
				Help: "the program and its arguments; files beside the scenario enter the record's key by content"},
		}, common)
	}
	return slices.Concat([]param.Spec{
		{Name: "script", Kind: param.File, Required: true, Help: "the file that defines fit(x, y, params)"},
		{Name: "interpreter", Kind: param.Text, Help: "the program that runs it; Rscript or python3 if absent"},
	}, common)
}

// Program is what a scenario starts.
type Program struct {
	language    Language
	interpreter string
	script      string
	command     []string
	params      string // JSON
	timeout     time.Duration
}

// NewProgram reads the values of a language's Keys. It returns nil for a name that is no language.
func NewProgram(language Language, values param.Values) (*Program, error) {
	program := &Program{language: language}
	switch language {
	case R, Python:
		program.interpreter = values.Text("interpreter")
		program.script = values.Text("script")
	case Command:
		program.command = values.Texts("command")
	default:
		return nil, nil
	}
	program.params = values.Text("params")
	if values.Has("timeout") {
		timeout, err := time.ParseDuration(values.Text("timeout"))
		if err != nil || timeout <= 0 {
			problem := fmt.Sprintf(`%q is not a duration; write it like "30s" or "5m"`, values.Text("timeout"))
			return nil, &param.Error{Key: "timeout", Problem: problem}
		}
		program.timeout = timeout
	}
	return program, nil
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

// usualPython is the first Python on the PATH that has numpy.
var usualPython = sync.OnceValue(func() string {
	for _, name := range []string{"python3", "python"} {
		for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
			path, err := exec.LookPath(filepath.Join(folder, name))
			if err == nil && filepath.IsAbs(path) && hasNumpy(path) {
				return path
			}
		}
	}
	return "python3"
})

func hasNumpy(python string) bool { return exec.Command(python, "-c", "import numpy").Run() == nil }

// prepare writes what the program needs into a scratch folder, and returns its command.
func (p *Program) prepare(folder string) (*exec.Cmd, error) {
	variables := []string{"SIMBENCH_PARAMS=" + p.params}
	var adapter string
	var words []string
	switch p.language {
	case Command:
		cmd := exec.Command(p.command[0], p.command[1:]...)
		cmd.Env = append(cmd.Environ(), variables...)
		return cmd, nil
	case R:
		adapter = "adapter.R"
		words = []string{cmp.Or(p.interpreter, "Rscript")}
		variables = append(variables, "SIMBENCH_PARAMS_R="+rLiteral(json.RawMessage(p.params)))
	case Python:
		adapter = "adapter.py"
		words = []string{p.interpreter, "-u", "-B"} // unbuffered, and leaving no bytecode beside the script
		if p.interpreter == "" {
			words[0] = usualPython()
		}
	}
	script, err := filepath.Abs(p.script)
	if err != nil {
		return nil, err
	}
	source, err := adapters.ReadFile(adapter)
	if err != nil {
		return nil, err
	}
	copied := filepath.Join(folder, adapter)
	cmd := exec.Command(words[0], append(words[1:], copied)...)
	cmd.Dir = filepath.Dir(script)
	cmd.Env = slices.Concat(cmd.Environ(), variables, []string{"SIMBENCH_SCRIPT=" + script})
	return cmd, os.WriteFile(copied, source, 0o600)
}
