package scenarios

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"simbench/designs"
	"simbench/internal/files/digest"
	"simbench/internal/files/paths"
	"simbench/internal/system/script"
	"simbench/methods"
	"simbench/param"
	"simbench/scenarios/internal/document"
)

// File is one of the files behind a scenario: itself, a file of methods, or a file beside those that a method names.
type File struct {
	Path   string // absolute
	Digest string
	With   string // the joined file that it is, or that names it, as Options.With gives it
	// Mentioned is for a file that may be large or private: data, or one that a word or a parameter only mentions.
	Mentioned bool
}

// isPath reports whether a parameter's whole value is a path, relative to the scenario.
func isPath(spec param.Spec, text string) bool {
	return spec.Kind == param.File || spec.Name == "interpreter" && filepath.Base(text) != text
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// fileIn finds the file beside the source that a word of a command names, as FILE or as OPTION=FILE.
func (s source) fileIn(word string) (option, name string, found bool) {
	if isFile(s.locate(word)) {
		return "", word, true
	}
	option, name, _ = strings.Cut(word, "=")
	return option + "=", name, isFile(s.locate(name))
}

// holds reports whether an absolute path lies in or under the source's folder.
func (s source) holds(path string) bool {
	_, inside := paths.Within(s.absolute("."), path)
	return inside
}

// rowFiles is the files that one [[method]] names, or the table of another script.
type rowFiles struct {
	loader *loader
	table  methodTable
	// spelt holds, for each parameter that names files, how the identity spells it: with digests in place of paths.
	spelt map[string]string
	// mentioned holds the digests of the files that are only mentioned in a word or a parameter.
	mentioned      []string
	mentionedPaths []string
	// watched holds those of its program, and of the mentioned files that look like output.
	watched []string
}

// locateFiles resolves the paths among a table's parameters, in place.
func (l *loader) locateFiles(table methodTable, specs []param.Spec, given map[string]string) (*rowFiles, error) {
	files := &rowFiles{loader: l, table: table, spelt: map[string]string{}}
	for _, spec := range specs {
		text := given[spec.Name]
		switch {
		case text == "":
		case spec.Kind == param.File:
			sum, err := files.digest(text)
			if err != nil {
				return nil, &param.Error{Key: spec.Name, Problem: err.Error()}
			}
			given[spec.Name], files.spelt[spec.Name] = table.source.locate(text), sum
		case spec.Kind == param.Files:
			located, err := files.locateList(spec.Name, text)
			if err != nil {
				return nil, &param.Error{Key: spec.Name, Problem: err.Error()}
			}
			given[spec.Name] = located
		case spec.Name == "interpreter":
			if isPath(spec, text) {
				given[spec.Name], files.spelt[spec.Name] = table.source.absolute(text), text
			}
			files.watchProgram(given[spec.Name])
		case spec.Name == "command":
			given[spec.Name] = files.locateCommand(text)
		case spec.Kind == param.Table:
			files.findMentions(text)
		}
	}
	if slices.ContainsFunc(specs, isScriptsList) && files.mentionedPaths != nil {
		// A script may read what its parameters mention, as it may what it lists.
		given["files"] = jsonList(slices.Concat(wordsOf(given["files"]), files.mentionedPaths))
		files.spelt["files"] = cmp.Or(files.spelt["files"], "(mentions)")
	}
	return files, nil
}

func isScriptsList(spec param.Spec) bool { return spec.Name == "files" && spec.Kind == param.Files }

// locateList returns a JSON list of files with absolute paths, and with the files under each folder in its place.
func (f *rowFiles) locateList(key, text string) (string, error) {
	s := f.table.source
	found, err := s.filesIn(text)
	var sums []string
	for i, path := range found {
		found[i] = s.locate(path)
		sum, readErr := f.loader.digest(found[i])
		if readErr != nil {
			return "", readErr
		}
		sums = append(sums, sum)
		_, isCode := script.LanguageOf(path)
		f.loader.list(File{Path: path, Digest: sum, With: f.table.with, Mentioned: !isCode})
	}
	f.spelt[key] = digest.Joined(sums)
	return jsonList(found), err
}

// wordsOf reads a JSON list of texts. Anything else has none.
func wordsOf(text string) (words []string) {
	if json.Unmarshal([]byte(text), &words) != nil {
		return nil
	}
	return words
}

// locateCommand reads a command as a JSON list, and makes the paths of the files beside the scenario absolute.
func (f *rowFiles) locateCommand(text string) string {
	words := wordsOf(text)
	if len(words) == 0 {
		return text
	}
	spelt := slices.Clone(words)
	for i, word := range words {
		option, name, names := f.table.source.fileIn(word)
		switch {
		case names:
			sum, _ := f.digest(name) // the program will report a file that cannot be read
			words[i], spelt[i] = option+f.table.source.locate(name), option+sum
		case i == 0:
			f.watchProgram(word)
		default:
			f.findMentions(word)
		}
	}
	f.spelt["command"] = jsonList(spelt)
	return jsonList(words)
}

func jsonList(words []string) string {
	encoded, _ := json.Marshal(words) // strings always encode
	return string(encoded)
}

// digest reads a file that the row names. It lists it among the scenario's, unless it is one of the machine's own.
func (f *rowFiles) digest(name string) (string, error) {
	s := f.table.source
	sum, err := f.loader.digest(s.locate(name))
	if err == nil && (!filepath.IsAbs(name) || s.holds(name)) {
		f.loader.list(File{Path: s.absolute(name), Digest: sum, With: f.table.with})
	}
	return sum, err
}

// identity spells the method's name, revision and parameters, with each file's digest in place of its path.
// The keys of stored records derive from it, so its form must not change.
func (f *rowFiles) identity(plan *methods.Plan) string {
	changed := plan.Params().Changed()
	maps.Copy(changed, f.spelt)
	if f.mentioned != nil {
		changed["(mentions)"] = condensed(f.mentioned)
	}
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(changed)) {
		pairs = append(pairs, key+"="+changed[key])
	}
	return fmt.Sprintf("%s/%d %s", plan.Method().Name, plan.Method().Revision, strings.Join(pairs, " "))
}

// program condenses the watched files.
func (f *rowFiles) program() string { return condensed(f.watched) }

func condensed(digests []string) string {
	if digests == nil {
		return ""
	}
	return digest.Short(slices.Compact(digests)...)
}

// digest reads each file once, so that all the cells agree on it.
func (l *loader) digest(path string) (sum string, err error) {
	if sum, known := l.digests[path]; known {
		return sum, nil
	}
	sum, err = digest.File(path)
	if err == nil {
		l.digests[path] = sum
	}
	return sum, err
}

func (l *loader) list(f File) {
	if !slices.Contains(l.Files, f) {
		l.Files = append(l.Files, f)
	}
}

// listDataFiles lists the files that a design reads. Those of a script are listed already.
func (l *loader) listDataFiles(cell *Cell) {
	if cell.Model.Provisional() {
		return
	}
	spec := cell.Spec
	for _, declared := range designs.Params("design", spec["design"]["kind"]) {
		if path := spec["design"][declared.Name]; declared.Kind == param.File && path != "" {
			sum, _ := l.digest(path) // the design has just read it
			full, _ := filepath.Abs(path)
			l.list(File{Path: full, Digest: sum, Mentioned: true})
		}
	}
}

// listSource lists a file of TOML among the scenario's.
func (l *loader) listSource(s source, with string) {
	if s.digest != "" {
		l.list(File{Path: s.absolute(filepath.Base(s.path)), Digest: s.digest, With: with})
	}
}

// scriptTexts returns the table of a script that is no method as param.Parse takes it, and lists the files it names.
func (l *loader) scriptTexts(table *document.Node, specs []param.Spec) (map[string]string, error) {
	if err := table.CheckTypes(specs); err != nil {
		return nil, err
	}
	given := table.Texts(specs)
	_, err := l.locateFiles(methodTable{Node: table, source: l.source}, specs, given)
	return given, table.Locate(err)
}
