package external

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"maps"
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

// Program is what a method's row starts.
type Program struct {
	language    string // the method's name
	interpreter string
	script      string
	command     []string
	params      string // JSON
	timeout     time.Duration
}

// ProgramOf returns the program behind a method, or nil if the method starts none.
func ProgramOf(method string, params param.Values) *Program {
	program := &Program{language: method}
	switch method {
	case "r", "python":
		program.interpreter, program.script = params.Text("interpreter"), params.Text("script")
	case "command":
		program.command = params.Texts("command")
	default:
		return nil
	}
	program.params = params.Text("params")
	program.timeout, _ = timeoutOf(params) // checked with the scenario
	return program
}

// String says what would be run, without running anything.
func (p *Program) String() string {
	switch p.language {
	case "r":
		return cmp.Or(p.interpreter, "Rscript") + " " + p.script
	case "python":
		return cmp.Or(p.interpreter, "python3") + " " + p.script
	}
	return strings.Join(p.command, " ")
}

// usualPython is the first Python on the PATH that has numpy.
var usualPython = sync.OnceValue(func() string {
	for _, name := range []string{"python3", "python"} {
		for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
			path, err := exec.LookPath(filepath.Join(folder, name))
			if err == nil && filepath.IsAbs(path) && exec.Command(path, "-c", "import numpy").Run() == nil {
				return path
			}
		}
	}
	return "python3"
})

// prepare writes what the program needs into a scratch folder, and returns its command.
func (p *Program) prepare(folder string) (*exec.Cmd, error) {
	var cmd *exec.Cmd
	adapter, extra := "adapter.py", []string{"SIMBENCH_PARAMS=" + p.params}
	switch p.language {
	case "command":
		cmd = exec.Command(p.command[0], p.command[1:]...)
		cmd.Env = append(cmd.Environ(), extra...)
		return cmd, nil
	case "r":
		adapter, extra = "adapter.R", append(extra, "SIMBENCH_PARAMS_R="+rLiteral(json.RawMessage(p.params)))
		cmd = exec.Command(cmp.Or(p.interpreter, "Rscript"), filepath.Join(folder, adapter))
	default:
		interpreter := p.interpreter
		if interpreter == "" {
			interpreter = usualPython()
		}
		cmd = exec.Command(interpreter, "-u", "-B", filepath.Join(folder, adapter))
	}
	script, err := filepath.Abs(p.script)
	if err != nil {
		return nil, err
	}
	source, err := adapters.ReadFile(adapter)
	if err != nil {
		return nil, err
	}
	cmd.Dir = filepath.Dir(script)
	cmd.Env = append(cmd.Environ(), append(extra, "SIMBENCH_SCRIPT="+script)...)
	return cmd, os.WriteFile(filepath.Join(folder, adapter), source, 0o600)
}

// rLiteral spells JSON as an R expression, since base R reads no JSON. Every character of a text is escaped.
func rLiteral(value json.RawMessage) string {
	var (
		text   string
		list   []json.RawMessage
		object map[string]json.RawMessage
		items  []string
	)
	switch {
	case json.Unmarshal(value, &text) == nil:
		return rString(text)
	case json.Unmarshal(value, &object) == nil:
		for _, key := range slices.Sorted(maps.Keys(object)) {
			items = append(items, rString(key)+"="+rLiteral(object[key]))
		}
		return "list(" + strings.Join(items, ",") + ")"
	case json.Unmarshal(value, &list) == nil:
		maker := "c("
		for _, item := range list {
			if items = append(items, rLiteral(item)); item[0] == '[' || item[0] == '{' || (item[0] == '"') != (list[0][0] == '"') {
				maker = "list("
			}
		}
		return maker + strings.Join(items, ",") + ")"
	}
	return strings.ToUpper(string(value)) // a number, true or false
}

func rString(text string) string {
	var escaped strings.Builder
	for _, r := range text {
		fmt.Fprintf(&escaped, `\U{%x}`, r)
	}
	return `"` + escaped.String() + `"`
}
