package results

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// recordFile is one writer's file. Each writer takes a generation above all that it found, so that later work
// supersedes earlier without trusting any clock.
type recordFile struct {
	path       string
	generation int
}

// recordFiles lists a folder's files, newest first.
func recordFiles(folder string) (files []recordFile, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), ".jsonl") {
			file := recordFile{path: filepath.Join(folder, entry.Name())}
			_, _ = fmt.Sscanf(entry.Name(), "records-%d-", &file.generation) // a renamed file counts as the oldest
			files = append(files, file)
		}
	}
	slices.SortStableFunc(files, func(a, b recordFile) int { return cmp.Compare(b.generation, a.generation) })
	return files, err
}

// Writer appends records to a file of its own, which it creates on first use. It is not safe for concurrent use.
type Writer struct {
	Folder string
	file   *os.File
}

func (w *Writer) open() error {
	files, err := recordFiles(w.Folder)
	if err != nil {
		return err
	}
	generation := 1
	if len(files) > 0 {
		generation += files[0].generation
	}
	name := fmt.Sprintf("records-%04d-%s.jsonl", generation, strings.ToLower(rand.Text()[:10]))
	w.file, err = os.OpenFile(filepath.Join(w.Folder, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL|os.O_APPEND, 0o666)
	return err
}

// Write stores a record with one system call, so that a crash can cut short at most the last line.
func (w *Writer) Write(r *Record) error {
	line, err := r.line()
	if err == nil && w.file == nil {
		err = w.open()
	}
	if err == nil {
		_, err = w.file.Write(line)
	}
	if err != nil {
		return fmt.Errorf("cannot store results: %w; the finished fits are kept, so make room and run again", err)
	}
	return nil
}

// Close flushes the file to disk.
func (w *Writer) Close() error {
	if w.file == nil {
		return nil
	}
	file := w.file
	w.file = nil
	return errors.Join(file.Sync(), file.Close())
}

// Scan passes every sound record of a folder to visit, newest file first, except those that were discarded.
// It returns the number of damaged lines.
func Scan(folder string, visit func(*Record) error) (damaged int, err error) {
	files, err := recordFiles(folder)
	if err != nil {
		return 0, err
	}
	discarded := map[[2]string]bool{}
	for _, file := range files {
		err := eachLine(file.path, func(line []byte) error {
			record, err := parseLine(line)
			switch source := [2]string{record.Key, record.Build}; {
			case err != nil:
				damaged++
			case record.Status == Discarded:
				discarded[source] = true
			case !discarded[source]:
				return visit(&record)
			}
			return nil
		})
		if err != nil {
			return damaged, err
		}
	}
	return damaged, nil
}

func eachLine(path string, visit func([]byte) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader := bufio.NewReaderSize(file, 1<<16)
	for {
		line, err := reader.ReadBytes('\n')
		if err != nil && err != io.EOF {
			return err
		}
		// Damage to a line break must not cost the sound record after it.
		for len(bytes.TrimSpace(line)) > 0 {
			end := 1 + bytes.Index(line[1:], []byte(linePrefix))
			if end == 0 {
				end = len(line)
			}
			if err := visit(line[:end]); err != nil {
				return err
			}
			line = line[end:]
		}
		if err == io.EOF {
			return nil
		}
	}
}
