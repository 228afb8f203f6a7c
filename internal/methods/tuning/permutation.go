package tuning

import (
	"context"
	"fmt"
	"math"

	"simbench/internal/kernel"
	"simbench/matrix"
)

// shuffles keeps one set of permuted responses for all steps, and x_j'P y_b / ||P x_j|| for each of them.
// A step is then a rank-one update in place of a new product.
type shuffles struct {
	*partials
	responses, statistics matrix.Dense
	rss                   []float64 // ||P y_b||²
	lengths               []float64 // ||P x_j||, or 1 for a column that is not free

	coordinates, loadings, rescale []float64
	hits                           []int
}

func byPermutation(ctx context.Context, r Request) (Choice, error) {
	count := r.Params.Int("permutations")
	return stopByTest(ctx, r, fmt.Sprint("perm ", count), func() stepTest { return newShuffles(r, count).test })
}

func newShuffles(r Request, count int) *shuffles {
	x, y := r.Frame.Problem.X, r.Frame.Problem.Y.Col(0)
	s := &shuffles{partials: newPartials(r),
		responses: r.Frame.Lease(x.Rows, count), statistics: r.Frame.Lease(x.Cols, count),
		rss: make([]float64, count), coordinates: make([]float64, count),
		lengths: make([]float64, x.Cols), loadings: make([]float64, x.Cols), rescale: make([]float64, x.Cols)}
	s.changed = s.update
	stream, length := r.Frame.Raw.Stream.Named("permutations").Stream(), math.Sqrt(float64(x.Rows))
	for b := range count {
		shuffled := s.responses.Col(b)
		copy(shuffled, y)
		stream.Shuffle(len(y), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		s.rss[b] = s.RSS()
	}
	kernel.Product(s.statistics, x, s.responses)
	kernel.Scale(1/length, s.statistics.Data)
	for j := range s.lengths {
		s.lengths[j] = length
	}
	return s
}

func (s *shuffles) update(sign float64) {
	for j, old := range s.lengths {
		s.loadings[j], s.rescale[j], s.lengths[j] = s.Loadings[j]/old, 0, 1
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
	observed, _, _, q := s.before(k)
	if q == 0 {
		return math.NaN()
	}
	larger := 0
	for b, rss := range s.rss {
		if s.hits = kernel.Above(s.hits, s.statistics.Col(b), observed*math.Sqrt(max(rss, 0))*(1-1e-10)); len(s.hits) > 0 || observed == 0 {
			larger++
		}
	}
	return float64(larger) / float64(len(s.rss))
}
