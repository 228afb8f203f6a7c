// Release builds what a user without Go installs: an archive and a Python wheel for each platform, with checksums.
//
//	go run ./tools/release [-out dist] [-platforms linux/amd64,windows/arm64]
//
// The same source and the same version of Go give the same bytes, on any machine and in any folder.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"simbench/internal/files/atomicfile"
)

func main() {
	out := flag.String("out", "dist", "the `folder` to write to")
	only := flag.String("platforms", "", "only these, such as linux/amd64,darwin/arm64")
	flag.Parse()
	if err := run(*out, *only, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

// file is one that is written, or one inside it.
type file struct {
	name       string // with slashes
	content    []byte
	executable bool
}

func run(out, only string, arguments []string) error {
	if len(arguments) > 0 {
		return errors.New("it takes no arguments; name the folder with -out")
	}
	chosen, err := platformsNamed(only)
	if err != nil {
		return err
	}
	root, err := moduleRoot()
	if err != nil {
		return err
	}
	var sums []string
	for _, p := range chosen {
		packages, err := packagesFor(root, p)
		if err != nil {
			return fmt.Errorf("%s: %w", p, err)
		}
		for _, f := range packages {
			if err := publish(out, f); err != nil {
				return err
			}
			sums = append(sums, fmt.Sprintf("%x  %s\n", sha256.Sum256(f.content), f.name))
		}
	}
	return publish(out, file{name: "SHA256SUMS", content: []byte(strings.Join(sums, ""))})
}

func publish(folder string, f file) error {
	path := filepath.Join(folder, f.name)
	fmt.Println(path)
	return atomicfile.WriteBytes(path, f.content)
}

// packagesFor builds a platform's archive and wheel.
func packagesFor(root string, p platform) ([]file, error) {
	binary, err := p.build(root)
	if err != nil {
		return nil, err
	}
	notices, err := noticesFor(root, p)
	if err != nil {
		return nil, err
	}
	licence, err := sourceFile(root, "LICENSE")
	if err != nil {
		return nil, err
	}
	manual, err := manualOf(root)
	if err != nil {
		return nil, err
	}
	legal := []file{licence, notices}
	archive, err := archiveOf(p, slices.Concat([]file{binary}, legal, manual))
	if err != nil {
		return nil, err
	}
	wheel, err := wheelOf(p, binary, legal)
	return []file{archive, wheel}, err
}

// sourceFile reads one of the module's. A text gets Unix line ends, whatever a checkout has made of them.
func sourceFile(root, name string) (file, error) {
	content, err := os.ReadFile(filepath.Join(root, filepath.FromSlash(name)))
	if filepath.Ext(name) != ".png" {
		content = bytes.ReplaceAll(content, []byte("\r\n"), []byte("\n"))
	}
	return file{name, content, filepath.Ext(name) == ".sh"}, err
}
