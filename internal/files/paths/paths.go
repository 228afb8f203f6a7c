// Package paths spells paths from a folder, so that a stored run needs no absolute one.
package paths

import "path/filepath"

// Physical returns an absolute path with its links resolved, without which .. would not lead to the folder above.
func Physical(path string) string {
	full, _ := filepath.Abs(path)
	if resolved, err := filepath.EvalSymlinks(full); err == nil {
		return resolved
	}
	return full
}

// Relative spells a path from a folder, with slashes, or leaves it as it is if they have no root in common.
func Relative(from, path string) string {
	if short, err := filepath.Rel(from, path); err == nil {
		path = short
	}
	return filepath.ToSlash(path)
}

// Entry is Physical for the folder of a file. The file itself may be a link, or absent.
func Entry(path string) string {
	return filepath.Join(Physical(filepath.Dir(path)), filepath.Base(path))
}

// Within spells a path from a folder, and reports whether it lies in or under that.
func Within(folder, path string) (inner string, inside bool) {
	inner, err := filepath.Rel(folder, path)
	if err != nil || !filepath.IsLocal(inner) {
		return "", false
	}
	return inner, true
}
