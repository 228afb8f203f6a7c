package store

import (
	"os"
	"path/filepath"
	"slices"

	"simbench/internal/files/atomicfile"
	"simbench/internal/files/digest"
	"simbench/internal/files/paths"
)

// File is one of the files behind a run: the scenario, a file of methods, or a file that a method names.
type File struct {
	Path   string `json:"path"`
	Digest string `json:"digest"`
	With   string `json:"with,omitempty"` // the joined file that it is, or that names it
	// Mentioned is for a file that may be large or private. The folder keeps no copy of it.
	Mentioned bool `json:"mentioned,omitempty"`
}

// largestCopied bounds the files of which a folder keeps a copy: it is meant for scripts, not for data.
const largestCopied = 1 << 20

// Locate returns the present place of a path that the manifest holds. It looks from where the run was made, and then,
// for a folder that has been moved, from the working folder.
func (m *Manifest) Locate(path string) string {
	path = filepath.FromSlash(path)
	if filepath.IsAbs(path) {
		return path
	}
	if placed := filepath.Join(m.workDir(), path); exists(placed) || !exists(path) {
		return placed
	}
	return path
}

func (m *Manifest) workDir() string {
	return filepath.Join(paths.Physical(m.folder), filepath.FromSlash(m.WorkDir))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Copy returns the path of the folder's own copy of a file, and reports whether it has one.
func (m *Manifest) Copy(f File) (string, bool) {
	path := filepath.Join(m.folder, "files", filepath.Base(f.Digest), filepath.Base(filepath.FromSlash(f.Path)))
	return path, exists(path)
}

// Edited lists the run's files that are still where they were, and no longer as they were.
func (m *Manifest) Edited() (edited []File) {
	for _, f := range m.Files {
		sum, err := digest.File(filepath.Join(m.workDir(), filepath.FromSlash(f.Path)))
		if err == nil && sum != f.Digest && !slices.Contains(edited, f) {
			edited = append(edited, f)
		}
	}
	return edited
}

// keepCopy gives the folder a copy of a small file, from wherever that is found unchanged.
func (m *Manifest) keepCopy(f File, source string) error {
	path, kept := m.Copy(f)
	info, err := os.Stat(source)
	if kept || f.Mentioned || err != nil || info.Size() > largestCopied {
		return nil
	}
	if sum, _ := digest.File(source); sum != f.Digest {
		return nil
	}
	content, err := os.ReadFile(source)
	if err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(path, content); err != nil {
		return err
	}
	if info.Mode()&0o100 != 0 {
		return makeExecutable(path) // a command's own program
	}
	return nil
}

// makeExecutable lets those run a file who may read it.
func makeExecutable(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	return os.Chmod(path, info.Mode()|info.Mode()&0o444>>2)
}

// adoptPath spells a path of another manifest as this one would.
func (m *Manifest) adoptPath(other *Manifest, path string) string {
	if m.workDir() == other.workDir() && !filepath.IsAbs(path) {
		return path
	}
	return paths.Relative(m.workDir(), paths.Physical(other.Locate(path)))
}
