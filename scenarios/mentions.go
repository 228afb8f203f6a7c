package scenarios

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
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
	const mostFiles = 1000
	source := f.table.source
	info, err := os.Stat(path)
	switch {
	case err != nil:
	case info.Mode().IsRegular():
		f.mentionFile(path)
	case info.IsDir() && source.holds(path) && path != source.absolute(".") && !outputName.MatchString(info.Name()):
		visited := 0
		// What cannot be read is no input.
		_ = filepath.WalkDir(path, func(inner string, entry fs.DirEntry, err error) error {
			visited++
			switch {
			case err != nil || visited > mostFiles:
				return fs.SkipAll
			case entry.IsDir() && (entry.Name()[0] == '.' || entry.Name() == "__pycache__"):
				return fs.SkipDir
			}
			f.mentionFile(inner)
			return nil
		})
	}
}

func (f *rowFiles) mentionFile(path string) {
	sum, err := f.loader.digest(path)
	switch {
	case err != nil || slices.Contains(f.mentioned, sum):
	case outputName.MatchString(filepath.Base(path)):
		f.watched = append(f.watched, sum)
	default:
		f.mentioned = append(f.mentioned, sum)
		if f.table.source.holds(path) {
			f.loader.list(File{Path: path, Digest: sum, With: f.table.with, Mentioned: true})
		}
	}
}
