package external

import (
	"slices"
	"testing"
)

func FuzzParseReply(f *testing.F) {
	f.Add(appendNumbers(nil, []float64{1, 2, 2, 1, 0, 0, 1, 2, 5}))
	f.Add(appendNumbers(nil, []float64{2, 1, 1, 0, 2}))
	f.Add(appendNumbers(nil, []float64{1, 0, 2e9, 0}))
	f.Fuzz(func(t *testing.T, content []byte) {
		r, err := parseReply(content, 2)
		if err != nil {
			return
		}
		if r.selected == nil && (r.beta.Rows != 2 || r.beta.Cols < 1 || len(r.beta.Data) != 2*r.beta.Cols) ||
			slices.ContainsFunc(r.selected, func(j int) bool { return j < 0 || j > 1 }) {
			t.Errorf("an unsound reply: %+v", r)
		}
	})
}
