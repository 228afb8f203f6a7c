package scenarios

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
)

// Files holds STUDY/NAME.toml, STUDY/published.csv, STUDY/differences.csv and the scenarios that belong to no study.
//
//go:embed *.toml */*.toml */*.csv
var Files embed.FS

// sharedMethods is the name of a study's file of methods, which is no scenario by itself.
const sharedMethods = "methods"

var digits = regexp.MustCompile(`\d+`)

// Catalogue lists the built-in scenarios; table2.10 comes after table2.9.
func Catalogue() (names []string) {
	// The embedded files cannot fail to be read.
	_ = fs.WalkDir(Files, ".", func(file string, _ fs.DirEntry, _ error) error {
		name, isScenario := strings.CutSuffix(file, ".toml")
		if isScenario && path.Base(name) != sharedMethods {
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
