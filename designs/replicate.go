package designs

import (
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Linear is a sparse linear model, true or fitted.
type Linear struct {
	Columns      []int     // those with a non-zero coefficient, ascending, from 0
	Coefficients []float64 // one per column; with m responses, m consecutive values per column
	Intercepts   []float64 // one per response
}

// Coefficient returns that of column j for response k, which is 0 for a column outside the model.
func (l Linear) Coefficient(j, k int) float64 {
	place, found := slices.BinarySearch(l.Columns, j)
	if !found {
		return 0
	}
	return l.Coefficients[place*len(l.Intercepts)+k]
}

// Predict returns the linear predictor on some rows, of which it fetches only the columns that it uses.
func (l Linear) Predict(column func(j int) []float64, rows int) matrix.Dense {
	eta := matrix.New(rows, len(l.Intercepts))
	for k, intercept := range l.Intercepts {
		for i, j := range l.Columns {
			kernel.Axpy(l.Coefficients[i*eta.Cols+k], column(j), eta.Col(k))
		}
		kernel.Affine(eta.Col(k), eta.Col(k), -intercept, 1)
	}
	return eta
}

// Replicate is one draw of a model. It belongs to one goroutine.
type Replicate struct {
	Model *Model
	X, Y  matrix.Dense // the training rows

	Linear // the truth, if the response is simulated; only its Columns, if the model has just a support
	// Sigma is the noise's standard deviation. If the noise has a covariance, Model.NoisePrecision describes it and
	// Sigma only multiplies it. Only a Gaussian response has one.
	Sigma float64

	// Stream seeds the replicate's folds, splits and permutations.
	Stream [2]uint64

	Warnings []string // of the script that drew it

	validation, test func() *Rows
	variance         func(columns []int, weights []float64) float64
	matrix           func() matrix.Dense // the covariance
	noiseScale       float64
	censoringRate    float64
	centers, spreads []float64 // of the training columns, if the design rescales them
	leases           [][]float64
}

// Validation returns the validation rows, which are drawn on first use. It panics if the model has none.
func (r *Replicate) Validation() *Rows {
	if r.Model.Validation == 0 {
		panic("there are no validation rows; add validation = ROWS under [data]")
	}
	return r.validation()
}

// Test returns the test rows, which are drawn on first use. It panics if the model has none.
func (r *Replicate) Test() *Rows {
	if r.Model.Test == 0 {
		panic("there are no test rows; add test = ROWS under [data]")
	}
	return r.test()
}

// Variance returns w'Σw for the covariates' covariance Σ and weights on some columns.
// It panics unless the model has a covariance.
func (r *Replicate) Variance(columns []int, weights []float64) float64 {
	if !r.Model.HasCovariance {
		panic("the covariance of these covariates is not known")
	}
	const rounding = 1e-9
	variance := r.variance(columns, weights)
	if !(variance >= -rounding*kernel.Dot(weights, weights)) || math.IsInf(variance, 1) {
		panic(fmt.Sprintf("the design's covariance gives a variance of %g; it must be positive semidefinite", variance))
	}
	return variance
}

// Covariance returns a new copy of that Σ. It panics unless the model has a covariance.
func (r *Replicate) Covariance() matrix.Dense {
	if !r.Model.HasCovariance {
		panic("the covariance of these covariates is not known")
	}
	return r.matrix()
}

// Coefficient returns the true one of column j for response k. It panics unless the response is simulated.
func (r *Replicate) Coefficient(j, k int) float64 {
	if r.Intercepts == nil {
		panic("these data have no true coefficients")
	}
	return r.Linear.Coefficient(j, k)
}

// Release recycles the replicate's memory. It must not be used afterwards.
func (r *Replicate) Release() {
	for _, lease := range r.leases {
		buffers.Put(lease)
	}
	r.leases = nil
}

func (r *Replicate) lease(rows, cols int) matrix.Dense {
	a := buffers.Matrix(rows, cols)
	r.leases = append(r.leases, a.Data)
	return a
}

// Rows is a set of held-out rows.
type Rows struct {
	Y matrix.Dense

	count, width int
	draw         columnFunc
	columns      map[int][]float64
	kept         int // the most columns to keep
}

// Col returns column j, from 0. It is drawn when it is first asked for and, once very many are kept, every time.
func (r *Rows) Col(j int) []float64 {
	column := r.columns[j]
	if column == nil {
		if j < 0 || j >= r.width {
			panic(fmt.Sprintf("there is no column %d; they are numbered from 0 to %d", j, r.width-1))
		}
		column = make([]float64, r.count)
		r.draw(j, column)
		if len(r.columns) < r.kept {
			r.columns[j] = column
		}
	}
	return column
}
