package script

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"simbench/internal/files/digest"
	"simbench/internal/files/paths"
)

// Loaded is what a program's answers depend on beside its keys.
type Loaded struct {
	// Versions is what a command announces, or the versions of a script's interpreter and packages.
	Versions string
	// Files holds the digests of a script and its helpers, by path.
	Files    map[string]string
	Warnings []string // of its top level

	packages map[string]string
	code     map[string][]byte // of those files that are code
}

// ErrChanged is behind the error for a script that would no longer be what its key says.
var ErrChanged = errors.New("has changed since the run began; the finished fits are kept, so run it again")

// Pins holds the programs of a run to what they were when it began. Code runs from the text that was hashed, and any
// other file is checked whenever it is read. A nil one holds them to nothing.
//
// Inspect must not be called once pools are using the pins.
type Pins struct {
	// Substitutes maps the absolute paths of files to copies that are read in their place.
	Substitutes map[string]string

	loaded map[pinKey]*Loaded
	listed map[string]string // the digests of the files that programs list

	mutex   sync.Mutex
	written map[string]bool        // by some script, so that a change is its own doing
	checked map[string]os.FileInfo // of the files that were last found unchanged
}

type pinKey struct {
	processKey
	role Role
}

// homeOf returns the place of the file for which a copy stands, or else the file's own.
func (pins *Pins) homeOf(path string) string {
	if pins != nil {
		for original, copied := range pins.Substitutes {
			if copied == path {
				return paths.Entry(original)
			}
		}
	}
	return paths.Entry(path)
}

// Inspect starts a program, unless its like has been inspected, and pins what it loads.
func (pins *Pins) Inspect(ctx context.Context, program *Program) (*Loaded, error) {
	if pins.loaded == nil {
		pins.loaded, pins.listed = map[pinKey]*Loaded{}, map[string]string{}
		pins.written, pins.checked = map[string]bool{}, map[string]os.FileInfo{}
	}
	for _, path := range program.files {
		if home := pins.homeOf(path); pins.listed[home] == "" {
			pins.listed[home], _ = digest.File(path) // it was read with the scenario
		}
	}
	if loaded := pins.Loaded(program); loaded != nil {
		return loaded, nil
	}
	running, err := start(ctx, program, pins.homeOf(program.script), nil)
	if err != nil {
		return nil, err
	}
	defer running.close()
	loaded := &Loaded{Versions: running.version}
	if program.language != Command {
		loaded, err = pins.inspectScript(ctx, running, program)
	}
	if err == nil {
		pins.loaded[pinKey{program.key(), program.role}] = loaded
	}
	return loaded, err
}

// Loaded returns what Inspect has found for a program or its like, or nil.
func (pins *Pins) Loaded(program *Program) *Loaded {
	if pins == nil {
		return nil
	}
	return pins.loaded[pinKey{program.key(), program.role}]
}

func (pins *Pins) inspectScript(ctx context.Context, running *process, program *Program) (*Loaded, error) {
	code, err := pins.codeSoFar(program)
	if err != nil {
		return nil, err
	}
	reply, err := running.load(ctx, program, 0, code)
	if err != nil {
		return nil, err
	}
	packages := reply.Get("packages")
	loaded := &Loaded{
		Files: map[string]string{}, Warnings: reply.Get("warnings").Texts,
		packages: packages.texts(), code: map[string][]byte{},
	}
	var versions []string
	for _, name := range packages.Names {
		versions = append(versions, name+" "+loaded.packages[name])
	}
	loaded.Versions = strings.Join(versions, ", ")
	files := running.opened(reply)
	for path, actual := range files.read {
		switch {
		case actual != path:
			loaded.code[path], err = os.ReadFile(actual)
		case slices.Contains(files.written, path):
			continue // it is the script's own output
		}
		if err == nil {
			loaded.Files[path], err = digest.File(actual)
		}
		if err != nil {
			return nil, err
		}
	}
	return loaded, nil
}

// codeSoFar returns the text of a program's script, and of the code that is pinned or substituted already.
func (pins *Pins) codeSoFar(program *Program) (code map[string][]byte, err error) {
	code = map[string][]byte{}
	sources := map[string]string{pins.homeOf(program.script): program.script}
	for original, copied := range pins.Substitutes {
		if language, _ := LanguageOf(original); language == program.language {
			sources[paths.Entry(original)] = copied
		}
	}
	for path, source := range sources {
		code[path], err = os.ReadFile(source)
		if err != nil {
			return nil, err
		}
	}
	for _, other := range pins.loaded {
		maps.Copy(code, other.code)
	}
	return code, nil
}

// codeOf returns the texts from which a program is to be run. Any other is read when the script first asks for it.
func (pins *Pins) codeOf(program *Program) map[string][]byte {
	if loaded := pins.Loaded(program); loaded != nil {
		return loaded.code
	}
	return nil
}

func (pins *Pins) verifyPackages(program *Program, packages Value) error {
	loaded := pins.Loaded(program)
	if loaded == nil {
		return nil
	}
	for name, version := range packages.texts() {
		if pinned, known := loaded.packages[name]; known && pinned != version {
			return fmt.Errorf("the version of %s %w", name, ErrChanged)
		}
	}
	return nil
}

// verify refuses a pinned file that was read in another state, and notes in the slot those that are not pinned.
func (pins *Pins) verify(program *Program, s *slot, files opened) error {
	loaded := pins.Loaded(program)
	if loaded == nil {
		return nil
	}
	pins.mutex.Lock()
	defer pins.mutex.Unlock()
	for _, path := range files.written {
		pins.written[path] = true
	}
	for _, path := range slices.Sorted(maps.Keys(files.read)) {
		name := paths.Relative(filepath.Dir(pins.homeOf(program.script)), path)
		pinned := loaded.Files[path]
		if pinned == "" && slices.ContainsFunc(program.files, func(f string) bool { return pins.homeOf(f) == path }) {
			pinned = pins.listed[path]
		}
		switch {
		case pins.written[path] || loaded.code[path] != nil:
		case pinned == "" && !slices.Contains(s.unkeyed, name):
			s.unkeyed = append(s.unkeyed, name)
		case pinned != "" && !pins.holds(files.read[path], pinned):
			return fmt.Errorf("%s %w", name, ErrChanged)
		}
	}
	return nil
}

// holds reports whether a file has a digest. It reads the file again only if its size or time has changed.
func (pins *Pins) holds(path, pinned string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	if last := pins.checked[path]; last != nil && last.Size() == info.Size() && last.ModTime().Equal(info.ModTime()) {
		return true
	}
	if sum, _ := digest.File(path); sum != pinned {
		return false
	}
	pins.checked[path] = info
	return true
}
