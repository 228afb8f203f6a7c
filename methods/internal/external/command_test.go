package external

import (
	"encoding/binary"
	"slices"
	"testing"
)

func encoded(numbers ...float64) []byte {
	content, _ := binary.Append(nil, binary.LittleEndian, numbers)
	return content
}

func FuzzParseReply(f *testing.F) {
	f.Add(encoded(1, 2, 2, 1, 0, 0, 1, 2, 5))
	f.Add(encoded(3, 2, 2, 1, 0, 0, 1, 2, 5, 0.2, 0.1))
	f.Add(encoded(2, 1, 1, 0, 2))
	f.Add(encoded(1, 0, 2e9, 0))
	f.Fuzz(func(t *testing.T, content []byte) {
		numbers := make([]float64, len(content)/8)
		_, _ = binary.Decode(content, binary.LittleEndian, numbers)
		r, err := parseReply(numbers, 2)
		if err != nil {
			return
		}
		if r.selections == nil && (r.beta.Rows != 2 || r.beta.Cols < 1 || len(r.beta.Data) != 2*r.beta.Cols) ||
			slices.ContainsFunc(slices.Concat(r.selections...), func(j int) bool { return j < 0 || j > 1 }) {
			t.Errorf("an unsound reply: %+v", r)
		}
	})
}
