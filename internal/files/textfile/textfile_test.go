package textfile

import (
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"simbench/internal/system/limits"
)

func gzipped(text string) string {
	var compressed strings.Builder
	w := gzip.NewWriter(&compressed)
	_, _ = io.WriteString(w, text) // a Builder takes every write
	_ = w.Close()
	return compressed.String()
}

func TestRead(t *testing.T) {
	const limit limits.Bytes = 1000
	full := strings.Repeat("a", int(limit))
	compressed := gzipped(full)
	for _, c := range []struct{ name, stored, want, problem string }{
		{name: "empty"},
		{name: "at the limit", stored: full, want: full},
		{name: "expands to the limit", stored: compressed, want: full},
		{name: "two gzip members", stored: gzipped("a") + gzipped("b"), want: "ab"},
		{name: "over the limit", stored: full + "a", problem: "raise --max-file-size"},
		{name: "expands over the limit", stored: gzipped(full + "a"), problem: "raise --max-file-size"},
		{name: "cut short", stored: compressed[:len(compressed)-4], problem: "damaged gzip file"},
		{name: "no gzip header", stored: "\x1f\x8b", problem: "damaged gzip file"},
	} {
		path := filepath.Join(t.TempDir(), "data")
		if err := os.WriteFile(path, []byte(c.stored), 0o600); err != nil {
			t.Fatal(err)
		}
		content, err := Read(path, limit)
		switch {
		case c.problem == "" && (err != nil || string(content) != c.want):
			t.Errorf("%s: got %q, %v", c.name, content, err)
		case c.problem != "" && (err == nil || !strings.Contains(err.Error(), c.problem)):
			t.Errorf("%s: got %v, want %s", c.name, err, c.problem)
		}
	}
}

func TestAnAbsentFileCanBeToldFromOtherErrors(t *testing.T) {
	_, err := Read(filepath.Join(t.TempDir(), "absent"), 1000)
	if !errors.Is(err, os.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

func TestDecode(t *testing.T) {
	const want = "aö\n"
	for _, c := range []struct {
		name, content, encoding string
		assumed                 bool
	}{
		{name: "UTF-8", content: want},
		{name: "UTF-8, marked", content: "\xef\xbb\xbf" + want},
		{name: "UTF-16LE", content: "a\x00\xf6\x00\n\x00"},
		{name: "UTF-16BE", content: "\x00a\x00\xf6\x00\n"},
		{name: "UTF-16LE, marked", content: "\xff\xfea\x00\xf6\x00\n\x00"},
		{name: "UTF-16BE, marked", content: "\xfe\xff\x00a\x00\xf6\x00\n"},
		{name: "UTF-32LE", content: "\xff\xfe\x00\x00a\x00\x00\x00\xf6\x00\x00\x00\n\x00\x00\x00"},
		{name: "UTF-32BE", content: "\x00\x00\xfe\xff\x00\x00\x00a\x00\x00\x00\xf6\x00\x00\x00\n"},
		{name: "Windows-1252", content: "a\xf6\n", assumed: true},
		{name: "Windows-1252, named", content: "a\xf6\n", encoding: "windows-1252"},
		{name: "Mac Roman, with CR", content: "a\x9a\r", encoding: "macintosh"},
		{name: "DOS", content: "aö\r\n\x1a"},
		{name: "CR doubled", content: "aö\r\r\n"},
	} {
		text, assumed, err := Decode([]byte(c.content), c.encoding)
		if text != want || assumed != c.assumed || err != nil {
			t.Errorf("%s: got %q, %t, %v", c.name, text, assumed, err)
		}
	}
}

func TestDecodeRefusesWhatIsNoText(t *testing.T) {
	for _, c := range []struct{ content, encoding, problem string }{
		{"PK\x03\x04 xlsx", "", "spreadsheet"},
		{"\xd0\xcf\x11\xe0 xls", "", "spreadsheet"},
		{"RDX3\n\x00\x00", "", "not a text file"},
		{"a,b", "klingon", `unknown encoding "klingon"`},
	} {
		_, _, err := Decode([]byte(c.content), c.encoding)
		if err == nil || !strings.Contains(err.Error(), c.problem) {
			t.Errorf("%q: got %v, want %s", c.content, err, c.problem)
		}
	}
}
