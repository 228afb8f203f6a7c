package limits

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Bytes is a size. It is also a flag's value, written like 512M or 4GB.
type Bytes float64

// prefixes are the units above a byte, each 1024 times the one before.
const prefixes = "KMGTPE"

// sizePattern captures the number and the prefix of a size in upper case. 4G, 4GB and 4GiB are the same.
var sizePattern = regexp.MustCompile(`^([0-9.]+(?:E\+?[0-9]+)?) *([KMGTPE]?)I?B?$`)

func (b Bytes) String() string {
	value := float64(b)
	unit := "B"
	for _, prefix := range prefixes {
		if value >= 999.5 { // not 1024, so that three digits are enough
			value /= 1024
			unit = string(prefix) + "B"
		}
	}
	return fmt.Sprintf("%.3g %s", value, unit)
}

// Set parses a size.
func (b *Bytes) Set(text string) error {
	size, ok := parseSize(text)
	if !ok {
		return fmt.Errorf("%q is not a size; write it like 512MB or 4GB", text)
	}
	*b = size
	return nil
}

func parseSize(text string) (size Bytes, ok bool) {
	parts := sizePattern.FindStringSubmatch(strings.ToUpper(text))
	if parts == nil {
		return 0, false
	}
	number, prefix := parts[1], parts[2]
	value, err := strconv.ParseFloat(number, 64)
	if err != nil || value <= 0 {
		return 0, false
	}
	if prefix != "" {
		power := 1 + strings.Index(prefixes, prefix)
		value *= math.Pow(1024, float64(power))
	}
	return Bytes(value), true
}

// Type names the flag's value in the help.
func (*Bytes) Type() string { return "size" }
