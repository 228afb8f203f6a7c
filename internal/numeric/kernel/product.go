package kernel

import (
	"math"

	"simbench/internal/numeric/buffers"
	"simbench/matrix"
)

const (
	tileRows = 16
	tileCols = 8
	// packedValues bounds the block of A that is packed at a time, so that it stays in the second-level cache.
	packedValues = 56 << 10
)

// Product sets dst = A'B. Each entry is one chain of fused multiply-adds down the rows, so A'A is exactly symmetric.
func Product(dst, a, b matrix.Dense) { product(dst, a, b, false) }

// LowerGram sets the entries of dst = A'A on and below the diagonal. Those above it may or may not be written.
func LowerGram(dst, a matrix.Dense) { product(dst, a, a, true) }

func product(dst, a, b matrix.Dense, lowerOnly bool) {
	n := a.Rows
	if b.Rows != n || n == 0 || dst.Rows < a.Cols || len(dst.Data) < dst.Rows*b.Cols {
		panic("kernel: shapes do not match")
	}
	width := min(max(1, packedValues/(n*tileRows)), (a.Cols+tileRows-1)/tileRows) * tileRows
	scratch := buffers.Get(n * (width + tileCols))
	defer buffers.Put(scratch)
	packed, lastCols := scratch[:n*width], scratch[n*width:]
	clear(lastCols[copy(lastCols, b.Data[n*(b.Cols&^(tileCols-1)):n*b.Cols]):])
	var edge [tileRows * tileCols]float64
	for first := 0; first < a.Cols; first += width {
		end := min(first+width, a.Cols)
		pack(packed, a, first, end)
		for j := 0; j < b.Cols && (j < end || !lowerOnly); j += tileCols {
			cols, source := b.Cols-j, lastCols
			if cols >= tileCols {
				cols, source = tileCols, b.Data[j*n:(j+tileCols)*n]
			}
			for i := first; i < end; i += tileRows {
				panel, rows := packed[(i-first)*n:][:tileRows*n], min(tileRows, end-i)
				switch {
				case lowerOnly && i+tileRows <= j:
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

// pack lays columns first to end out in panels of tileRows, row by row, padded with zeros.
func pack(packed []float64, a matrix.Dense, first, end int) {
	n, whole := a.Rows, (end-first)/tileRows*tileRows
	if whole < end-first {
		clear(packed[whole*n:][:tileRows*n])
	}
	for c := range end - first {
		panel := packed[c/tileRows*tileRows*n+c%tileRows:]
		for k, v := range a.Col(first + c) {
			panel[k*tileRows] = v
		}
	}
}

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
