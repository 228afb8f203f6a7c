package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"simbench/internal/files/paths"
)

// outputName matches the names of files that a script is more likely to write than to read. If they entered the key,
// every run would void its own fits.
var outputName = regexp.MustCompile(
	`(?i)(^|[^a-z])(logs?|out|output|trace|counts?|counter|calls|cache|te?mp|runs|results)([^a-z]|$)`)

// watchProgram watches an executable on the PATH.
func (f *rowFiles) watchProgram(name string) {
	path, err := exec.LookPath(name)
	if err != nil {
		return
	}
	if sum, err := f.loader.digest(path); err == nil {
		f.watched = append(f.watched, sum)
	}
}

// findMentions takes in every file that a piece of text could be naming, beside the scenario or in the working folder:
// in quotes, as a word, after a short option, or as a Python module.
func (f *rowFiles) findMentions(text string) {
	names := strings.FieldsFunc(text, func(r rune) bool { return r == '"' || r == '\'' })
	separates := func(r rune) bool { return strings.ContainsRune(" \t\n\"'=,:;()<>|&@", r) }
	for _, word := range strings.FieldsFunc(text, separates) {
		names = append(names, word, strings.ReplaceAll(word, ".", "/")+".py")
		if len(word) > 2 && word[0] == '-' {
			names = append(names, word[2:])
		}
	}
	for _, name := range names {
		beside := f.table.source.absolute(name)
		inWorkDir, _ := filepath.Abs(name)
		for _, path := range slices.Compact([]string{beside, inWorkDir}) {
			f.mention(path)
		}
	}
}

// mention takes in a file, or those of a folder under the scenario's.
func (f *rowFiles) mention(path string) {
	source := f.table.source
	info, err := os.Stat(path)
	switch {
	case err != nil:
	case info.Mode().IsRegular():
		f.mentionFile(path)
	case info.IsDir() && source.holds(path) && path != source.absolute(".") && !outputName.MatchString(info.Name()):
		files, _ := filesUnder(path)
		for _, inner := range files {
			f.mentionFile(inner)
		}
	}
}

// mostFiles bounds what is taken from one folder.
const mostFiles = 1000

// filesUnder lists a folder's files, but none in a hidden folder. It reports whether those are all.
func filesUnder(folder string) (files []string, complete bool) {
	visited := 0
	err := filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		visited++
		switch {
		case err != nil || visited > mostFiles:
			return cmp.Or(err, errors.New("too many files"))
		case path != folder && entry.IsDir() && (entry.Name()[0] == '.' || entry.Name() == "__pycache__"):
			return fs.SkipDir
		case isFile(path):
			files = append(files, path)
		}
		return nil
	})
	return files, err == nil
}

// filesIn returns the absolute paths of a JSON list of files, with the files under each folder in its place.
func (s source) filesIn(list string) (files []string, err error) {
	for _, name := range wordsOf(list) {
		path := s.absolute(name)
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, path)
			continue
		}
		if _, holdsScenario := paths.Within(path, s.absolute(".")); holdsScenario {
			return nil, fmt.Errorf("%s holds the scenario, and so its results; name the files in it", name)
		}
		inner, complete := filesUnder(path)
		if !complete || inner == nil {
			return nil, fmt.Errorf("%s is empty, unreadable, or has over %d entries; name the files in it", name, mostFiles)
		}
		files = append(files, inner...)
	}
	return files, nil
}

func (f *rowFiles) mentionFile(path string) {
	sum, err := f.loader.digest(path)
	switch {
	case err != nil || slices.Contains(f.mentioned, sum):
	case outputName.MatchString(filepath.Base(path)):
		f.watched = append(f.watched, sum)
	default:
		f.mentioned, f.mentionedPaths = append(f.mentioned, sum), append(f.mentionedPaths, path)
		if f.table.source.holds(path) {
			f.loader.list(File{Path: path, Digest: sum, With: f.table.with, Mentioned: true})
		}
	}
}
