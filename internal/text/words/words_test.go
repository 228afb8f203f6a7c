package words

import "testing"

func TestCountsAndLists(t *testing.T) {
	for got, want := range map[string]string{
		Count(0, "fit"):               "0 fits",
		Count(1, "fit"):               "1 fit",
		Count(1e8, "fit"):             "100000000 fits",
		List(nil):                     "",
		List([]string{"a"}):           "a",
		List([]string{"a", "b"}):      "a and b",
		List([]string{"a", "b", "c"}): "a, b and c",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
