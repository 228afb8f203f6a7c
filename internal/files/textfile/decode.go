package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// The bytes with which kinds of file start.
const (
	zipMagic = "PK\x03\x04" // xlsx and ods too
	xlsMagic = "\xd0\xcf\x11\xe0"

	utf32LittleMark = "\xff\xfe\x00\x00"
	utf32BigMark    = "\x00\x00\xfe\xff"
	utf16LittleMark = "\xff\xfe"
	utf16BigMark    = "\xfe\xff"
)

// Decode returns UTF-8 with \n line endings. Without a named encoding it detects one, and reports whether it had to
// assume Windows-1252.
func Decode(content []byte, encodingName string) (text string, assumed bool, err error) {
	switch {
	case startsWith(content, zipMagic):
		return "", false, errors.New("this is a spreadsheet or a zip archive, not plain text")
	case startsWith(content, xlsMagic):
		return "", false, errors.New("this is an old or a password-protected spreadsheet; save it as CSV or plain .xlsx")
	}
	chosen, err := choose(content, encodingName)
	if err != nil {
		return "", false, err
	}
	decoded, err := chosen.NewDecoder().Bytes(content)
	if err != nil {
		return "", false, err
	}
	if bytes.IndexByte(decoded, 0) >= 0 {
		return "", false, errors.New("this is not a text file; save it as CSV or plain text")
	}
	assumed = encodingName == "" && chosen == charmap.Windows1252
	return tidy(string(decoded)), assumed, nil
}

func choose(content []byte, name string) (encoding.Encoding, error) {
	if name == "" {
		return detect(content), nil
	}
	named, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("unknown encoding %q; use a name such as utf-8, windows-1250 or shift_jis", name)
	}
	return named, nil
}

// detect goes by the byte-order mark, or else by where UTF-16 puts the zero bytes of ASCII text.
func detect(content []byte) encoding.Encoding {
	zeroFirst := len(content) > 1 && content[0] == 0 && content[1] != 0
	zeroSecond := len(content) > 1 && content[0] != 0 && content[1] == 0
	// With UseBOM, a mark overrides the byte order that is named.
	switch {
	case startsWith(content, utf32LittleMark), startsWith(content, utf32BigMark):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case startsWith(content, utf16LittleMark), startsWith(content, utf16BigMark), zeroSecond:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeroFirst:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(content):
		return encoding.Nop
	}
	return charmap.Windows1252
}

// tidy removes the marks around a text, and makes every line end in \n.
func tidy(text string) string {
	const (
		byteOrderMark = "\ufeff"
		dosEndOfFile  = "\x1a"
	)
	text = strings.TrimLeft(text, byteOrderMark)
	text = strings.TrimRight(text, dosEndOfFile)
	if !strings.Contains(text, "\r") {
		return text
	}
	// \r\r\n is what Python's csv module writes to a file opened as text on Windows.
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
}
