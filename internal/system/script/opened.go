package script

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"simbench/internal/files/paths"
)

// opened is the user's files that a script has opened during one request.
type opened struct {
	read    map[string]string // for each, the file that was read in its place: a copy of code, or itself
	written []string
}

// opened leaves out of an adapter's report the files that are the machine's or a package's.
func (p *process) opened(reply Value) opened {
	files := opened{read: map[string]string{}}
	for _, path := range reply.Get("written").Texts {
		files.written = append(files.written, filepath.FromSlash(path))
	}
	for path, actual := range reply.Get("read").texts() {
		path, actual = filepath.FromSlash(path), filepath.FromSlash(actual)
		if p.isHelper(path, path != actual) {
			files.read[path] = actual
		}
	}
	return files
}

// isHelper accepts code from anywhere, and other files from the script's folder, unless they are in a hidden folder
// or in an R package.
func (p *process) isHelper(path string, isCode bool) bool {
	if _, isScratch := paths.Within(paths.Physical(p.folder), path); isScratch {
		return false
	}
	for folder := filepath.Dir(path); folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "Meta", "package.rds")); err == nil {
			return false
		}
	}
	inner, inside := paths.Within(filepath.Dir(p.home), path)
	folders := strings.Split(filepath.ToSlash(inner), "/")
	isHidden := slices.ContainsFunc(folders[:len(folders)-1], func(name string) bool { return name[0] == '.' })
	return isCode || inside && !isHidden
}
