package store

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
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

// recordFiles lists a folder's files, newest first. A folder that does not exist has none.
func recordFiles(folder string) (files []recordFile, err error) {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		name := entry.Name()
		if strings.HasSuffix(name, ".jsonl") {
			file := recordFile{path: filepath.Join(folder, name)}
			_, _ = fmt.Sscanf(name, "records-%d-", &file.generation) // a renamed file counts as the oldest
			files = append(files, file)
		}
	}
	slices.SortStableFunc(files, func(a, b recordFile) int { return cmp.Compare(b.generation, a.generation) })
	return files, err
}

// Writer appends records to a file of its own, which it creates on first use. It belongs to one goroutine.
type Writer struct {
	folder string
	file   *os.File
}

// NewWriter returns a writer for a folder that has been announced.
func NewWriter(folder string) *Writer { return &Writer{folder: folder} }

func (w *Writer) open() error {
	files, err := recordFiles(w.folder)
	if err != nil {
		return err
	}
	generation := 1
	if len(files) > 0 {
		generation += files[0].generation
	}
	name := fmt.Sprintf("records-%04d-%s.jsonl", generation, strings.ToLower(rand.Text()[:10]))
	w.file, err = os.OpenFile(filepath.Join(w.folder, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL|os.O_APPEND, 0o666)
	return err
}

// Write stores a record with one system call, so that a crash can cut short at most the last line.
func (w *Writer) Write(r *Record) error { return w.write(&line{Record: *r, Format: format}) }

// Judge stores the outcome of replaying a sample of another build's records. If the two agree, that build's records
// of the row count as this one's; if not, they are void. A replay that failed shows neither, and stores nothing.
func (w *Writer) Judge(sample, replayed *Record) error {
	verdict := &line{Record: Record{Key: sample.Key, Build: sample.Build, Status: discarded}, Format: format}
	switch {
	case replayed.Status == Failed:
		return nil
	case sample.Agrees(replayed):
		verdict.Status, verdict.By = confirmed, replayed.Build
		for _, source := range slices.Sorted(maps.Keys(replayed.Scores)) {
			if _, compared := sample.Scores[source]; compared {
				verdict.Covers = append(verdict.Covers, source)
			}
		}
	}
	return w.write(verdict)
}

func (w *Writer) write(l *line) error {
	text, err := l.encode()
	if err == nil && w.file == nil {
		err = w.open()
	}
	if err == nil {
		_, err = w.file.Write(text)
	}
	if err != nil {
		return fmt.Errorf("cannot store results: %w; the finished fits are kept, so make room and run again", err)
	}
	return nil
}

// Close flushes the file to disk. A later write starts another.
func (w *Writer) Close() error {
	if w.file == nil {
		return nil
	}
	file := w.file
	w.file = nil
	return errors.Join(file.Sync(), file.Close())
}

// authorship is a row's key with a build.
type authorship struct{ key, build string }

// scan passes every fit and confirmation of a folder to visit, newest file first, and says whether a later line has
// voided it. It returns the number of damaged lines.
func scan(ctx context.Context, folder string, visit func(l *line, void bool) error) (damaged int, err error) {
	files, err := recordFiles(folder)
	if err != nil {
		return 0, err
	}
	voided := map[authorship]bool{}
	for _, file := range files {
		origin := strings.TrimSuffix(filepath.Base(file.path), ".jsonl")
		err := eachLine(file.path, func(text []byte, offset int64) error {
			l, sound := parseLine(text)
			l.at = location{file.path, offset, len(text)}
			switch {
			case !sound:
				damaged++
			case l.Status == discarded:
				voided[authorship{l.Key, l.Build}] = true
			default:
				l.Origin = cmp.Or(l.Origin, origin)
				void := voided[authorship{l.Key, l.Build}] || voided[authorship{l.Key, l.By}] ||
					voided[authorship{key: l.Key}]
				return cmp.Or(visit(&l, void), ctx.Err())
			}
			return nil
		})
		if err != nil {
			return damaged, err
		}
	}
	return damaged, nil
}

// location is where a line stands. Files are only appended to, so it stays there.
type location struct {
	path   string
	offset int64
	size   int
}

func (at location) read() (*Record, error) {
	file, err := os.Open(at.path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text := make([]byte, at.size)
	_, err = file.ReadAt(text, at.offset)
	l, sound := parseLine(text)
	if err != nil || !sound {
		return nil, fmt.Errorf("%s changed while it was being read; try again", at.path)
	}
	return &l.Record, nil
}

func eachLine(path string, visit func(text []byte, offset int64) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader := bufio.NewReaderSize(file, 1<<16)
	var lineEnd int64
	for {
		text, err := reader.ReadBytes('\n')
		lineEnd += int64(len(text))
		if err != nil && err != io.EOF {
			return err
		}
		// Damage to a line break must not cost the sound record after it.
		for len(bytes.TrimSpace(text)) > 0 {
			end := 1 + bytes.Index(text[1:], []byte(linePrefix))
			if end == 0 {
				end = len(text)
			}
			if err := visit(text[:end], lineEnd-int64(len(text))); err != nil {
				return err
			}
			text = text[end:]
		}
		if err == io.EOF {
			return nil
		}
	}
}
