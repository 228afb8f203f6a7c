package buffers

import "testing"

func TestClassesHoldTheirSizesAndWasteAtMostAnEighth(t *testing.T) {
	sizes := []int{1 << 30, 1<<30 + 1}
	for n := range 5000 {
		sizes = append(sizes, n)
	}
	capacities := map[int]int{} // by pool
	for _, n := range sizes {
		index, capacity := class(n)
		if capacity < n || capacity > max(16, n+n/8) {
			t.Fatalf("%d values get room for %d", n, capacity)
		}
		if other, used := capacities[index]; used && other != capacity {
			t.Fatalf("pool %d holds slices of %d and of %d", index, other, capacity)
		}
		capacities[index] = capacity
		if home, _ := class(capacity); home != index {
			t.Fatalf("a slice from pool %d would go back to pool %d", index, home)
		}
	}
}

func TestMemoryIsRecycled(t *testing.T) {
	// A pool may drop what it is given, and under the race detector often does.
	for range 100 {
		first := Get(1000)
		Put(first)
		second := Matrix(10, 99).Data
		if len(second) != 990 {
			t.Fatalf("a matrix of 10 x 99 has %d values", len(second))
		}
		if &first[0] == &second[0] {
			return
		}
	}
	t.Error("no slice came back")
}

func TestForeignSlicesAreNotHandedOut(t *testing.T) {
	Put(nil)
	Put(make([]float64, 2000)) // in the class of 2048, but too short for it
	for _, n := range []int{16, 2048} {
		if len(Get(n)) != n {
			t.Errorf("Get(%d) has another length", n)
		}
	}
}
