package scenarios

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"simbench/internal/files/digest"
	"simbench/internal/files/textfile"
	"simbench/internal/text/suggest"
	"simbench/param"
	"simbench/scenarios/internal/document"
)

// source is a decoded file of the user's or of the catalogue.
type source struct {
	path      string // as given, or the catalogue name
	catalogue bool
	text      string
	root      *document.Node
	digest    string // of the file, if it was read from one
	reader    reader
}

// reader opens the user's files. It maps absolute paths to the files that stand in for them.
type reader map[string]string

func (r reader) substitute(path string) string {
	full, _ := filepath.Abs(path)
	return cmp.Or(r[full], path)
}

func (r reader) parse(path, text string) (source, error) {
	root, err := document.Decode(path, text)
	return source{path: path, text: text, root: root, reader: r}, err
}

// open reads a scenario by path or, if there is no such file, by catalogue name.
func (r reader) open(name string) (source, error) {
	if info, err := os.Stat(r.substitute(name)); err == nil && !info.IsDir() {
		return r.openFile(name)
	}
	s, err := openCatalogue(name)
	if err != nil {
		return s, fmt.Errorf("%s is neither a file nor in the catalogue (`simbench list`); %s",
			name, suggest.Among(name, Catalogue()))
	}
	return s, nil
}

func openCatalogue(name string) (source, error) {
	name = strings.TrimSuffix(name, ".toml")
	text, err := Files.ReadFile(name + ".toml")
	if err != nil {
		return source{}, err
	}
	s, err := reader{}.parse(name, strings.ReplaceAll(string(text), "\r", ""))
	s.catalogue = true
	return s, err
}

// largestText bounds a file that is written by hand.
const largestText = 16 << 20

func (r reader) openFile(name string) (source, error) {
	path := r.substitute(name)
	if info, err := os.Stat(path); err == nil && info.Size() > largestText {
		return source{}, fmt.Errorf("%s is too large to be a scenario; to fit a data file, use `simbench fit`", name)
	}
	content, err := textfile.Read(path, largestText)
	if err != nil {
		return source{}, err
	}
	text, _, err := textfile.Decode(content, "")
	if err != nil {
		return source{}, fmt.Errorf("%s: %w", name, err)
	}
	s, err := r.parse(name, text)
	s.digest, _ = digest.File(path) // a pipe has none
	return s, err
}

// name is the catalogue name, or the file's name without its extension.
func (s source) name() string {
	if s.catalogue {
		return s.path
	}
	return strings.TrimSuffix(filepath.Base(s.path), filepath.Ext(s.path))
}

// beside resolves a path that the source mentions.
func (s source) beside(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(s.path), name)
}

// absolute is beside for a path that must hold in any working folder.
func (s source) absolute(name string) string {
	full, err := filepath.Abs(s.beside(name))
	if err != nil {
		return s.beside(name)
	}
	return full
}

// locate returns the file to read for a path that the source mentions.
func (s source) locate(name string) string { return s.reader.substitute(s.absolute(name)) }

// texts returns a table as param.Parse takes it, with the paths of its files resolved.
func (s source) texts(table *document.Node, specs []param.Spec) (map[string]string, error) {
	given := table.Texts(specs)
	if err := table.CheckTypes(specs); err != nil {
		return nil, err
	}
	for _, spec := range specs {
		text := given[spec.Name]
		switch {
		case text == "":
		case spec.Kind == param.File:
			given[spec.Name] = s.absolute(text)
		case spec.Kind == param.Files:
			files, err := s.filesIn(text)
			if err != nil {
				return nil, table.At(spec.Name).Errorf("%s: %w", spec.Name, err)
			}
			given[spec.Name] = jsonList(files)
		}
	}
	return given, nil
}
