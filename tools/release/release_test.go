package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"encoding/csv"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"simbench/internal/system/build"
	"simbench/internal/testkit"
)

// .ci/run builds the real packages, installs two of them and runs them.
var standIn = file{name: "simbench", content: []byte("#!/bin/sh\n"), executable: true}

func TestAWheelRecordsItsFilesAndKeepsTheCommandExecutable(t *testing.T) {
	for _, p := range platforms {
		wheel, err := wheelOf(p, standIn, []file{{name: "LICENSE", content: []byte("MIT")}})
		testkit.Must(t, err)
		files, err := zip.NewReader(bytes.NewReader(wheel.content), int64(len(wheel.content)))
		testkit.Must(t, err)
		stem := "simbench-" + build.Release
		record, err := fs.ReadFile(files, stem+".dist-info/RECORD")
		testkit.Must(t, err)
		lines, err := csv.NewReader(bytes.NewReader(record)).ReadAll()
		testkit.Must(t, err)
		for _, line := range lines[:len(lines)-1] {
			content, err := fs.ReadFile(files, line[0])
			sum := sha256.Sum256(content)
			if err != nil || line[1] != "sha256="+base64.RawURLEncoding.EncodeToString(sum[:]) || line[2] != fmt.Sprint(len(content)) {
				t.Errorf("%s: %v is wrong (%v)", p, line, err)
			}
		}
		if first := files.File[0]; len(lines) != len(files.File) || first.Name != stem+".data/scripts/simbench" || first.Mode() != 0o755 {
			t.Errorf("%s: %d lines for %d files, the first %s with mode %v", p, len(lines), len(files.File), first.Name, first.Mode())
		}
	}
}

func TestAnArchiveHoldsAllThatItsManualLinksTo(t *testing.T) {
	manual, err := manualOf(testkit.Root)
	testkit.Must(t, err)
	archive, err := archiveOf(platforms[0], append(manual, standIn, file{name: "LICENSE"}))
	testkit.Must(t, err)
	unzipped, err := gzip.NewReader(bytes.NewReader(archive.content))
	testkit.Must(t, err)
	texts := map[string]string{}
	var names []string
	for r := tar.NewReader(unzipped); ; {
		header, err := r.Next()
		if err == io.EOF {
			break
		}
		testkit.Must(t, err)
		content, _ := io.ReadAll(r)
		names = append(names, header.Name, path.Dir(header.Name))
		texts[header.Name] = string(content)
		if !header.ModTime.Equal(fixedTime) || header.Uid != 0 {
			t.Errorf("%s has the time or the owner of this machine", header.Name)
		}
	}
	for name, text := range texts {
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)[)#]`).FindAllStringSubmatch(text, -1) {
			if path.Ext(name) == ".md" && !slices.Contains(names, path.Join(path.Dir(name), link[1])) {
				t.Errorf("%s links to %s", name, link[1])
			}
		}
	}
	if version := texts[strings.TrimSuffix(archive.name, ".tar.gz")+"/VERSION"]; version != build.Release+"\n" {
		t.Errorf("the version is %q", version)
	}
}

func TestNoticesCoverGoTheModulesAndTheFonts(t *testing.T) {
	notices, err := noticesFor(testkit.Root, platforms[0])
	testkit.Must(t, err)
	text := string(notices.content)
	for _, want := range []string{"The Go standard library", "gonum.org/v1/gonum v", "SIL OPEN FONT LICENSE", "Bigelow & Holmes", "The FreeType Project LICENSE"} {
		if !strings.Contains(text, want) {
			t.Errorf("the notices lack %q", want)
		}
	}
	if strings.Contains(text, "pgregory.net/rapid") || strings.Contains(text, testkit.Root) {
		t.Error("the notices name a module of the tests, or a folder of this machine")
	}
}

func TestAnUnknownPlatformIsRefused(t *testing.T) {
	if _, err := platformsNamed("linux/amd64,macos/arm64"); err == nil {
		t.Error("macos/arm64 was accepted")
	}
}
