package kernel

import (
	"math"

	"simbench/internal/numeric/buffers"
	"simbench/matrix"
)

const (
	// A tile is the part of a product that one call of the assembly computes.
	tileRows = 16
	tileCols = 8
	// packedValues bounds the block of A that is packed at a time, so that it stays in the second-level cache.
	packedValues = 56 << 10
)

// Product sets dst = A'B. Each entry is one chain of fused multiply-adds down the rows, so A'A is exactly symmetric.
func Product(dst, a, b matrix.Dense) { product(dst, a, b, false) }

// LowerGram sets the entries of dst = A'A on and below the diagonal. Those above it may or may not be written.
func LowerGram(dst, a matrix.Dense) { product(dst, a, a, true) }

// product packs a block of A's columns at a time, and multiplies it by all of B, tile by tile.
func product(dst, a, b matrix.Dense, lowerOnly bool) {
	n := a.Rows
	if b.Rows != n || n == 0 || dst.Rows < a.Cols || len(dst.Data) < dst.Rows*b.Cols {
		panic("kernel: shapes do not match")
	}
	panelsInCache := max(1, packedValues/(n*tileRows))
	width := min(panelsInCache*tileRows, roundUp(a.Cols, tileRows))
	scratch := buffers.Get(n * (width + tileCols))
	defer buffers.Put(scratch)
	packed, lastCols := scratch[:n*width], scratch[n*width:]

	// The columns of B that do not fill a tile are padded with zeros.
	copied := copy(lastCols, b.Data[n*roundDown(b.Cols, tileCols):n*b.Cols])
	clear(lastCols[copied:])

	var edge [tileRows * tileCols]float64 // receives a tile that overhangs dst
	for first := 0; first < a.Cols; first += width {
		end := min(first+width, a.Cols)
		pack(packed, a, first, end)
		needed := b.Cols
		if lowerOnly {
			needed = end
		}
		for j := 0; j < needed; j += tileCols {
			cols := min(tileCols, b.Cols-j)
			source := lastCols
			if cols == tileCols {
				source = b.Data[j*n : (j+tileCols)*n]
			}
			for i := first; i < end; i += tileRows {
				rows := min(tileRows, end-i)
				panel := packed[(i-first)*n:][:tileRows*n]
				switch {
				case lowerOnly && i+tileRows <= j: // wholly above the diagonal
				case rows == tileRows && cols == tileCols:
					tile(dst.Data[j*dst.Rows+i:], dst.Rows, panel, source, n)
				default:
					tile(edge[:], tileRows, panel, source, n)
					for c := range cols {
						copy(dst.Col(j + c)[i:i+rows], edge[c*tileRows:])
					}
				}
			}
		}
	}
}

// roundDown and roundUp return the nearest multiple of step on either side of n >= 0.
func roundDown(n, step int) int { return n / step * step }
func roundUp(n, step int) int   { return roundDown(n+step-1, step) }

// pack lays columns first to end out in panels of tileRows, row by row, padded with zeros.
func pack(packed []float64, a matrix.Dense, first, end int) {
	n := a.Rows
	whole := roundDown(end-first, tileRows)
	if whole < end-first {
		clear(packed[whole*n:][:tileRows*n])
	}
	for c := range end - first {
		panel := packed[roundDown(c, tileRows)*n+c%tileRows:]
		for k, v := range a.Col(first + c) {
			panel[k*tileRows] = v
		}
	}
}

// tile sets the tileRows x tileCols entries at c, whose columns lie stride apart, to panel'b.
func tile(c []float64, stride int, panel, b []float64, depth int) {
	switch active {
	case avx512:
		tileAVX512(&c[0], stride, &panel[0], &b[0], depth)
	case avx2:
		tileAVX2(&c[0], stride, &panel[0], &b[0], depth)
	default:
		for j := range tileCols {
			var sums [tileRows]float64
			for k, v := range b[j*depth : (j+1)*depth] {
				for i, u := range (*[tileRows]float64)(panel[k*tileRows:]) {
					sums[i] = math.FMA(u, v, sums[i])
				}
			}
			copy(c[j*stride:], sums[:])
		}
	}
}
