package linalg

import (
	"cmp"
	"math"
	"slices"
)

// Every returns the numbers of all p columns.
func Every(p int) []int {
	columns := make([]int, p)
	for j := range columns {
		columns[j] = j
	}
	return columns
}

// Strongest returns the k columns with the largest |c|, largest first. The first of equals wins.
func Strongest(c []float64, k int) []int {
	k = min(k, len(c))
	byStrength := func(i, j int) int { return cmp.Or(cmp.Compare(math.Abs(c[j]), math.Abs(c[i])), i-j) }
	// Keep up to 2k contenders, and cut them back to k whenever the list is full.
	contenders := make([]int, 0, 2*k+1)
	floor := -1.0
	for j, v := range c {
		if !(math.Abs(v) > floor) {
			continue
		}
		contenders = append(contenders, j)
		if len(contenders) > 2*k && k > 0 {
			slices.SortFunc(contenders, byStrength)
			contenders = contenders[:k]
			floor = math.Abs(c[contenders[k-1]])
		}
	}
	slices.SortFunc(contenders, byStrength)
	return contenders[:min(k, len(contenders))]
}
