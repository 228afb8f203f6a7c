package script

import (
	"cmp"
	"embed"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
)

//go:embed adapters/*/*.R adapters/*/*.py
var adapters embed.FS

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

// prepare writes what the program needs into a scratch folder, and returns its command. home is where its script
// takes itself to be.
func (p *Program) prepare(folder, home string) (*exec.Cmd, error) {
	adapter := filepath.Join(folder, "adapter")
	var cmd *exec.Cmd
	switch p.language {
	case Command:
		cmd = exec.Command(p.command[0], p.command[1:]...)
		cmd.Env = append(cmd.Environ(), "SIMBENCH_PARAMS="+p.params)
		return cmd, nil
	case R:
		cmd = exec.Command(cmp.Or(p.interpreter, "Rscript"), filepath.Join(adapter, "adapter.R"))
	case Python:
		python := p.interpreter
		if python == "" {
			python = usualPython()
		}
		// Unbuffered, and leaving no bytecode beside the script.
		cmd = exec.Command(python, "-u", "-B", filepath.Join(adapter, "adapter.py"))
	}
	cmd.Dir = filepath.Dir(home)
	if _, err := os.Stat(cmd.Dir); err != nil {
		cmd.Dir = folder // only a stored run's copy of the script is left
	}
	cmd.Env = append(cmd.Environ(), "SIMBENCH_SCRIPT="+home, "SIMBENCH_ADAPTER="+adapter)
	source, err := fs.Sub(adapters, "adapters/"+string(p.language))
	if err != nil {
		return nil, err
	}
	return cmd, os.CopyFS(adapter, source)
}
