package linalg

import (
	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Transpose returns a copy of a with rows and columns exchanged.
func Transpose(a matrix.Dense) matrix.Dense {
	t := matrix.New(a.Cols, a.Rows)
	for j := range a.Cols {
		for i, v := range a.Col(j) {
			t.Set(j, i, v)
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
