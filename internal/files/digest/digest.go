// Package digest identifies files by their content, so that a stored run knows when one has been edited.
package digest

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"strings"

	"simbench/param"
)

// File returns the SHA-256 of a regular file, in hexadecimal.
func File(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return "", fmt.Errorf("there is no file %s; paths are relative to the scenario", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "", err
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}

// Changed returns the parameters that are not at their default, with each file's digest in place of its path.
// A file that is a parameter's default is included, since it can be edited too. Errors are of type *param.Error.
func Changed(values param.Values) (map[string]string, error) {
	changed := values.Changed()
	for _, spec := range values.Specs() {
		var sums []string
		for _, path := range Paths(values, spec) {
			sum, err := File(path)
			if err != nil {
				return nil, &param.Error{Key: spec.Name, Problem: err.Error()}
			}
			sums = append(sums, sum)
		}
		if sums != nil {
			changed[spec.Name] = Joined(sums)
		}
	}
	return changed, nil
}

// Paths returns the files that a parameter names, if it is of a kind that does.
func Paths(values param.Values, spec param.Spec) []string {
	switch {
	case !values.Has(spec.Name):
	case spec.Kind == param.File:
		return []string{values.Text(spec.Name)}
	case spec.Kind == param.Files:
		return values.Texts(spec.Name)
	}
	return nil
}

// Joined makes one digest of several. One stays as it is.
func Joined(sums []string) string {
	if len(sums) == 1 {
		return sums[0]
	}
	return Short(sums...)
}

// Short condenses some texts into 12 hexadecimal digits.
func Short(texts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(texts, " ")))
	return fmt.Sprintf("%x", sum[:6])
}
