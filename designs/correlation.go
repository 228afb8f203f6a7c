package designs

import (
	"math"

	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// Correlation returns that of the first columns in the first replicate: exact if the model has a covariance,
// and otherwise from the training rows.
func (m *Model) Correlation(seed uint64, most int) (matrix.Dense, error) {
	r, err := m.Draw(seed, 1)
	if err != nil {
		return matrix.Dense{}, err
	}
	defer r.Release()
	size := min(most, m.P)
	if !r.Model.HasCovariance {
		z := linalg.Standardized(matrix.Dense{Rows: m.N, Cols: size, Data: r.X.Data})
		return linalg.Cross(z, z, 1/float64(m.N)), nil
	}
	correlation, scales := matrix.New(size, size), make([]float64, size)
	for j := range size {
		scales[j] = 1 / math.Sqrt(r.Variance([]int{j}, []float64{1}))
		correlation.Set(j, j, 1)
		for i := range j {
			// For standardised columns, Var(u + v) = 2 + 2 Cor(u, v).
			value := r.Variance([]int{i, j}, []float64{scales[i], scales[j]})/2 - 1
			correlation.Set(i, j, value)
			correlation.Set(j, i, value)
		}
	}
	return correlation, nil
}
