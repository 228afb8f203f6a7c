package frame

import (
	"slices"

	"simbench/internal/numeric/kernel"
)

// Linear is a sparse linear model.
type Linear struct {
	Columns      []int
	Coefficients []float64 // with m responses, m consecutive values per column
	Intercepts   []float64 // nil means zeros
}

// Support returns the columns that have a non-zero coefficient for some response.
func (l Linear) Support() []int {
	if !slices.Contains(l.Coefficients, 0) {
		return l.Columns
	}
	support := []int{}
	m := len(l.Coefficients) / len(l.Columns)
	for i, j := range l.Columns {
		if slices.ContainsFunc(l.Coefficients[i*m:(i+1)*m], func(b float64) bool { return b != 0 }) {
			support = append(support, j)
		}
	}
	return support
}

// editable returns a copy whose numbers may be overwritten, with an intercept for each of m responses.
func (l Linear) editable(m int) Linear {
	intercepts := make([]float64, m)
	copy(intercepts, l.Intercepts)
	return Linear{l.Columns, slices.Clone(l.Coefficients), intercepts}
}

// ToRaw expresses a model on the scale of the raw data: b_j / scale_j, and the intercept that keeps the predictions.
func (f *Frame) ToRaw(l Linear) Linear {
	m := len(f.means)
	l = l.editable(m)
	kernel.Axpy(1, f.means, l.Intercepts)
	for i := range l.Coefficients {
		j := l.Columns[i/m]
		l.Coefficients[i] /= f.scales[j]
		l.Intercepts[i%m] -= l.Coefficients[i] * f.centers[j]
	}
	return l
}

// FromRaw is the inverse of ToRaw.
func (f *Frame) FromRaw(l Linear) Linear {
	m := len(f.means)
	l = l.editable(m)
	kernel.Axpy(-1, f.means, l.Intercepts)
	for i := range l.Coefficients {
		j := l.Columns[i/m]
		l.Intercepts[i%m] += l.Coefficients[i] * f.centers[j]
		l.Coefficients[i] *= f.scales[j]
	}
	return l
}
