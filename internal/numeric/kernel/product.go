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
	// A product goes by blocks of so many rows, and of as many columns of A as stay in the second-level cache.
	deepest      = 384
	packedValues = 56 << 10
)

// Product sets dst = A'B. Each entry is one chain of fused multiply-adds down the rows, so A'A is exactly symmetric.
func Product(dst, a, b matrix.Dense) { product{dst: dst, a: a, b: b, count: b.Cols}.run() }

// ProductWith is Product for the given columns of B.
func ProductWith(dst, a, b matrix.Dense, cols []int) {
	if len(cols) > 0 {
		checkColumn(&b, lastOf(cols), b.Rows)
		product{dst: dst, a: a, b: b, cols: cols, count: len(cols)}.run()
	}
}

// LowerGram sets the entries of dst = A'A on and below the diagonal. Those above it may or may not be written.
func LowerGram(dst, a matrix.Dense) {
	product{dst: dst, a: a, b: a, count: a.Cols, lowerOnly: true}.run()
}

type product struct {
	dst, a, b matrix.Dense
	cols      []int // of b; nil means all
	count     int   // of those
	lowerOnly bool
}

// block is the part of A that is packed.
type block struct {
	top, depth int // its rows
	first, end int // its columns
	packed     []float64
}

// run packs a block of A at a time, and multiplies it by the same rows of B, tile by tile.
func (p product) run() {
	n := p.a.Rows
	fitsDst := p.count == 0 || p.dst.Rows >= p.a.Cols && len(p.dst.Data) >= p.dst.Rows*(p.count-1)+p.a.Cols
	if p.b.Rows != n || n == 0 || !fitsDst || len(p.b.Data) < n*p.b.Cols {
		panic("kernel: shapes do not match")
	}
	layers := (n + deepest - 1) / deepest
	depth := (n + layers - 1) / layers
	width := min(roundDown(packedValues/depth, tileRows), roundUp(p.a.Cols, tileRows))
	packed := buffers.Get(depth * width)
	defer buffers.Put(packed)
	for top := 0; top < n; top += depth {
		for first := 0; first < p.a.Cols; first += width {
			b := block{top, min(depth, n-top), first, min(first+width, p.a.Cols), packed}
			b.pack(p.a)
			p.multiply(b)
		}
	}
}

func (p product) multiply(b block) {
	var edge [tileRows * tileCols]float64 // stands in for a tile that overhangs dst
	needed := p.count
	if p.lowerOnly {
		needed = b.end
	}
	for j := 0; j < needed; j += tileCols {
		cols, numbers := min(tileCols, p.count-j), p.numbersFrom(j)
		for i := b.first; i < b.end; i += tileRows {
			rows := min(tileRows, b.end-i)
			panel := b.packed[(i-b.first)*b.depth:][:tileRows*b.depth]
			corner := p.dst.Data[j*p.dst.Rows+i:]
			switch {
			case p.lowerOnly && i+tileRows <= j: // wholly above the diagonal
			case rows == tileRows && cols == tileCols:
				tile(corner, p.dst.Rows, panel, p.b, &numbers, b.top)
			default:
				for c := 0; c < cols && b.top > 0; c++ {
					copy(edge[c*tileRows:], corner[c*p.dst.Rows:][:rows])
				}
				tile(edge[:], tileRows, panel, p.b, &numbers, b.top)
				for c := range cols {
					copy(corner[c*p.dst.Rows:][:rows], edge[c*tileRows:])
				}
			}
		}
	}
}

// numbersFrom returns the columns of B behind a tile. One that overhangs repeats the last.
func (p product) numbersFrom(j int) (numbers [tileCols]int) {
	for c := range numbers {
		numbers[c] = min(j+c, p.count-1)
		if p.cols != nil {
			numbers[c] = p.cols[numbers[c]]
		}
	}
	return numbers
}

// roundDown and roundUp return the nearest multiple of step on either side of n >= 0.
func roundDown(n, step int) int { return n / step * step }
func roundUp(n, step int) int   { return roundDown(n+step-1, step) }

// pack lays the block out in panels of tileRows columns, row by row. The last panel repeats its last column.
func (b block) pack(a matrix.Dense) {
	column := func(j int) []float64 { return a.Data[min(j, b.end-1)*a.Rows+b.top:][:b.depth] }
	for c := 0; c < roundUp(b.end-b.first, tileRows); c += 4 {
		panel := b.packed[roundDown(c, tileRows)*b.depth+c%tileRows:]
		j := b.first + c
		u, v, w, x := column(j), column(j+1), column(j+2), column(j+3)
		for k := range u {
			*(*[4]float64)(panel[k*tileRows:]) = [4]float64{u[k], v[k], w[k], x[k]}
		}
	}
}

// tile multiplies a panel by some columns of B from the row top, into the tileRows x tileCols entries at c, whose
// columns lie stride apart. Unless top is 0, it goes on from the sums that are there.
func tile(c []float64, stride int, panel []float64, b matrix.Dense, cols *[tileCols]int, top int) {
	depth := len(panel) / tileRows
	switch active {
	case avx512:
		tileAVX512(&c[0], stride, &panel[0], &b.Data[top], b.Rows, &cols[0], depth, top)
		return
	case avx2:
		tileAVX2(&c[0], stride, &panel[0], &b.Data[top], b.Rows, &cols[0], depth, top)
		return
	}
	for j := 0; j < tileCols && top == 0; j++ {
		clear(c[j*stride:][:tileRows])
	}
	if active == neon {
		for j := 0; j < tileCols; j += 4 {
			for i := 0; i < tileRows; i += 8 {
				tileNEON(&c[j*stride+i], stride, &panel[i], &b.Data[top], b.Rows, &cols[j], depth)
			}
		}
		return
	}
	for j, column := range cols {
		sums := (*[tileRows]float64)(c[j*stride:])
		for k, v := range b.Col(column)[top:][:depth] {
			for i, u := range (*[tileRows]float64)(panel[k*tileRows:]) {
				sums[i] = math.FMA(u, v, sums[i])
			}
		}
	}
}
