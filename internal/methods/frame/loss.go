package frame

import (
	"math"

	"simbench/internal/kernel"
	"simbench/matrix"
	"simbench/methods"
)

// heldColumns keeps the standardised validation columns that some candidate has used.
type heldColumns struct {
	x     matrix.Dense
	slots []int // by column, its place in x plus one

	places       []int
	eta, weights []float64
}

// ValidationLoss sets dst to each validation row's loss, summed over the responses. The loss is the squared error
// or, for a binomial response, the deviance or the misclassification.
func (f *Frame) ValidationLoss(dst []float64, c methods.Candidate, misclassification bool) {
	h, raw := &f.held, f.Raw.Validation
	if h.slots == nil {
		h.slots, h.x.Rows = make([]int, len(f.scales)), raw.Y.Rows
	}
	h.places = h.places[:0]
	for _, j := range c.Columns {
		if h.slots[j] == 0 {
			h.x.Data, h.x.Cols = append(h.x.Data, raw.Col(j)...), h.x.Cols+1
			h.slots[j] = h.x.Cols
			kernel.Affine(h.x.Col(h.x.Cols-1), h.x.Col(h.x.Cols-1), f.centers[j], 1/f.scales[j])
		}
		h.places = append(h.places, h.slots[j]-1)
	}
	clear(dst)
	for k, mean := range f.means {
		f.addLoss(dst, f.predict(h.x, h.places, c, k), raw.Y.Col(k), mean, misclassification)
	}
}

// TrainingLoss returns the residual sum of squares, or the deviance, of a single response. It overwrites work.
func (f *Frame) TrainingLoss(work []float64, c methods.Candidate) float64 {
	clear(work)
	f.addLoss(work, f.predict(f.Problem.X, c.Columns, c, 0), f.Problem.Y.Col(0), 0, false)
	return kernel.Sum(work)
}

// predict returns the linear predictor of response k, valid until the next call.
func (f *Frame) predict(x matrix.Dense, places []int, c methods.Candidate, k int) []float64 {
	h, weights := &f.held, c.Coefficients
	if m := len(f.means); m > 1 {
		h.weights = h.weights[:0]
		for i := range places {
			h.weights = append(h.weights, c.Coefficients[i*m+k])
		}
		weights = h.weights
	}
	h.eta = append(h.eta[:0], make([]float64, x.Rows)...)
	if c.Intercepts != nil {
		kernel.Affine(h.eta, h.eta, -c.Intercepts[k], 1)
	}
	kernel.Combine(h.eta, x, places, weights)
	return h.eta
}

func (f *Frame) addLoss(dst, eta, y []float64, mean float64, misclassification bool) {
	switch {
	case !f.Problem.Binomial:
		for i, v := range eta {
			dst[i] += (y[i] - mean - v) * (y[i] - mean - v)
		}
	case misclassification:
		for i, v := range eta {
			if (v > 0) != (y[i] == 1) {
				dst[i]++
			}
		}
	default:
		for i, v := range eta {
			dst[i] += 2 * (max(v, 0) + math.Log1p(math.Exp(-math.Abs(v))) - y[i]*v)
		}
	}
}
