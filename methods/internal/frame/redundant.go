package frame

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
	"simbench/methods/internal/memo"
)

type (
	varyingKey  struct{}
	distinctKey struct{}
)

// Varying returns the frame without its constant columns, so that they count in no formula.
func (f *Frame) Varying(ctx context.Context) *Frame {
	return memo.Value(ctx, f.Work, varyingKey{}, func() *Frame { return f.without(f.constant) })
}

// Distinct returns the frame without the columns that repeat an earlier one in other units.
func (f *Frame) Distinct(ctx context.Context) *Frame {
	return memo.Value(ctx, f.Work, distinctKey{}, func() *Frame { return f.without(copiesIn(f.X)) })
}

// without leaves out some columns, given in ascending order, unless that would leave none.
func (f *Frame) without(columns []int) *Frame {
	if len(columns) == 0 || len(columns) == f.X.Cols {
		return f
	}
	part := f.keep(slices.DeleteFunc(linalg.Every(f.X.Cols), func(j int) bool {
		_, found := slices.BinarySearch(columns, j)
		return found
	}))
	part.Width = part.X.Cols
	return part
}

// copiesIn lists the standardised columns that equal an earlier one, or its negative, up to rounding. Copies have the
// same product with any vector, up to its sign, so only those that share a slot of a hash table are compared.
func copiesIn(x matrix.Dense) (copies []int) {
	const resolution = 1e-5
	probe, products := make([]float64, x.Rows), make([]float64, x.Cols)
	random.Root(0).Named("probe").Normals(probe)
	kernel.MulT(products, x, probe)
	size := bits.Len(uint(2 * x.Cols))
	slots := make([]int32, 1<<size) // a column plus one
	for j, product := range products {
		slot := int(uint64(math.Abs(product)/resolution) * 0x9e3779b97f4a7c15 >> (64 - size))
		for slots[slot] != 0 && !alike(x, products, int(slots[slot]-1), j) {
			slot = (slot + 1) % len(slots)
		}
		if slots[slot] != 0 {
			copies = append(copies, j)
		} else {
			slots[slot] = int32(j + 1)
		}
	}
	return copies
}

func alike(x matrix.Dense, products []float64, first, second int) bool {
	const rounding = 1e-10
	if math.Abs(math.Abs(products[first])-math.Abs(products[second])) > rounding*float64(x.Rows) {
		return false
	}
	sign := math.Copysign(1, products[first]*products[second])
	equal := func(a, b float64) bool { return math.Abs(a-sign*b) <= rounding }
	return slices.EqualFunc(x.Col(first), x.Col(second), equal)
}
