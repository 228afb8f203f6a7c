// Exchangeable blocks: x_j = m_b + sqrt(1 - within_b) (z_j - mean z_b) for column j of block b, where the block
// means m have their exact joint law. The whole matrix is positive definite exactly when that of the means is.

package designs

import (
	"math"
	"slices"
	"sync"

	"simbench/internal/numeric/kernel"
	"simbench/internal/text/words"
	"simbench/matrix"
	"simbench/param"
)

var blockParams = []param.Spec{
	{Name: "sizes", Kind: param.Ints, Required: true, Range: "[1, inf)",
		Help: "columns in each block; later columns are independent"},
	{Name: "within", Kind: param.Floats, Required: true, Range: "(-1, 1)",
		Help: "correlation inside a block: one value, or one per block"},
	{Name: "between", Kind: param.Float, Default: "0", Range: "(-1, 1)", Help: "correlation between blocks"},
}

func init() {
	Register(Design{
		Name: "block-exchangeable", Summary: "one correlation inside each block, another between blocks", Revision: 1,
		Params: blockParams, columns: onDemand,
		New: func(s Setup) (Law, error) {
			b, err := readBlocks(s, 0)
			if err != nil {
				return Law{}, err
			}
			return b.law("within")
		},
	})
}

// leastVariance is the conditional variance below which a matrix counts as not positive definite.
const leastVariance = 1e-12

type blocks struct {
	sizes   []int
	within  []float64 // one per block
	between float64
}

// readBlocks checks the keys of blocks that start after so many columns.
func readBlocks(s Setup, offset int) (blocks, error) {
	b := blocks{s.Ints("sizes"), s.Floats("within"), s.Float("between")}
	total := float64(offset)
	for _, size := range b.sizes {
		total += float64(size)
	}
	switch {
	case total > float64(s.P):
		return b, refuse("sizes", "the blocks need %.0f columns but p = %d; shrink them or raise p", total, s.P)
	case len(b.within) == 1:
		b.within = slices.Repeat(b.within, len(b.sizes))
	case len(b.within) != len(b.sizes):
		return b, refuse("within", "has %s for %s; give one, or one per block",
			words.Count(len(b.within), "value"), words.Count(len(b.sizes), "block"))
	}
	return b, nil
}

// meansFactor is the Cholesky factor of the block means' covariance. Each of its columns has one value all the way
// below the diagonal.
type meansFactor struct{ diagonal, below []float64 }

func (b blocks) factorMeans(withinKey string) (f meansFactor, err error) {
	variances := make([]float64, len(b.sizes))
	for k, size := range b.sizes {
		variances[k] = b.within[k] + (1-b.within[k])/float64(size)
		if variances[k] <= leastVariance {
			return f, refuse(withinKey,
				"the matrix is not positive definite: %d columns need a correlation above -1/%d = %.4g",
				size, size-1, -1/float64(size-1))
		}
	}
	explained := 0.0
	for k, variance := range variances {
		if variance-explained <= leastVariance {
			return f, refuse("between", "the matrix is not positive definite: the mean of block %d would have a "+
				"negative variance given the blocks before it; bring between nearer to 0, or raise within", k+1)
		}
		diagonal := math.Sqrt(variance - explained)
		below := (b.between - explained) / diagonal
		f.diagonal, f.below = append(f.diagonal, diagonal), append(f.below, below)
		explained += below * below
	}
	return f, nil
}

// shifts returns m_b - sqrt(1 - within_b) mean z_b for each block.
func (b blocks) shifts(z *innovations, f meansFactor) matrix.Dense {
	shifts := matrix.New(z.rows, len(b.sizes))
	column := make([]float64, z.rows)
	fromEarlier := make([]float64, z.rows) // what the blocks so far contribute to every later mean
	first := 0
	for k, size := range b.sizes {
		sum, root := shifts.Col(k), math.Sqrt(float64(size))
		for j := first; j < first+size; j++ {
			z.own(j, column)
			kernel.Axpy(1, column, sum)
		}
		first += size
		copy(column, sum) // over root, it is standard and independent of every z_j - mean z_b
		kernel.Scale(f.diagonal[k]/root-math.Sqrt(1-b.within[k])/float64(size), sum)
		kernel.Axpy(1, fromEarlier, sum)
		kernel.Axpy(f.below[k]/root, column, fromEarlier)
	}
	return shifts
}

// law blames the given key for a correlation that is too negative.
func (b blocks) law(withinKey string) (Law, error) {
	factor, err := b.factorMeans(withinKey)
	if err != nil {
		return Law{}, err
	}
	var blockOf []int
	for k, size := range b.sizes {
		blockOf = append(blockOf, slices.Repeat([]int{k}, size)...)
	}
	return Law{
		Covariance: func(i, j int) float64 {
			switch {
			case i == j || j >= len(blockOf):
				return kronecker(i, j)
			case blockOf[i] == blockOf[j]:
				return b.within[blockOf[i]]
			}
			return b.between
		},
		sampler: func(z *innovations) columnFunc {
			shifts := sync.OnceValue(func() matrix.Dense { return b.shifts(z, factor) })
			return func(j int, dst []float64) {
				z.own(j, dst)
				if j < len(blockOf) {
					kernel.Scale(math.Sqrt(1-b.within[blockOf[j]]), dst)
					kernel.Axpy(1, shifts().Col(blockOf[j]), dst)
				}
			}
		},
	}.structured(func(terms []term) float64 { return b.variance(terms, blockOf) }), nil
}
