package textfile

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"io"

	"github.com/ulikunitz/xz"
)

// compression is one of the three that R writes.
type compression struct {
	name string
	open func(io.Reader) (io.Reader, error)
}

// compressionOf goes by a file's first bytes. It returns nil for one that is not compressed.
func compressionOf(content []byte) *compression {
	switch {
	case startsWith(content, "\x1f\x8b"):
		return &compression{"gzip", func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }}
	case startsWith(content, "BZh") && len(content) > 4 && startsWith(content[4:], "1AY&SY"):
		return &compression{"bzip2", func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }}
	case startsWith(content, "\xfd7zXZ\x00"):
		return &compression{"xz", func(r io.Reader) (io.Reader, error) { return xz.NewReader(r) }}
	}
	return nil
}

// expand writes at most the given number of expanded bytes, and returns how many it wrote.
func (c *compression) expand(w io.Writer, compressed []byte, most int64) (int64, error) {
	reader, err := c.open(bytes.NewReader(compressed))
	if err != nil {
		return 0, err
	}
	return io.Copy(w, io.LimitReader(reader, most))
}
