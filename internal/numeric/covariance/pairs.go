package covariance

import (
	"context"
	"math"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Pair is an entry of S below the diagonal.
type Pair struct {
	I, J  int32
	Value float64
	// Strength is compared with an estimator's level to decide whether the pair is kept.
	Strength float64
}

// LargePairs lists the entries with |S_ij| >= floor. Their strength is |S_ij|.
func LargePairs(ctx context.Context, x matrix.Dense, floor float64) (pairs []Pair, err error) {
	n := float64(x.Rows)
	var hits []int
	err = eachTile(ctx, []matrix.Dense{x}, func(i, j int, entries [][]float64) {
		sums := entries[0]
		hits = kernel.Above(hits, sums, floor*n)
		for _, k := range hits {
			value := sums[k] / n
			pairs = append(pairs, Pair{I: int32(i + k), J: int32(j), Value: value, Strength: math.Abs(value)})
		}
	})
	return pairs, err
}

// AdaptivePairs lists the entries that adaptive thresholding keeps at the given delta (Cai and Liu 2011).
// Their strength is the largest delta with |S_ij| >= delta sqrt(θ_ij log(width)/n), for θ_ij = mean(x_i² x_j²) - S_ij².
func AdaptivePairs(ctx context.Context, x matrix.Dense, width int, delta float64) (pairs []Pair, err error) {
	const margin = 1 - 1e-12 // lists a pair that rounding leaves in doubt; its strength then decides
	squares := buffers.Matrix(x.Rows, x.Cols)
	defer buffers.Put(squares.Data)
	copy(squares.Data, x.Data)
	kernel.Multiply(squares.Data, x.Data)
	n := float64(x.Rows)
	rate := math.Log(float64(width)) / n
	// In sums rather than means, the test is (Σ x_i x_j)² >= factor Σ x_i² x_j².
	factor := n * delta * delta * rate / (1 + delta*delta*rate) * margin
	err = eachTile(ctx, []matrix.Dense{x, squares}, func(i, j int, entries [][]float64) {
		sums := entries[0]
		fourths := entries[1][:len(sums)]
		for k, sum := range sums {
			if sum*sum > factor*fourths[k] {
				value := sum / n
				theta := max(fourths[k]/n-value*value, 0)
				strength := math.Abs(value) / math.Sqrt(theta*rate)
				pairs = append(pairs, Pair{I: int32(i + k), J: int32(j), Value: value, Strength: strength})
			}
		}
	})
	return pairs, err
}

const (
	// tileSide is the number of rows and of columns of X'X that are computed at a time.
	tileSide = 256
	// tileStride is no power of two, so that a tile's columns spread over the cache's sets.
	tileStride = tileSide + 8
)

// eachTile passes X'X in tiles that cover its lower triangle, for each of several matrices of one shape at once.
// visit receives, for each matrix, the part of column j that starts at row i, all of it below the diagonal.
func eachTile(ctx context.Context, xs []matrix.Dense, visit func(i, j int, entries [][]float64)) error {
	p := xs[0].Cols
	entries := make([][]float64, len(xs))
	tiles := make([]matrix.Dense, len(xs))
	for k := range tiles {
		tiles[k] = buffers.Matrix(tileStride, tileSide)
		defer buffers.Put(tiles[k].Data)
	}
	for top := 0; top < p && ctx.Err() == nil; top += tileSide {
		height := min(tileSide, p-top)
		for left := 0; left <= top; left += tileSide {
			for k, x := range xs {
				kernel.Product(tiles[k], panel(x, top), panel(x, left))
			}
			for j := left; j < min(left+tileSide, p); j++ {
				skip := max(0, j+1-top) // the rows down to the diagonal
				for k, tile := range tiles {
					entries[k] = tile.Col(j - left)[skip:height]
				}
				visit(top+skip, j, entries)
			}
		}
	}
	return ctx.Err()
}

// panel returns a view of up to tileSide columns.
func panel(x matrix.Dense, first int) matrix.Dense {
	return matrix.Dense{Rows: x.Rows, Cols: min(tileSide, x.Cols-first), Data: x.Data[first*x.Rows:]}
}
