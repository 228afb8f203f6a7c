// The permutation test (Gong 2018, chapter 2): the correlation test's statistic, referred to its values under
// permutations of the response.

package tuning

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
	"simbench/param"
)

var permutationParams = []param.Spec{levelParam,
	{Name: "permutations", Kind: param.Int, Default: "500", Range: "[1, 100000]", Help: "number of permutations"},
}

func (rule Rule) byPermutation(ctx context.Context, r Request) (Choice, error) {
	return rule.stopByTest(ctx, r, func() stepTest { return newShuffles(r, rule.Test.Permutations).test })
}

// shuffles keeps one set of permuted responses y_b for all steps. With P the projection off the active set, it holds
// x_j'P y_b / ||P x_j|| for each of them, so that a step is a rank-one update in place of a new product.
type shuffles struct {
	*partials
	responses, statistics matrix.Dense
	rss                   []float64 // ||P y_b||²
	lengths               []float64 // ||P x_j||, or 1 for a column that is not free

	coordinates, loadings, rescale []float64
	hits                           []int
}

func newShuffles(r Request, count int) *shuffles {
	x, y := r.Frame.X, r.Frame.Y.Col(0)
	length := math.Sqrt(float64(x.Rows))
	s := &shuffles{
		partials:    newPartials(r),
		responses:   r.Frame.Lease(x.Rows, count),
		statistics:  r.Frame.Lease(x.Cols, count),
		lengths:     slices.Repeat([]float64{length}, x.Cols),
		coordinates: make([]float64, count),
		loadings:    make([]float64, x.Cols),
		rescale:     make([]float64, x.Cols),
	}
	s.changed = s.update
	s.rss = slices.Repeat([]float64{s.RSS()}, count)
	stream := r.Frame.Raw.Stream.Named("permutations").Stream()
	for b := range count {
		shuffled := s.responses.Col(b)
		copy(shuffled, y)
		stream.Shuffle(len(y), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	}
	kernel.Product(s.statistics, x, s.responses)
	kernel.Scale(1/length, s.statistics.Data)
	return s
}

// update allows for the direction that the active set has just gained or lost.
func (s *shuffles) update(sign float64) {
	for j, old := range s.lengths {
		s.loadings[j] = s.Loadings[j] / old
		s.lengths[j], s.rescale[j] = 1, 0
		if s.Free(j) {
			s.lengths[j] = math.Sqrt(s.Squares[j])
			s.rescale[j] = old / s.lengths[j]
		}
	}
	kernel.MulT(s.coordinates, s.responses, s.Direction)
	for b, u := range s.coordinates {
		kernel.Deflate(s.statistics.Col(b), -sign*u, s.loadings, 1, s.rescale)
		s.rss[b] += sign * u * u
	}
}

// test returns the share of permutations whose largest partial correlation is at least the observed one.
func (s *shuffles) test(k int) float64 {
	observed, testable := s.before(k)
	if !testable {
		return math.NaN()
	}
	larger := 0
	for b, rss := range s.rss {
		cut := observed.absolute * math.Sqrt(max(rss, 0)) * (1 - 1e-10) // a tie up to rounding counts
		s.hits = kernel.Above(s.hits, s.statistics.Col(b), cut)
		if len(s.hits) > 0 || observed.absolute == 0 {
			larger++
		}
	}
	return float64(larger) / float64(len(s.rss))
}
