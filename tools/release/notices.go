package main

import (
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// component is a module that the binary holds, or Go itself.
type component struct {
	title, folder string
	packages      []string // the folders of those that are linked, from its own
}

// legalName matches the files that must travel with a module's code.
var legalName = regexp.MustCompile(`(?i)^((un)?licen[cs]e|copying|notice|patents)([-.][a-z]+)*$|-LICENSE$`)

// furtherNotices lists the files of some modules that legalName does not find.
var furtherNotices = map[string][]string{
	"github.com/golang/freetype": {"licenses/ftl.txt"},
	"golang.org/x/image":         {"font/gofont/ttfs/README"},
}

const noticesPreface = `simbench is built with the software and the fonts below, each under its own licence.

freetype is used under the FreeType License: this software is based in part on the work of the FreeType Team.
`

// noticesFor gathers the licences of all that a platform's binary holds. A module without one is an error.
func noticesFor(root string, p platform) (file, error) {
	components, err := componentsOf(root, p)
	if err != nil {
		return file{}, err
	}
	text := noticesPreface
	for _, module := range slices.Sorted(maps.Keys(components)) {
		c := components[module]
		names := c.legalFiles()
		if names == nil {
			return file{}, fmt.Errorf("%s has no licence file, so it cannot be shipped", c.title)
		}
		for _, name := range append(names, furtherNotices[module]...) {
			notice, err := sourceFile(c.folder, name)
			if err != nil {
				return file{}, err
			}
			content := strings.TrimSpace(strings.ToValidUTF8(string(notice.content), "?"))
			text += fmt.Sprintf("\n%s\n%s: %s\n\n%s\n", strings.Repeat("=", 100), c.title, name, content)
		}
	}
	return file{name: "THIRD_PARTY_NOTICES.txt", content: []byte(text)}, nil
}

// componentsOf returns the components by their modules' paths.
func componentsOf(root string, p platform) (map[string]*component, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Version}}\t{{.Dir}}\t{{$.ImportPath}}{{end}}{{end}}"
	listing, err := goOutput(root, p.environment(), "list", "-deps", "-f", format, command)
	if err != nil {
		return nil, err
	}
	toolchain, err := goOutput(root, nil, "env", "GOVERSION", "GOROOT")
	if err != nil {
		return nil, err
	}
	version, goRoot, _ := strings.Cut(toolchain, "\n")
	components := map[string]*component{"Go": {title: "The Go standard library, " + version, folder: goRoot}}
	for line := range strings.Lines(listing) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		module, version := fields[0], fields[1]
		folder, imported := fields[2], fields[3]
		if components[module] == nil {
			components[module] = &component{title: module + " " + version, folder: folder}
		}
		components[module].packages = append(components[module].packages, path.Clean("./"+imported[len(module):]))
	}
	return components, nil
}

// legalFiles lists those at the top of the component, and those beside or above any of its linked packages.
func (c *component) legalFiles() (names []string) {
	folders := []string{".", "THIRD_PARTY_LICENSES"}
	for _, folder := range c.packages {
		for folder != "." {
			folders, folder = append(folders, folder), path.Dir(folder)
		}
	}
	slices.Sort(folders)
	for _, folder := range slices.Compact(folders) {
		entries, _ := os.ReadDir(filepath.Join(c.folder, filepath.FromSlash(folder))) // it need not exist
		for _, entry := range entries {
			if !entry.IsDir() && legalName.MatchString(entry.Name()) && path.Ext(entry.Name()) != ".go" {
				names = append(names, path.Join(folder, entry.Name()))
			}
		}
	}
	return names
}
