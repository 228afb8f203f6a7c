// Package textfile reads text as people save it: compressed or not, in any common encoding, with any line ending.
package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"simbench/internal/system/limits"
)

// Read returns a file's bytes, expanded if it is gzipped. It refuses more than the limit before holding it in memory.
func Read(path string, limit limits.Bytes) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	tooLarge := fmt.Errorf("%s holds more than the limit of %s; raise --max-file-size if that is intended", path, limit)
	if info, err := file.Stat(); err == nil && limits.Bytes(info.Size()) > limit {
		return nil, tooLarge
	}
	most := int64(min(limit, 1<<62))
	content, err := io.ReadAll(io.LimitReader(file, most+1))
	size := int64(len(content))
	if err == nil && size <= most && bytes.HasPrefix(content, []byte{0x1f, 0x8b}) {
		var expanded bytes.Buffer
		if size, err = expand(io.Discard, content, most+1); err == nil && size <= most {
			expanded.Grow(int(size) + bytes.MinRead)
			_, err = expand(&expanded, content, size)
		}
		if content = expanded.Bytes(); err != nil {
			err = fmt.Errorf("%s is a damaged gzip file (%w); fetch or compress it again", path, err)
		}
	}
	if size > most {
		return nil, tooLarge
	}
	return content, err
}

func expand(w io.Writer, compressed []byte, most int64) (int64, error) {
	reader, err := gzip.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return 0, err
	}
	return io.Copy(w, io.LimitReader(reader, most))
}

// detect goes by the byte-order mark, or else by where UTF-16 puts the zero bytes of ASCII text.
func detect(content []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(content, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || starts("\xfe\xff") || len(content) > 1 && content[0] != 0 && content[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(content) > 1 && content[0] == 0 && content[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(content):
		return encoding.Nop
	}
	return charmap.Windows1252
}

// Decode returns UTF-8 with \n line endings. Without a named encoding it detects one, and reports whether it had to
// assume Windows-1252.
func Decode(content []byte, encodingName string) (text string, assumed bool, err error) {
	if bytes.HasPrefix(content, []byte("PK\x03\x04")) || bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")) {
		return "", false, errors.New("this is a spreadsheet or a zip archive; save it as CSV or plain text")
	}
	chosen := detect(content)
	if encodingName != "" {
		if chosen, err = htmlindex.Get(encodingName); err != nil {
			return "", false, fmt.Errorf("unknown encoding %q; use a name such as utf-8, windows-1250 or shift_jis", encodingName)
		}
	}
	if content, err = chosen.NewDecoder().Bytes(content); err != nil {
		return "", false, err
	}
	if bytes.IndexByte(content, 0) >= 0 {
		return "", false, errors.New("this is not a text file; save it as CSV or plain text")
	}
	text = strings.TrimRight(strings.TrimLeft(string(content), "\ufeff"), "\x1a")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, encodingName == "" && chosen == charmap.Windows1252, nil
}
