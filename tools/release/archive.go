package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"time"

	"simbench/internal/system/build"
)

// fixedTime is that of every file: the earliest that a zip file can hold in any time zone.
var fixedTime = time.Date(1980, 1, 2, 0, 0, 0, 0, time.UTC)

func (f file) mode() fs.FileMode {
	if f.executable {
		return 0o755
	}
	return 0o644
}

// manualOf returns the README with all that it links to, and the gate's action.
func manualOf(root string) (files []file, err error) {
	extensions := []string{".md", ".png", ".toml", ".csv", ".jsonl", ".R", ".py", ".go", ".yml", ".sh"}
	for _, top := range []string{"README.md", "docs", "examples", ".github/actions"} {
		err := fs.WalkDir(os.DirFS(root), top, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.IsDir() && entry.Name() == "runs":
				return fs.SkipDir
			case entry.IsDir() || !slices.Contains(extensions, path.Ext(name)):
				return nil
			}
			f, err := sourceFile(root, name)
			files = append(files, f)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// archiveOf puts the files and the version in one folder of a zip file for Windows, or else of a tar file.
func archiveOf(p platform, files []file) (archive file, err error) {
	folder := fmt.Sprintf("simbench-%s-%s-%s", build.Release, p.os, p.arch)
	files = append(slices.Clone(files), file{name: "VERSION", content: []byte(build.Release + "\n")})
	for i := range files {
		files[i].name = folder + "/" + files[i].name
	}
	if p.os == "windows" {
		return zipped(folder+".zip", files)
	}
	return tarred(folder+".tar.gz", files)
}

func tarred(name string, files []file) (file, error) {
	var out bytes.Buffer
	compressor := gzip.NewWriter(&out)
	w := tar.NewWriter(compressor)
	for _, f := range files {
		header := &tar.Header{Name: f.name, Mode: int64(f.mode()), Size: int64(len(f.content)), ModTime: fixedTime}
		if err := w.WriteHeader(header); err != nil {
			return file{}, err
		}
		if _, err := w.Write(f.content); err != nil {
			return file{}, err
		}
	}
	err := errors.Join(w.Close(), compressor.Close())
	return file{name: name, content: out.Bytes()}, err
}

func zipped(name string, files []file) (file, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: fixedTime}
		header.SetMode(f.mode())
		entry, err := w.CreateHeader(header)
		if err != nil {
			return file{}, err
		}
		if _, err := entry.Write(f.content); err != nil {
			return file{}, err
		}
	}
	err := w.Close()
	return file{name: name, content: out.Bytes()}, err
}
