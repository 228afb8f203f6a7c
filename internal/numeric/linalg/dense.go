package linalg

import (
	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Identity returns the identity matrix.
func Identity(size int) matrix.Dense {
	a := matrix.New(size, size)
	for j := range size {
		a.Set(j, j, 1)
	}
	return a
}

// Transpose returns a copy of a with rows and columns exchanged.
func Transpose(a matrix.Dense) matrix.Dense {
	t := matrix.New(a.Cols, a.Rows)
	const block = 8 // rows at a time, which fill a cache line
	for top := 0; top < a.Rows; top += block {
		rows := min(block, a.Rows-top)
		for j := range a.Cols {
			for i, v := range a.Data[j*a.Rows+top:][:rows] {
				t.Data[(top+i)*t.Rows+j] = v
			}
		}
	}
	return t
}

// Gather returns a copy of the given columns.
func Gather(a matrix.Dense, columns []int) matrix.Dense {
	part := matrix.New(a.Rows, len(columns))
	for k, j := range columns {
		copy(part.Col(k), a.Col(j))
	}
	return part
}

// Cross returns A'B times scale.
func Cross(a, b matrix.Dense, scale float64) matrix.Dense {
	product := matrix.New(a.Cols, b.Cols)
	kernel.Product(product, a, b)
	kernel.Scale(scale, product.Data)
	return product
}

// Times returns AB.
func Times(a, b matrix.Dense) matrix.Dense {
	product := matrix.New(a.Rows, b.Cols)
	for j := range b.Cols {
		kernel.MulAdd(product.Col(j), a, b.Col(j))
	}
	return product
}

// Pick fills dst with the given entries of x, and returns it.
func Pick(dst, x []float64, rows []int) []float64 {
	for k, i := range rows {
		dst[k] = x[i]
	}
	return dst
}

// PickRows fills dst with the given rows of a, and returns it.
func PickRows(dst, a matrix.Dense, rows []int) matrix.Dense {
	for j := range a.Cols {
		Pick(dst.Col(j), a.Col(j), rows)
	}
	return dst
}

// Corner returns a view of a that starts at entry (i, j). Its columns keep a's stride.
func Corner(a matrix.Dense, i, j int) matrix.Dense {
	return matrix.Dense{Rows: a.Rows, Cols: a.Cols - j, Data: a.Data[j*a.Rows+i:]}
}

// Enlarged returns a square matrix with room for size rows and columns, holding the leading block of a and
// arbitrary values elsewhere. If that is a new matrix, it recycles a.
func Enlarged(a matrix.Dense, size int) matrix.Dense {
	if size <= a.Cols {
		return a
	}
	wanted := max(size, a.Cols*7/4, 32) // growing by a factor keeps the copying in proportion to the final size
	// An odd multiple of eight aligns the columns with cache lines and spreads them over the cache's sets.
	side := wanted/16*16 + 24
	larger := buffers.Matrix(side, side)
	for j := range a.Cols {
		copy(larger.Col(j), a.Col(j))
	}
	buffers.Put(a.Data)
	return larger
}
