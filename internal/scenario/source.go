package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"simbench/internal/files/textfile"
	"simbench/internal/text/suggest"
	"simbench/scenarios"
)

// Source is the text of a scenario, from a file or from the catalogue.
type Source struct {
	Path      string // as given, or the catalogue name
	Catalogue bool
	Text      string
}

// Name is the catalogue name, or the file's name without its extension.
func (s Source) Name() string {
	if s.Catalogue {
		return s.Path
	}
	return strings.TrimSuffix(filepath.Base(s.Path), filepath.Ext(s.Path))
}

// sharedMethods is the name of a study's file of methods, which is no scenario by itself.
const sharedMethods = "methods"

var digits = regexp.MustCompile(`\d+`)

// Catalogue lists the built-in scenarios; table2.10 comes after table2.9.
func Catalogue() (names []string) {
	// The embedded files cannot fail to be read.
	_ = fs.WalkDir(scenarios.Files, ".", func(file string, _ fs.DirEntry, _ error) error {
		if name, ok := strings.CutSuffix(file, ".toml"); ok && path.Base(name) != sharedMethods {
			names = append(names, name)
		}
		return nil
	})
	padded := func(name string) string {
		return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%06s", number) })
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Compare(padded(a), padded(b)) })
	return names
}

// Open reads a scenario by path or, if there is no such file, by catalogue name.
func Open(name string) (Source, error) {
	if info, err := os.Stat(name); err == nil && !info.IsDir() {
		return openFile(name)
	}
	source, err := OpenCatalogue(name)
	if err != nil {
		return source, fmt.Errorf("%s is neither a file nor in the catalogue (`simbench list`); %s", name, suggest.Among(name, Catalogue()))
	}
	return source, nil
}

// OpenCatalogue reads a built-in scenario.
func OpenCatalogue(name string) (Source, error) {
	name = strings.TrimSuffix(name, ".toml")
	text, err := scenarios.Files.ReadFile(name + ".toml")
	return Source{Path: name, Catalogue: true, Text: strings.ReplaceAll(string(text), "\r", "")}, err
}

func openFile(name string) (Source, error) {
	const largest = 16 << 20
	if info, err := os.Stat(name); err == nil && info.Size() > largest {
		return Source{}, fmt.Errorf("%s is too large to be a scenario; to fit a data file, use `simbench fit`", name)
	}
	content, err := textfile.Read(name, largest)
	if err != nil {
		return Source{}, err
	}
	text, _, err := textfile.Decode(content, "")
	if err != nil {
		return Source{}, fmt.Errorf("%s: %w", name, err)
	}
	return Source{Path: name, Text: text}, nil
}

// beside resolves a path that the source mentions.
func (s Source) beside(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(s.Path), name)
}

// included returns the files that a document includes.
func (s Source) included(root *node) (sources []Source, err error) {
	for _, item := range root.get("include").list() {
		var source Source
		if s.Catalogue {
			source, err = OpenCatalogue(path.Join(path.Dir(s.Path), item.text))
		} else {
			source, err = openFile(s.beside(item.text))
		}
		if err != nil {
			return nil, item.errorf("include: %w", err)
		}
		sources = append(sources, source)
	}
	return sources, nil
}

// Title returns the scenario's title without checking anything else.
func (s Source) Title() string {
	if root, err := parseDocument(s.Path, s.Text); err == nil && root.get("title") != nil {
		return root.get("title").text
	}
	return ""
}

var includeLine = regexp.MustCompile(`(?m)^include *=.*\n`)

// Standalone returns the text with the included methods written out, so that a copy of it runs anywhere.
func (s Source) Standalone() (string, error) {
	root, parseErr := parseDocument(s.Path, s.Text)
	included, err := s.included(root)
	text := includeLine.ReplaceAllString(s.Text, "")
	for _, source := range included {
		text += "\n" + source.Text
	}
	return text, errors.Join(parseErr, err)
}
