package cli

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"simbench/examples"
	"simbench/internal/system/shell"
)

//go:embed starter.toml
var starter []byte

// newFile is one that init writes.
type newFile struct {
	path    string
	content []byte
}

// studyScenario is the name of the scenario in each of the example studies.
const studyScenario = "study.toml"

func (a *app) initCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "init [FILE]", Short: "Write a commented scenario to start from, or print it", Args: arguments(0, 1),
	}
	language := choiceFlag(cmd, "language",
		"write a design, a method and a metric in this language beside the scenario", "none", "r", "python")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		switch {
		case *language != "none":
			return a.writeNew(studyIn(*language, append(args, studyScenario)[0]), "--allow-scripts")
		case len(args) > 0:
			return a.writeNew([]newFile{{args[0], starter}})
		}
		_, err := a.stdout.Write(starter)
		return err
	}
	return cmd
}

// studyIn returns the example study of a language, with its scenario first and under the given path.
func studyIn(language, scenario string) []newFile {
	folder := "study-" + language
	files := []newFile{{path: scenario}}
	entries, _ := examples.Studies.ReadDir(folder) // they are embedded
	for _, entry := range entries {
		content, _ := examples.Studies.ReadFile(path.Join(folder, entry.Name()))
		if entry.Name() == studyScenario {
			files[0].content = content
		} else {
			files = append(files, newFile{filepath.Join(filepath.Dir(scenario), entry.Name()), content})
		}
	}
	return files
}

// writeNew writes a scenario and its scripts, or nothing if any of them exists. flags are those that a run needs.
func (a *app) writeNew(files []newFile, flags ...string) error {
	var paths []string
	for _, f := range files {
		if _, err := os.Lstat(f.path); !errors.Is(err, fs.ErrNotExist) {
			return cmp.Or(err, fmt.Errorf("%s exists already; choose another name or folder", f.path))
		}
		paths = append(paths, f.path)
	}
	if err := os.MkdirAll(filepath.Dir(paths[0]), 0o777); err != nil {
		return err
	}
	for _, f := range files {
		if err := f.create(); err != nil {
			return err
		}
	}
	command := shell.Join(append([]string{"simbench", "run", paths[0]}, flags...)...)
	a.notify(fmt.Sprintf("wrote %s; run it with `%s`", strings.Join(paths, ", "), command))
	return nil
}

func (f newFile) create() error {
	file, err := os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(f.content)
	return errors.Join(err, file.Close())
}
