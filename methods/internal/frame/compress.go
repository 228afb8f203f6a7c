package frame

import (
	"context"
	"math"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods/internal/memo"
)

type compressedKey struct{}

// Compressed returns a set of few rows that has the same X'X/n, X'Y/n and Y'Y/n, and so the same least-squares fits,
// penalised or not: the triangular factor of (X, Y). It returns the set itself unless that is Gaussian, large and much
// taller than wide, and far enough from dependent for the factor to be accurate.
func (s Standard) Compressed(ctx context.Context, work *memo.Store) Standard {
	const fewestValues, accurate = 20_000, 1e-5 // the least share of a column that the earlier ones must leave
	p, size := s.X.Cols, s.X.Cols+s.Y.Cols
	if s.Family != Gaussian || s.X.Rows < 2*size || len(s.X.Data) < fewestValues {
		return s
	}
	return memo.Value(ctx, work, compressedKey{}, func() Standard {
		gram := matrix.New(size, size)
		kernel.LowerGram(gram, s.X)
		kernel.Product(linalg.Corner(gram, p, 0), s.Y, s.X)
		kernel.Product(linalg.Corner(gram, p, p), s.Y, s.Y)
		squares := make([]float64, size)
		for j := range squares {
			squares[j] = gram.At(j, j)
		}
		if kernel.Factor(gram, size, size, 0, make([]float64, size)) < size {
			return s
		}
		for j, square := range squares {
			if gram.At(j, j)*gram.At(j, j) < accurate*square {
				return s
			}
			clear(gram.Col(j)[:j])
		}
		rows := linalg.Transpose(gram)
		kernel.Scale(math.Sqrt(float64(size)/float64(s.X.Rows)), rows.Data)
		x := matrix.Dense{Rows: size, Cols: p, Data: rows.Data[:size*p]}
		return Standard{X: x, Y: linalg.Corner(rows, 0, p), Model: s.Model}
	})
}
