// Autoregressive designs: x_j = rho x_(j-1) + sqrt(1 - rho²) z_j, over all columns or inside two blocks.

package designs

import (
	"math"
	"slices"
	"sync"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/param"
)

func init() {
	Register(Design{
		Name: "ar", Summary: "correlation rho^|i-j|", Revision: 1, New: newAR, columns: allColumns,
		Params: []param.Spec{correlationParam("correlation of neighbours")},
	})
	Register(Design{
		Name: "block-ar", Summary: "two blocks with correlation within^|i-j| inside each and between^|i-j| across",
		Revision: 1, New: newBlockAR, columns: onDemand,
		Params: slices.Concat(blockParams, []param.Spec{
			{Name: "offset", Kind: param.Int, Default: "0", Range: "[0, inf)",
				Help: "independent columns before the first block"},
		}),
	})
}

// autoregress turns an innovation into the column that follows previous.
func autoregress(innovation, previous []float64, rho float64) {
	kernel.Scale(math.Sqrt(1-rho*rho), innovation)
	kernel.Axpy(rho, previous, innovation)
}

// recursive samples columns that depend on those before them. step turns column j of x from an innovation into
// its final value. Only the columns up to the last one asked for are drawn.
func recursive(p int, step func(x matrix.Dense, j int)) func(*innovations) columnFunc {
	return func(z *innovations) columnFunc {
		x, drawn := z.lease(p), 0
		return func(j int, dst []float64) {
			for ; drawn <= j; drawn++ {
				z.own(drawn, x.Col(drawn))
				step(x, drawn)
			}
			copy(dst, x.Col(j))
		}
	}
}

func newAR(s Setup) (Law, error) {
	rho := s.Float("rho")
	return Law{
		Covariance: func(i, j int) float64 { return math.Pow(rho, float64(j-i)) },
		sampler: recursive(s.P, func(x matrix.Dense, j int) {
			if j > 0 {
				autoregress(x.Col(j), x.Col(j-1), rho)
			}
		}),
	}.structured(func(terms []term) float64 { return autoregressiveVariance(terms, rho) }), nil
}

// blockAR uses that the covariance across the two blocks has rank one, ab'. Their innovations then need to be
// correlated along one direction each: u = L1⁻¹a and v = L2⁻¹b, for the blocks' Cholesky factors.
type blockAR struct {
	blocks
	start, middle, end int // the blocks' edges, as columns
	u, v               []float64
	link               float64 // the squared canonical correlation, |u|² |v|²
}

func newBlockAR(s Setup) (Law, error) {
	b, err := readBlocks(s, s.Int("offset"))
	if err != nil {
		return Law{}, err
	}
	if len(b.sizes) != 2 {
		return Law{}, refuse("sizes", "block-ar has two blocks; give two sizes")
	}
	d := blockAR{blocks: b, start: s.Int("offset"), u: make([]float64, b.sizes[0]), v: make([]float64, b.sizes[1])}
	d.middle = d.start + b.sizes[0]
	d.end = d.middle + b.sizes[1]
	for i := range d.u {
		d.u[i] = math.Pow(b.between, float64(len(d.u)-i))
	}
	for i := range d.v {
		d.v[i] = math.Pow(b.between, float64(i))
	}
	d.u, d.v = whitened(d.u, b.within[0]), whitened(d.v, b.within[1])
	d.link = kernel.Dot(d.u, d.u) * kernel.Dot(d.v, d.v)
	if d.link >= 1-leastVariance {
		return Law{}, refuse("between", "the matrix is not positive definite: the blocks' canonical correlation "+
			"would be %.3g; bring between nearer to within or to 0", math.Sqrt(d.link))
	}
	return Law{Covariance: d.covariance, sampler: d.sampler}.structured(d.variance), nil
}

// whitened returns L⁻¹v for the Cholesky factor L of an AR matrix.
func whitened(v []float64, rho float64) []float64 {
	white := slices.Clone(v)
	for i := 1; i < len(v); i++ {
		white[i] = (v[i] - rho*v[i-1]) / math.Sqrt(1-rho*rho)
	}
	return white
}

func (d blockAR) covariance(i, j int) float64 {
	rho := d.between
	switch {
	case i < d.start || j >= d.end:
		return kronecker(i, j)
	case j < d.middle:
		rho = d.within[0]
	case i >= d.middle:
		rho = d.within[1]
	}
	return math.Pow(rho, float64(j-i))
}

func (d blockAR) sampler(z *innovations) columnFunc {
	both := sync.OnceValue(func() matrix.Dense { return d.drawBlocks(z) })
	return func(j int, dst []float64) {
		if j < d.start || j >= d.end {
			z.own(j, dst)
		} else {
			copy(dst, both().Col(j-d.start))
		}
	}
}

// drawBlocks replaces the second block's innovations Z2 by Z2 + (Z1 u + c Z2 v) v', where c keeps them standard.
func (d blockAR) drawBlocks(z *innovations) matrix.Dense {
	x := z.lease(d.end - d.start)
	for k := range x.Cols {
		z.own(d.start+k, x.Col(k))
	}
	second := linalg.Corner(x, 0, d.sizes[0])
	shift := make([]float64, z.rows)
	kernel.MulAdd(shift, second, d.v)
	kernel.Scale((math.Sqrt(1-d.link)-1)/kernel.Dot(d.v, d.v), shift)
	kernel.MulAdd(shift, x, d.u)
	for k, weight := range d.v {
		kernel.Axpy(weight, shift, second.Col(k))
	}
	for k := 1; k < d.sizes[0]; k++ {
		autoregress(x.Col(k), x.Col(k-1), d.within[0])
	}
	for k := 1; k < d.sizes[1]; k++ {
		autoregress(second.Col(k), second.Col(k-1), d.within[1])
	}
	return x
}
