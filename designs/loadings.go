// Designs with loadings: x_j = Z l_j for some common columns Z, plus an innovation of its own in the factor model.

package designs

import (
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
	"simbench/param"
)

func init() {
	Register(Design{
		Name: "factor", Summary: "X = FL + E, all standard normal, with random loadings L",
		Revision: 1, columns: factorColumns,
		Params: []param.Spec{
			{Name: "factors", Kind: param.Int, Required: true, Range: "[1, inf)", Help: "number of factors"},
		},
		New: func(s Setup) (Law, error) {
			return loaded{common: s.Int("factors"), ownNoise: true, loadings: normalLoadings}.law(), nil
		},
	})
	Register(Design{
		Name:     "triangular",
		Summary:  "x = Lz for a lower triangular L with uniform entries and unit rows",
		Revision: 1, columns: allColumns,
		New: func(s Setup) (Law, error) { return loaded{common: s.P, loadings: triangularLoadings}.law(), nil },
	})
	Register(Design{
		Name: "wishart", Summary: "X = ZH for a square standard normal H",
		Revision: 1, columns: allColumns,
		New: func(s Setup) (Law, error) { return loaded{common: s.P, loadings: normalLoadings}.law(), nil },
	})
	Register(Design{
		Name: "covariance", Summary: "a covariance matrix from a file",
		Revision: 1, columns: allColumns, reads: matrixFile, New: newFromMatrix,
		Params: slices.Concat([]param.Spec{
			{Name: "file", Kind: param.File, Required: true, Help: "the matrix as a data file, with or without a header"},
		}, readingParams),
	})
}

type loaded struct {
	common   int // columns of Z
	ownNoise bool
	// loadings returns l_j without its trailing zeros, and may use the given memory.
	loadings func(at random.Address, j int, dst []float64) []float64
}

func (l loaded) law() Law {
	return Law{at: func(at random.Address) Law {
		scratch := make([]float64, l.common)
		loadingsOf := func(j int) []float64 { return l.loadings(at.Numbered(j), j, scratch) }
		return Law{
			variance: func(columns []int, weights []float64) (total float64) {
				sum := make([]float64, l.common)
				for k, j := range columns {
					kernel.Axpy(weights[k], loadingsOf(j), sum)
				}
				if l.ownNoise {
					total = kernel.Dot(weights, weights)
				}
				return total + kernel.Dot(sum, sum)
			},
			matrix: func(p int) matrix.Dense {
				all := matrix.New(l.common, p)
				for j := range p {
					copy(all.Col(j), loadingsOf(j))
				}
				covariance := linalg.Cross(all, all, 1)
				if l.ownNoise {
					kernel.Axpy(1, linalg.Identity(p).Data, covariance.Data)
				}
				return covariance
			},
			sampler: func(z *innovations) columnFunc {
				factors := z.common(l.common)
				return func(j int, dst []float64) {
					clear(dst)
					if l.ownNoise {
						z.own(j, dst)
					}
					kernel.MulAdd(dst, factors, loadingsOf(j))
				}
			},
		}
	}}
}

func normalLoadings(at random.Address, _ int, dst []float64) []float64 {
	at.Normals(dst)
	return dst
}

func triangularLoadings(at random.Address, j int, dst []float64) []float64 {
	row, stream := dst[:j+1], at.Stream()
	for k := range row {
		row[k] = 2*stream.Float64() - 1
	}
	kernel.Scale(1/kernel.Norm(row), row)
	return row
}

// newFromMatrix takes the rows of the matrix's Cholesky factor as the loadings.
func newFromMatrix(s Setup) (Law, error) {
	if s.matrix.Rows != s.P || s.matrix.Cols != s.P {
		return Law{}, refuse("file", "holds a %d by %d matrix but p = %d; it must be square, of that size",
			s.matrix.Rows, s.matrix.Cols, s.P)
	}
	lower, err := choleskyOf(s.matrix, "file")
	if err != nil {
		return Law{}, err
	}
	rows := linalg.Transpose(lower)
	loadings := func(_ random.Address, j int, _ []float64) []float64 { return rows.Col(j)[:j+1] }
	return loaded{common: s.P, loadings: loadings}.law(), nil
}

// choleskyOf returns the lower factor of a matrix that the user gave under a key.
func choleskyOf(a matrix.Dense, key string) (matrix.Dense, error) {
	lower := matrix.New(a.Rows, a.Rows)
	smallest := math.Inf(1) // of the diagonal
	for j := range a.Cols {
		for i := range j {
			if math.Abs(a.At(i, j)-a.At(j, i)) > 1e-8*math.Sqrt(math.Abs(a.At(i, i)*a.At(j, j))) {
				return lower, refuse(key,
					"the matrix is not symmetric: entry (%d, %d) is %g but (%d, %d) is %g; make them equal",
					i+1, j+1, a.At(i, j), j+1, i+1, a.At(j, i))
			}
		}
		copy(lower.Col(j)[j:], a.Col(j)[j:])
		smallest = min(smallest, math.Abs(a.At(j, j)))
	}
	done := kernel.Factor(lower, a.Rows, a.Rows, leastVariance*smallest, make([]float64, a.Rows))
	if done < a.Rows {
		return lower, refuse(key, "the matrix is not positive definite: column %d has no variance left given those "+
			"before it; raise the diagonal or shrink the correlations", done+1)
	}
	return lower, nil
}
