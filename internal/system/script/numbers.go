package script

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// Requests and replies are little-endian 64-bit floats, one after another.

func appendNumbers(dst []byte, values []float64) []byte {
	dst = slices.Grow(dst, 8*len(values))
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}

func parseNumbers(content []byte) ([]float64, error) {
	if len(content)%8 != 0 {
		return nil, fmt.Errorf("the reply's %d bytes are not 64-bit numbers; see the script protocol", len(content))
	}
	numbers := make([]float64, len(content)/8)
	for i := range numbers {
		numbers[i] = math.Float64frombits(binary.LittleEndian.Uint64(content[8*i:]))
	}
	return numbers, nil
}
