// The exact search drops columns from a triangular factor (Gatu and Kontoghiorghes 2006). A node of its tree is a list
// of columns, of which the first are fixed. It offers the sets that begin the list, and has a child for each free
// column: the list without that one, and with those before it fixed. No subset has a lower RSS than its list, so a
// node whose RSS beats no record among the sizes that it can reach is skipped with all below it.

package subset

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// node holds the free columns with the fixed ones projected out: their triangular factor R, and beside it z = Q'y.
type node struct {
	columns []int
	rows    [mostExact][mostExact + 1]float64 // z follows the last column of R
	rss     float64                           // of the whole list
}

type brancher struct {
	records []record
	fewest  int     // smaller sizes are not wanted
	margin  float64 // by which a record must fall, so that rounding settles no tie
	fixed   []int
	nodes   [mostExact + 1]node // by depth
}

// searchExactly makes the records from a size on the optimal ones.
func searchExactly(ctx context.Context, x matrix.Dense, y []float64, records []record, fewest int) {
	const rounding = 1e-13
	b := &brancher{records: records, fewest: fewest, margin: rounding * kernel.Dot(y, y)}
	b.nodes[0].factor(x, y)
	b.visit(ctx, 0)
}

// factor makes the root. A ridge at the level of rounding keeps R regular where columns are dependent.
func (n *node) factor(x matrix.Dense, y []float64) {
	const rootOfRidge = 1e-8
	p := x.Cols
	stacked := mat.NewDense(x.Rows+p+1, p+1, nil)
	for i := range x.Rows {
		for j := range p {
			stacked.Set(i, j, x.At(i, j))
		}
		stacked.Set(i, p, y[i])
	}
	for j := range p {
		stacked.Set(x.Rows+j, j, rootOfRidge*math.Sqrt(float64(x.Rows)))
	}
	r := triangularFactor(stacked)
	for i := range p {
		copy(n.rows[i][i:], r.RawRowView(i)[i:])
	}
	n.columns, n.rss = linalg.Every(p), r.At(p, p)*r.At(p, p)
}

// rotate clears the entry below the diagonal in column i, by a Givens rotation of rows i and i + 1.
func (n *node) rotate(i int) {
	end := len(n.columns) + 1
	upper, lower := n.rows[i][i:end], n.rows[i+1][i:end]
	inverse := 1 / math.Sqrt(upper[0]*upper[0]+lower[0]*lower[0])
	kernel.Rotate(upper, lower, upper[0]*inverse, lower[0]*inverse)
}

// become makes the node the child of another that drops its i-th column.
func (n *node) become(parent *node, i int) {
	n.columns = append(n.columns[:0], parent.columns[i+1:]...)
	free := len(n.columns)
	for k := range free + 1 {
		first := max(k-1, 0)
		copy(n.rows[k][first:free+1], parent.rows[i+k][i+1+first:])
	}
	for k := range free {
		n.rotate(k)
	}
	n.rss = parent.rss + n.rows[free][free]*n.rows[free][free]
}

// sort puts first the columns whose removal costs most, so that the largest branches have the highest bounds.
// With u' the j-th row of R⁻¹, removing column j costs (u'z)²/u'u.
func (n *node) sort() {
	free := len(n.columns)
	var costs [mostExact]float64
	for j := range free {
		var rest [mostExact + 1]float64
		rest[j] = 1
		square := 0.0
		for k := j; k < free; k++ {
			u := rest[k] / n.rows[k][k]
			square += u * u
			kernel.Axpy(-u, n.rows[k][k+1:free+1], rest[k+1:])
		}
		costs[j] = rest[free] * rest[free] / square
	}
	for j := 1; j < free; j++ {
		for k := j - 1; k >= 0 && costs[k] < costs[k+1]; k-- {
			costs[k], costs[k+1] = costs[k+1], costs[k]
			n.exchange(k)
		}
	}
}

// exchange makes column k change places with the next.
func (n *node) exchange(k int) {
	n.columns[k], n.columns[k+1] = n.columns[k+1], n.columns[k]
	n.rows[k+1][k] = 0
	for i := range k + 2 {
		n.rows[i][k], n.rows[i][k+1] = n.rows[i][k+1], n.rows[i][k]
	}
	n.rotate(k)
}

// beats reports whether an RSS is below the record of some size in a range.
func (b *brancher) beats(rss float64, from, to int) bool {
	for size := max(from, b.fewest); size <= min(to, len(b.records)-1); size++ {
		if rss < b.records[size].rss-b.margin {
			return true
		}
	}
	return false
}

func (b *brancher) visit(ctx context.Context, depth int) {
	const large = 16 // free columns, from which sorting them pays
	n, fixed := &b.nodes[depth], len(b.fixed)
	free := len(n.columns)
	if free >= large || depth == 0 {
		if ctx.Err() != nil {
			return
		}
		n.sort()
	}
	rss := n.rss
	for i := free; i > 0; i-- {
		if b.beats(rss, fixed+i, fixed+i) {
			b.records[fixed+i] = record{slices.Concat(b.fixed, n.columns[:i]), rss}
		}
		rss += n.rows[i-1][free] * n.rows[i-1][free]
	}
	child := &b.nodes[depth+1]
	for i := free - 2; i >= 0; i-- { // the small branches first, whose good sets prune the large ones
		from, to := fixed+i+1, fixed+free-1
		if !b.beats(n.rss, from, to) {
			continue
		}
		child.become(n, i)
		if b.beats(child.rss, from, to) {
			b.fixed = append(b.fixed[:fixed], n.columns[:i]...)
			b.visit(ctx, depth+1)
		}
	}
}

// triangularFactor overwrites the upper triangle of a tall matrix with R of its QR decomposition, and returns it.
func triangularFactor(a *mat.Dense) *mat.Dense {
	_, cols := a.Dims()
	lapack64.Geqrf(a.RawMatrix(), make([]float64, cols), make([]float64, cols), cols)
	return a
}
