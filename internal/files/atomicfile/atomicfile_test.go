//go:build unix

package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"simbench/internal/testkit"
)

func requireFile(t *testing.T, path, content string, mode os.FileMode) {
	t.Helper()
	got, err := os.ReadFile(path)
	testkit.Must(t, err)
	if info, _ := os.Stat(path); string(got) != content || info.Mode() != mode {
		t.Errorf("%s holds %q with mode %s, want %q with %s", path, got, info.Mode(), content, mode)
	}
}

func TestANewFileRespectsTheUmaskAndAnOldOneKeepsItsMode(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o027))
	path := filepath.Join(t.TempDir(), "new", "file")
	testkit.Must(t, WriteBytes(path, []byte("first")))
	requireFile(t, path, "first", 0o640)
	testkit.Must(t, os.Chmod(path, 0o604))
	testkit.Must(t, WriteBytes(path, []byte("second")))
	requireFile(t, path, "second", 0o604)
}

func TestAFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	folder, broken := t.TempDir(), errors.New("broken")
	path := filepath.Join(folder, "file")
	testkit.Must(t, os.WriteFile(path, []byte("old"), 0o600))
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<16))
		return broken
	})
	requireFile(t, path, "old", 0o600)
	if entries, _ := os.ReadDir(folder); len(entries) != 1 || !errors.Is(err, broken) {
		t.Errorf("%v, and the folder holds %v", err, entries)
	}
}

func TestALinkIsFollowed(t *testing.T) {
	folder := t.TempDir()
	target, link := filepath.Join(folder, "target"), filepath.Join(folder, "link")
	testkit.Must(t, os.WriteFile(target, nil, 0o600))
	testkit.Must(t, os.Symlink("target", link))
	testkit.Must(t, WriteBytes(link, []byte("new")))
	requireFile(t, target, "new", 0o600)
}

func TestAPipeIsWrittenToAndNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	testkit.Must(t, syscall.Mkfifo(path, 0o600))
	reader, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	testkit.Must(t, err)
	defer reader.Close()
	testkit.Must(t, WriteBytes(path, []byte("text")))
	got, _ := io.ReadAll(reader)
	if info, _ := os.Stat(path); string(got) != "text" || info.Mode().IsRegular() {
		t.Errorf("read %q, and the mode is %s", got, info.Mode())
	}
}
