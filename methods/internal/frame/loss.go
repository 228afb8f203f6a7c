package frame

import (
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/likelihood"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// lossScratch is the memory that losses are computed in.
type lossScratch struct {
	held  matrix.Dense // the standardised validation columns that some candidate has used
	slots []int        // by column, its place in held plus one

	// The likelihoods, once they are needed.
	training, pooled likelihood.Likelihood   // pooled is that of both sets of rows
	validation       []likelihood.Likelihood // by response

	places       []int
	eta, weights []float64
}

// ValidationLoss sets dst to each validation row's loss, summed over the responses.
func (f *Frame) ValidationLoss(dst []float64, l Linear, loss Loss) {
	places, y := f.heldPlaces(l.Columns), f.Raw.Validation.Y
	clear(dst)
	for k, mean := range f.means {
		eta := f.predict(f.scratch.held, places, l, k)
		switch {
		case f.Family == Gaussian:
			addSquares(dst, eta, y.Col(k), mean)
		case loss == Misclassification:
			addMistakes(dst, eta, y.Col(k))
		default:
			f.validationLikelihood(k).AddDeviances(dst, eta)
		}
	}
}

// TrainingLoss returns the residual sum of squares, or the deviance, of a single response. It overwrites work.
func (f *Frame) TrainingLoss(work []float64, l Linear) float64 {
	eta := f.predict(f.X, l.Columns, l, 0)
	clear(work)
	if f.Family == Gaussian {
		addSquares(work, eta, f.Y.Col(0), 0)
	} else {
		f.trainingLikelihood().AddDeviances(work, eta)
	}
	return kernel.Sum(work)
}

// AddedDeviance is the deviance of the training and validation rows together, less that of the training rows.
// It scores a fold of survival times, whose own rows are too few to form risk sets (Verweij and van Houwelingen 1993).
func (f *Frame) AddedDeviance(l Linear) float64 {
	s, n := &f.scratch, f.X.Rows
	if s.pooled == nil {
		y, held := f.Y, f.Raw.Validation.Y
		pooled := slices.Concat(y.Col(0), held.Col(0), y.Col(1), held.Col(1))
		s.pooled = f.Family.Of(matrix.Dense{Rows: n + held.Rows, Cols: 2, Data: pooled})
	}
	places := f.heldPlaces(l.Columns)
	eta := slices.Clone(f.predict(f.X, l.Columns, l, 0))
	eta = append(eta, f.predict(s.held, places, l, 0)...)
	work := make([]float64, len(eta))
	whole := float64(len(eta)) * s.pooled.Evaluate(work, eta)
	part := float64(n) * f.trainingLikelihood().Evaluate(work, eta[:n])
	return 2 * (whole - part)
}

func (f *Frame) trainingLikelihood() likelihood.Likelihood {
	if f.scratch.training == nil {
		f.scratch.training = f.Family.Of(f.Y)
	}
	return f.scratch.training
}

// validationLikelihood must be asked for the responses in order.
func (f *Frame) validationLikelihood(k int) likelihood.Likelihood {
	s := &f.scratch
	if k == len(s.validation) {
		s.validation = append(s.validation, f.Family.Of(linalg.Corner(f.Raw.Validation.Y, 0, k)))
	}
	return s.validation[k]
}

// addSquares adds to dst each row's squared error, for the prediction mean + eta.
func addSquares(dst, eta, y []float64, mean float64) {
	for i, v := range eta {
		dst[i] += (y[i] - mean - v) * (y[i] - mean - v)
	}
}

// addMistakes adds 1 for each row on the wrong side of probability 1/2.
func addMistakes(dst, eta, y []float64) {
	for i, v := range eta {
		if (v > 0) != (y[i] == 1) {
			dst[i]++
		}
	}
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
