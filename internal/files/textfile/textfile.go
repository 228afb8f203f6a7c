// Package textfile reads text as people save it: compressed or not, in any common encoding, with any line ending.
package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"

	"simbench/internal/system/limits"
)

const gzipMagic = "\x1f\x8b"

// ErrTooLarge is behind the error for a file beyond the limit.
var ErrTooLarge = errors.New("holds more than the limit")

// Read returns a file's bytes, expanded if it is gzipped. It refuses more than the limit before holding it in memory.
func Read(path string, limit limits.Bytes) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	tooLarge := fmt.Errorf("%s %w of %s; raise --max-file-size if that is intended", path, ErrTooLarge, limit)
	info, err := file.Stat()
	if err == nil && limits.Bytes(info.Size()) > limit {
		return nil, tooLarge
	}

	// A pipe has no size to ask for, so read one byte past the limit to see whether there is more.
	most := int64(min(limit, 1<<62))
	content, err := io.ReadAll(io.LimitReader(file, most+1))
	if int64(len(content)) > most {
		return nil, tooLarge
	}
	if err != nil || !startsWith(content, gzipMagic) {
		return content, err
	}

	// A first pass only measures, so that a small file cannot fill the memory.
	size, err := expand(io.Discard, content, most+1)
	if size > most {
		return nil, tooLarge
	}
	if err != nil {
		return nil, fmt.Errorf("%s is a damaged gzip file (%w); fetch or compress it again", path, err)
	}
	var expanded bytes.Buffer
	expanded.Grow(int(size) + bytes.MinRead)
	_, err = expand(&expanded, content, size)
	return expanded.Bytes(), err
}

// expand writes at most the given number of expanded bytes, and returns how many it wrote.
func expand(w io.Writer, compressed []byte, most int64) (int64, error) {
	reader, err := gzip.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return 0, err
	}
	return io.Copy(w, io.LimitReader(reader, most))
}

func startsWith(content []byte, prefix string) bool { return bytes.HasPrefix(content, []byte(prefix)) }
