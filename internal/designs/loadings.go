package designs

import (
	"math"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
)

// loaded is the law of x_j = Z l_j for some common columns Z, plus an innovation of its own if asked.
// loadings returns l_j without its trailing zeros, and may use the given memory.
func loaded(common int, ownNoise bool, loadings func(at random.Address, j int, dst []float64) []float64) func(random.Address) law {
	return func(at random.Address) law {
		scratch := make([]float64, common)
		variance := func(columns []int, weights []float64) (total float64) {
			sum := make([]float64, common)
			for k, j := range columns {
				kernel.Axpy(weights[k], loadings(at.Numbered(j), j, scratch), sum)
			}
			if ownNoise {
				total = kernel.Dot(weights, weights)
			}
			return total + kernel.Dot(sum, sum)
		}
		return law{variance, func(z *innovations) func(int, []float64) {
			factors := z.common(common)
			return func(j int, dst []float64) {
				if clear(dst); ownNoise {
					z.own(j, dst)
				}
				kernel.MulAdd(dst, factors, loadings(at.Numbered(j), j, scratch))
			}
		}}
	}
}

func normalLoadings(at random.Address, _ int, dst []float64) []float64 {
	at.Normals(dst)
	return dst
}

func buildFactor(in ingredients) (func(random.Address) law, error) {
	return loaded(in.Int("factors"), true, normalLoadings), nil
}

func buildWishart(in ingredients) (func(random.Address) law, error) {
	return loaded(in.p, false, normalLoadings), nil
}

func buildTriangular(in ingredients) (func(random.Address) law, error) {
	return loaded(in.p, false, func(at random.Address, j int, dst []float64) []float64 {
		row, stream := dst[:j+1], at.Stream()
		for k := range row {
			row[k] = 2*stream.Float64() - 1
		}
		kernel.Scale(1/kernel.Norm(row), row)
		return row
	}), nil
}

func buildFromMatrix(in ingredients) (func(random.Address) law, error) {
	if in.matrix.Rows != in.p || in.matrix.Cols != in.p {
		return nil, refuse("design.file", "holds a %d by %d matrix but p = %d; it must be square, of that size", in.matrix.Rows, in.matrix.Cols, in.p)
	}
	lower, err := choleskyOf(in.matrix, "design.file")
	if err != nil {
		return nil, err
	}
	rows := linalg.Transpose(lower)
	return loaded(in.p, false, func(_ random.Address, j int, _ []float64) []float64 { return rows.Col(j)[:j+1] }), nil
}

// choleskyOf returns the lower factor of a matrix that the user gave under a key.
func choleskyOf(a matrix.Dense, key string) (matrix.Dense, error) {
	lower, smallest := matrix.New(a.Rows, a.Rows), math.Inf(1)
	for j := range a.Cols {
		for i := range j {
			if math.Abs(a.At(i, j)-a.At(j, i)) > 1e-8*math.Sqrt(math.Abs(a.At(i, i)*a.At(j, j))) {
				return lower, refuse(key, "the matrix is not symmetric: entry (%d, %d) is %g but (%d, %d) is %g; make them equal",
					i+1, j+1, a.At(i, j), j+1, i+1, a.At(j, i))
			}
		}
		copy(lower.Col(j)[j:], a.Col(j)[j:])
		smallest = min(smallest, math.Abs(a.At(j, j)))
	}
	if done := linalg.Factor(lower, a.Rows, a.Rows, 1e-12*smallest, make([]float64, a.Rows)); done < a.Rows {
		return lower, refuse(key, "the matrix is not positive definite: column %d has no variance left given those before it; raise the diagonal or shrink the correlations", done+1)
	}
	return lower, nil
}
