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
	return memo.Value(ctx, f.Work, distinctKey{}, func() *Frame { return f.without(f.copies(ctx)) })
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

// copies lists the columns that equal an earlier one, or its negative, up to rounding. Copies have the same product
// with any vector, up to its sign. Those with the response are at hand; where they tie too often, as on discrete
// data, a random vector serves.
func (f *Frame) copies(ctx context.Context) []int {
	products := slices.Clone(f.Marginals(ctx, f.Work))
	kernel.Scale(1/f.Spread(), products)
	if copies, finished := copiesBy(f.X, products, 4*f.X.Cols); finished {
		return copies
	}
	probe := make([]float64, f.X.Rows)
	random.Root(0).Named("probe").Normals(probe)
	kernel.MulT(products, f.X, probe)
	kernel.Scale(1/float64(f.X.Rows), products)
	copies, _ := copiesBy(f.X, products, math.MaxInt)
	return copies
}

// copiesBy compares only the columns whose products share a slot of a hash table, and gives up after so many misses.
func copiesBy(x matrix.Dense, products []float64, misses int) (copies []int, finished bool) {
	const resolution = 1e-7
	size := bits.Len(uint(2 * x.Cols))
	slots := make([]int32, 1<<size) // a column plus one
	for j, product := range products {
		slot := int(uint64(math.Abs(product)/resolution+0.5) * 0x9e3779b97f4a7c15 >> (64 - size))
		for slots[slot] != 0 && !alike(x, products, int(slots[slot]-1), j) {
			slot = (slot + 1) % len(slots)
			misses--
		}
		switch {
		case misses < 0:
			return nil, false
		case slots[slot] != 0:
			copies = append(copies, j)
		default:
			slots[slot] = int32(j + 1)
		}
	}
	return copies, true
}

func alike(x matrix.Dense, products []float64, first, second int) bool {
	const rounding = 1e-10
	if math.Abs(math.Abs(products[first])-math.Abs(products[second])) > rounding {
		return false
	}
	equal := func(a, b float64) bool { return math.Abs(a-b) <= rounding }
	opposite := func(a, b float64) bool { return equal(a, -b) }
	return slices.EqualFunc(x.Col(first), x.Col(second), equal) || slices.EqualFunc(x.Col(first), x.Col(second), opposite)
}
