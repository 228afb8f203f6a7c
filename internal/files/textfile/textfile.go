// Package textfile reads text as people save it: compressed or not, in any common encoding, with any line ending.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"simbench/internal/system/limits"
)

// ErrTooLarge is behind the error for a file beyond the limit.
var ErrTooLarge = errors.New("holds more than the limit")

// Read returns a file's bytes, expanded if it is compressed. It refuses more than the limit before holding it.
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
	c := compressionOf(content)
	if err != nil || c == nil {
		return content, err
	}

	// A first pass only measures, so that a small file cannot fill the memory.
	size, err := c.expand(io.Discard, content, most+1)
	if size > most {
		return nil, tooLarge
	}
	if err != nil {
		return nil, fmt.Errorf("%s is a damaged %s file (%w); fetch or compress it again", path, c.name, err)
	}
	var expanded bytes.Buffer
	expanded.Grow(int(size) + bytes.MinRead)
	_, err = c.expand(&expanded, content, size)
	return expanded.Bytes(), err
}

func startsWith(content []byte, prefix string) bool { return bytes.HasPrefix(content, []byte(prefix)) }
