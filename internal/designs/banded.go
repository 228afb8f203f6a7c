package designs

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/random"
	"simbench/matrix"
)

// autoregress turns an innovation into the column that follows previous.
func autoregress(innovation, previous []float64, rho float64) {
	kernel.Scale(math.Sqrt(1-rho*rho), innovation)
	kernel.Axpy(rho, previous, innovation)
}

// recursive samples columns that depend on those before them. step turns column j of x from an innovation into
// its final value. Only the columns up to the last one asked for are drawn.
func recursive(p int, step func(x matrix.Dense, j int)) func(*innovations) func(int, []float64) {
	return func(z *innovations) func(int, []float64) {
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

func buildAR(in ingredients) (func(random.Address) law, error) {
	rho := in.Float("rho")
	return fixed(func(i, j int) float64 { return math.Pow(rho, float64(j-i)) }, recursive(in.p, func(x matrix.Dense, j int) {
		if j > 0 {
			autoregress(x.Col(j), x.Col(j-1), rho)
		}
	}))
}

// bandFactor returns U, with U'U the banded Toeplitz matrix of first_row: U[i, i+k] is entry k of column i.
func bandFactor(in ingredients) (matrix.Dense, error) {
	row := in.Floats("first_row")
	row = row[:min(len(row), in.p)]
	u := matrix.New(len(row), in.p)
	for i := range in.p {
		copy(u.Col(i), row)
	}
	if _, ok := lapack64.Pbtrf(blas64.SymmetricBand{Uplo: blas.Upper, N: in.p, K: len(row) - 1, Stride: len(row), Data: u.Data}); !ok {
		return u, refuse("design.first_row", "the matrix is not positive definite at p = %d; raise the first entry, or let the others decay further", in.p)
	}
	return u, nil
}

func buildToeplitz(in ingredients) (func(random.Address) law, error) {
	u, err := bandFactor(in)
	if err != nil {
		return nil, err
	}
	row, band := in.Floats("first_row"), u.Rows
	entry := func(i, j int) float64 {
		if j-i < band {
			return row[j-i]
		}
		return 0
	}
	return fixed(entry, func(z *innovations) func(int, []float64) {
		recent, holds := z.lease(band), make([]int, band) // a ring of innovations, each known by its column plus one
		return func(j int, dst []float64) {
			clear(dst)
			for i := max(0, j-band+1); i <= j; i++ {
				if holds[i%band] != i+1 {
					holds[i%band] = i + 1
					z.own(i, recent.Col(i%band))
				}
				kernel.Axpy(u.At(j-i, i), recent.Col(i%band), dst)
			}
		}
	})
}

// buildBandedPrecision solves Ux = z with the columns in reverse order, which leaves a Toeplitz matrix as it is
// and makes each column depend on earlier ones.
func buildBandedPrecision(in ingredients) (func(random.Address) law, error) {
	u, err := bandFactor(in)
	if err != nil {
		return nil, err
	}
	last := in.p - 1
	sampler := recursive(in.p, func(x matrix.Dense, j int) {
		row := u.Col(last - j)
		for k := 1; k < len(row) && k <= j; k++ {
			kernel.Axpy(-row[k], x.Col(j-k), x.Col(j))
		}
		kernel.Scale(1/row[0], x.Col(j))
	})
	variance := func(columns []int, weights []float64) float64 { // ||U⁻ᵀw||²
		w := make([]float64, in.p+u.Rows)
		for k, j := range columns {
			w[last-j] += weights[k]
		}
		for i := range in.p {
			w[i] /= u.At(0, i)
			kernel.Axpy(-w[i], u.Col(i)[1:], w[i+1:])
		}
		return kernel.Dot(w[:in.p], w)
	}
	return func(random.Address) law { return law{variance, sampler} }, nil
}
