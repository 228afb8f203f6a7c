package frame

import (
	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// lossScratch is the memory that losses are computed in.
type lossScratch struct {
	held  matrix.Dense // the standardised validation columns that some candidate has used
	slots []int        // by column, its place in held plus one

	places       []int
	eta, weights []float64
}

// ValidationLoss sets dst to each validation row's loss, summed over the responses.
func (f *Frame) ValidationLoss(dst []float64, l Linear, loss Loss) {
	places := f.heldPlaces(l.Columns)
	clear(dst)
	for k, mean := range f.means {
		eta := f.predict(f.scratch.held, places, l, k)
		f.Family.addLoss(dst, eta, f.Raw.Validation.Y.Col(k), mean, loss)
	}
}

// TrainingLoss returns the residual sum of squares, or the deviance, of a single response. It overwrites work.
func (f *Frame) TrainingLoss(work []float64, l Linear) float64 {
	clear(work)
	f.Family.addLoss(work, f.predict(f.X, l.Columns, l, 0), f.Y.Col(0), 0, Deviance)
	return kernel.Sum(work)
}

// heldPlaces returns where the given validation columns are held, and fetches those that are not yet.
func (f *Frame) heldPlaces(columns []int) []int {
	s, raw := &f.scratch, f.Raw.Validation
	if s.slots == nil {
		s.slots = make([]int, f.X.Cols)
		s.held.Rows = raw.Y.Rows
	}
	s.places = s.places[:0]
	for _, j := range columns {
		if s.slots[j] == 0 {
			s.held.Data = append(s.held.Data, raw.Col(j)...)
			s.held.Cols++
			s.slots[j] = s.held.Cols
			column := s.held.Col(s.held.Cols - 1)
			kernel.Affine(column, column, f.centers[j], 1/f.scales[j])
		}
		s.places = append(s.places, s.slots[j]-1)
	}
	return s.places
}

// predict returns the linear predictor of response k, valid until the next call. The model's columns are at the
// given places of x.
func (f *Frame) predict(x matrix.Dense, places []int, l Linear, k int) []float64 {
	s, weights := &f.scratch, l.Coefficients
	if m := len(f.means); m > 1 {
		s.weights = s.weights[:0]
		for i := range places {
			s.weights = append(s.weights, l.Coefficients[i*m+k])
		}
		weights = s.weights
	}
	s.eta = append(s.eta[:0], make([]float64, x.Rows)...)
	if l.Intercepts != nil {
		kernel.Affine(s.eta, s.eta, -l.Intercepts[k], 1)
	}
	kernel.Combine(s.eta, x, places, weights)
	return s.eta
}
