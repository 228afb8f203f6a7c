package limits

import "testing"

func TestOnlyALargeHeapWithFewPointersIsCollectedSooner(t *testing.T) {
	const mega = 1 << 20
	for _, c := range []struct {
		live, pointers Bytes
		want           int
	}{{0, 0, 100}, {50 * mega, 0, 100}, {256 * mega, mega, 25}, {4000 * mega, mega, 15}, {900 * mega, 900 * mega, 100}} {
		if got := garbagePercent(c.live, c.pointers); got != c.want {
			t.Errorf("%v live and %v of pointers may grow by %d%%, not %d%%", c.live, c.pointers, got, c.want)
		}
	}
}
