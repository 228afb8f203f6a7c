package covariance

import (
	"slices"

	"simbench/matrix"
)

// Blocks is a symmetric matrix that is block diagonal up to the order of its columns.
type Blocks struct {
	Diagonal float64 // of every column outside the blocks
	Blocks   []Block
}

// Block is one connected component.
type Block struct {
	Columns []int
	Entries matrix.Dense
}

// Thresholded returns the estimate with a unit diagonal and the pairs of at least the given strength.
func Thresholded(p int, pairs []Pair, strength float64) Blocks {
	estimate := Blocks{Diagonal: 1}
	blockOf, placeOf := make([]int, p), make([]int, p)
	for b, columns := range components(p, pairs, strength) {
		entries := matrix.New(len(columns), len(columns))
		for place, j := range columns {
			blockOf[j] = b
			placeOf[j] = place
			entries.Set(place, place, 1)
		}
		estimate.Blocks = append(estimate.Blocks, Block{columns, entries})
	}
	for _, pair := range pairs {
		if pair.Strength >= strength {
			entries := estimate.Blocks[blockOf[pair.I]].Entries
			entries.Set(placeOf[pair.I], placeOf[pair.J], pair.Value)
			entries.Set(placeOf[pair.J], placeOf[pair.I], pair.Value)
		}
	}
	return estimate
}

// components groups the columns that pairs of at least the given strength connect. Lone columns are left out.
func components(p int, pairs []Pair, strength float64) [][]int {
	sets := newForest(p)
	for _, pair := range pairs {
		if pair.Strength >= strength {
			sets.join(pair.I, pair.J)
		}
	}
	groups := make([][]int, p) // by root
	for j := range p {
		root := int(sets.root(int32(j)))
		if root == j {
			continue
		}
		if groups[root] == nil {
			groups[root] = []int{root}
		}
		groups[root] = append(groups[root], j)
	}
	return slices.DeleteFunc(groups, func(group []int) bool { return group == nil })
}

// forest is a union-find structure: each column's parent, on the way to the smallest column of its set.
type forest []int32

func newForest(p int) forest {
	parents := make(forest, p)
	for j := range parents {
		parents[j] = int32(j)
	}
	return parents
}

func (f forest) root(j int32) int32 {
	for f[j] != j {
		f[j] = f[f[j]] // halves the path
		j = f[j]
	}
	return j
}

func (f forest) join(i, j int32) {
	a, b := f.root(i), f.root(j)
	f[max(a, b)] = min(a, b)
}
