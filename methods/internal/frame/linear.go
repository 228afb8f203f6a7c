package frame

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

// dustShare of the response's spread is the size up to which a standardised coefficient is rounding error.
const dustShare = 1e-11

// Dust is that size. A response far from zero is rounded more coarsely than its spread suggests.
func (f *Frame) Dust() float64 {
	const rounding = 1e-15
	return max(dustShare*f.Spread(), rounding*floats.Norm(f.means, math.Inf(1)))
}

// WithoutDust returns the model with zeros for the coefficients up to a size.
func (l Linear) WithoutDust(dust float64) Linear {
	isDust := func(b float64) bool { return b != 0 && math.Abs(b) <= dust }
	if !slices.ContainsFunc(l.Coefficients, isDust) {
		return l
	}
	l.Coefficients = slices.Clone(l.Coefficients)
	for i, b := range l.Coefficients {
		if isDust(b) {
			l.Coefficients[i] = 0
		}
	}
	return l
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
	if f.Family == Cox {
		l.Intercepts[0] = 0 // the baseline hazard absorbs it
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
