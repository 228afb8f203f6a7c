package designs

import (
	"math"
	"slices"
	"sync"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
)

// blockParts returns the sizes and one correlation per block.
func blockParts(in ingredients, offset int) (sizes []int, within []float64, err error) {
	sizes, within = in.Ints("sizes"), in.Floats("within")
	total := float64(offset)
	for _, size := range sizes {
		total += float64(size)
	}
	switch {
	case total > float64(in.p):
		return nil, nil, refuse("design.sizes", "the blocks need %.0f columns but p = %d; shrink them or raise p", total, in.p)
	case len(within) == 1:
		within = slices.Repeat(within, len(sizes))
	case len(within) != len(sizes):
		return nil, nil, refuse("design.within", "has %d values for %d blocks; give one, or one per block", len(within), len(sizes))
	}
	return sizes, within, nil
}

func buildBlocks(in ingredients) (func(random.Address) law, error) {
	sizes, within, err := blockParts(in, 0)
	if err != nil {
		return nil, err
	}
	return blockLaw(sizes, within, in.Float("between"), "design.within")
}

// blockLaw draws x_j = m_b + sqrt(1 - within_b) (z_j - mean z_b), where the block means m have their exact joint law.
// The whole matrix is positive definite exactly when that of the means is.
func blockLaw(sizes []int, within []float64, between float64, withinKey string) (func(random.Address) law, error) {
	var blockOf []int
	variances := make([]float64, len(sizes))
	for b, size := range sizes {
		blockOf = append(blockOf, slices.Repeat([]int{b}, size)...)
		if variances[b] = within[b] + (1-within[b])/float64(size); variances[b] <= 1e-12 {
			return nil, refuse(withinKey, "the matrix is not positive definite: %d columns need a correlation above -1/%d = %.4g",
				size, size-1, -1/float64(size-1))
		}
	}
	// The Cholesky factor of the means' covariance has one value, below[b], under its b-th diagonal entry.
	diagonal, below, explained := make([]float64, len(sizes)), make([]float64, len(sizes)), 0.0
	for b, variance := range variances {
		if variance-explained <= 1e-12 {
			return nil, refuse("design.between", "the matrix is not positive definite: the mean of block %d would have a negative variance given the blocks before it; bring between nearer to 0, or raise within", b+1)
		}
		diagonal[b] = math.Sqrt(variance - explained)
		below[b] = (between - explained) / diagonal[b]
		explained += below[b] * below[b]
	}
	entry := func(i, j int) float64 {
		if i == j || j >= len(blockOf) {
			return kronecker(i, j)
		} else if blockOf[i] == blockOf[j] {
			return within[blockOf[i]]
		}
		return between
	}
	return fixed(entry, func(z *innovations) func(int, []float64) {
		shifts := sync.OnceValue(func() matrix.Dense {
			shifts, column, earlier, j := matrix.New(z.rows, len(sizes)), make([]float64, z.rows), make([]float64, z.rows), 0
			for b, size := range sizes {
				sum, root := shifts.Col(b), math.Sqrt(float64(size))
				for end := j + size; j < end; j++ {
					z.own(j, column)
					kernel.Axpy(1, column, sum)
				}
				copy(column, sum) // over root, it is standard and independent of every z_j - mean z_b
				kernel.Scale(diagonal[b]/root-math.Sqrt(1-within[b])/float64(size), sum)
				kernel.Axpy(1, earlier, sum)
				kernel.Axpy(below[b]/root, column, earlier)
			}
			return shifts
		})
		return func(j int, dst []float64) {
			if z.own(j, dst); j < len(blockOf) {
				kernel.Scale(math.Sqrt(1-within[blockOf[j]]), dst)
				kernel.Axpy(1, shifts().Col(blockOf[j]), dst)
			}
		}
	})
}

// whitened returns L⁻¹v for the Cholesky factor L of an AR matrix.
func whitened(v []float64, rho float64) []float64 {
	white := slices.Clone(v)
	for i := 1; i < len(v); i++ {
		white[i] = (v[i] - rho*v[i-1]) / math.Sqrt(1-rho*rho)
	}
	return white
}

// buildBlockAR uses that the covariance across the blocks has rank one, uv'. The two blocks' innovations then need
// to be correlated along one direction each, L1⁻¹u and L2⁻¹v.
func buildBlockAR(in ingredients) (func(random.Address) law, error) {
	start, between := in.Int("offset"), in.Float("between")
	sizes, within, err := blockParts(in, start)
	if err != nil {
		return nil, err
	} else if len(sizes) != 2 {
		return nil, refuse("design.sizes", "block-ar has two blocks; give two sizes")
	}
	middle, end := start+sizes[0], start+sizes[0]+sizes[1]
	u, v := make([]float64, sizes[0]), make([]float64, sizes[1])
	for i := range u {
		u[i] = math.Pow(between, float64(len(u)-i))
	}
	for i := range v {
		v[i] = math.Pow(between, float64(i))
	}
	u, v = whitened(u, within[0]), whitened(v, within[1])
	link := kernel.Dot(u, u) * kernel.Dot(v, v)
	if link >= 1-1e-12 {
		return nil, refuse("design.between", "the matrix is not positive definite: the blocks' canonical correlation would be %.3g; bring between nearer to within or to 0", math.Sqrt(link))
	}
	entry := func(i, j int) float64 {
		rho := between
		switch {
		case i < start || j >= end:
			return kronecker(i, j)
		case j < middle:
			rho = within[0]
		case i >= middle:
			rho = within[1]
		}
		return math.Pow(rho, float64(j-i))
	}
	return fixed(entry, func(z *innovations) func(int, []float64) {
		blocks := sync.OnceValue(func() matrix.Dense {
			x, shift := z.lease(end-start), make([]float64, z.rows)
			for k := range x.Cols {
				z.own(start+k, x.Col(k))
			}
			kernel.MulAdd(shift, linalg.Corner(x, 0, sizes[0]), v)
			kernel.Scale((math.Sqrt(1-link)-1)/kernel.Dot(v, v), shift)
			kernel.MulAdd(shift, x, u)
			for k := range x.Cols {
				rho := within[0]
				if k >= sizes[0] {
					rho = within[1]
					kernel.Axpy(v[k-sizes[0]], shift, x.Col(k))
				}
				if k != 0 && k != sizes[0] {
					autoregress(x.Col(k), x.Col(k-1), rho)
				}
			}
			return x
		})
		return func(j int, dst []float64) {
			if j < start || j >= end {
				z.own(j, dst)
			} else {
				copy(dst, blocks().Col(j-start))
			}
		}
	})
}
