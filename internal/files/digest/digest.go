// Package digest identifies files by their content, so that a stored run knows when one has been edited.
package digest

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"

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
		if spec.Kind != param.File || !values.Has(spec.Name) {
			continue
		}
		sum, err := File(values.Text(spec.Name))
		if err != nil {
			return nil, &param.Error{Key: spec.Name, Problem: err.Error()}
		}
		changed[spec.Name] = sum
	}
	return changed, nil
}
