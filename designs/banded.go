// Banded designs: with U'U a banded Toeplitz matrix, x = U'z has it as its covariance and x = U⁻¹z as its precision.

package designs

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/param"
)

var bandParams = []param.Spec{
	{Name: "first_row", Kind: param.Floats, Required: true,
		Help: "the diagonal entry and those after it; the rest are 0"},
}

func init() {
	Register(Design{
		Name: "toeplitz", Summary: "a banded Toeplitz covariance", Revision: 1,
		Params: bandParams, New: newToeplitz, columns: bandOfColumns,
	})
	Register(Design{
		Name: "banded-precision", Summary: "the inverse of a banded Toeplitz matrix", Revision: 1,
		Params: bandParams, New: newBandedPrecision, columns: allColumns,
	})
}

// bandFactor returns U by its bands: U[i, i+k] is entry k of column i.
func bandFactor(firstRow []float64, p int) (matrix.Dense, error) {
	row := firstRow[:min(len(firstRow), p)]
	u := matrix.New(len(row), p)
	for i := range p {
		copy(u.Col(i), row)
	}
	banded := blas64.SymmetricBand{Uplo: blas.Upper, N: p, K: len(row) - 1, Stride: len(row), Data: u.Data}
	_, definite := lapack64.Pbtrf(banded)
	if !definite {
		return u, refuse("first_row", "the matrix is not positive definite at p = %d; "+
			"raise the first entry, or let the others decay further", p)
	}
	return u, nil
}

func newToeplitz(s Setup) (Law, error) {
	row := s.Floats("first_row")
	u, err := bandFactor(row, s.P)
	band := u.Rows
	return Law{
		Covariance: func(i, j int) float64 {
			if j-i < band {
				return row[j-i]
			}
			return 0
		},
		sampler: func(z *innovations) columnFunc {
			// A ring of the innovations used last, each known by its column plus one.
			ring, holds := z.lease(band), make([]int, band)
			return func(j int, dst []float64) {
				clear(dst)
				for i := max(0, j-band+1); i <= j; i++ {
					if holds[i%band] != i+1 {
						holds[i%band] = i + 1
						z.own(i, ring.Col(i%band))
					}
					kernel.Axpy(u.At(j-i, i), ring.Col(i%band), dst)
				}
			}
		},
	}.structured(func(terms []term) float64 { return bandedVariance(terms, row) }), err
}

// newBandedPrecision solves Ux = z with the columns in reverse order, which leaves a Toeplitz matrix as it is
// and makes each column depend on earlier ones.
func newBandedPrecision(s Setup) (Law, error) {
	u, err := bandFactor(s.Floats("first_row"), s.P)
	last := s.P - 1
	// root returns U⁻ᵀw, whose squared length is the variance of x'w.
	root := func(columns []int, weights []float64) []float64 {
		w := make([]float64, s.P+u.Rows)
		for k, j := range columns {
			w[last-j] += weights[k]
		}
		for i := range s.P {
			w[i] /= u.At(0, i)
			kernel.Axpy(-w[i], u.Col(i)[1:], w[i+1:])
		}
		return w[:s.P]
	}
	return Law{
		variance: func(columns []int, weights []float64) float64 {
			w := root(columns, weights)
			return kernel.Dot(w, w)
		},
		matrix: func(p int) matrix.Dense {
			roots := matrix.New(p, p)
			for j := range p {
				copy(roots.Col(j), root([]int{j}, []float64{1}))
			}
			return linalg.Cross(roots, roots, 1)
		},
		sampler: recursive(s.P, func(x matrix.Dense, j int) {
			row := u.Col(last - j)
			for k := 1; k < len(row) && k <= j; k++ {
				kernel.Axpy(-row[k], x.Col(j-k), x.Col(j))
			}
			kernel.Scale(1/row[0], x.Col(j))
		}),
	}, err
}
