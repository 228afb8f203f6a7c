package subset

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// worthwhile is the share of the RSS that a change must save.
const worthwhile = 1e-10

// searchBySwaps returns a set of each size from 0 that no exchange of one column improves. It ends at the top, or where
// the response is fitted exactly or no independent column is left.
func searchBySwaps(ctx context.Context, x matrix.Dense, y []float64, top int) []record {
	s := &swapper{Projection: linalg.NewProjection(x, y)}
	defer s.Factor.Release()
	records := []record{s.record()}
	for len(s.Columns) < top && !s.Exhausted() && ctx.Err() == nil {
		j := s.Best()
		if j < 0 {
			break
		}
		if s.add(j) {
			s.polish(ctx)
			records = append(records, s.record())
		}
	}
	for size := len(records) - 2; size > 1 && ctx.Err() == nil; size-- {
		s.become(records[size+1].columns)
		s.drop(s.cheapest())
		s.polish(ctx)
		if len(s.Columns) == size && s.RSS() < (1-worthwhile)*records[size].rss {
			records[size] = s.record()
		}
	}
	return records
}

// swapper is a set A with what prices every exchange: H = (X_A'X_A)⁻¹, and T = H X_A'X.
type swapper struct {
	*linalg.Projection
	h, t  [][]float64 // their rows, in the order of Columns
	spare [][]float64 // rows of T to use again

	// Workspace.
	ratios, trial []float64
	contenders    []int
}

func (s *swapper) record() record { return record{slices.Clone(s.Columns), s.RSS()} }

// add borders H and T. With u = T[:, j] and d = ||P x_j||², H gains uu'/d, and T the row X'P x_j/d.
func (s *swapper) add(j int) bool {
	if !s.Add(j) {
		return false
	}
	length := s.Loadings[j] // sqrt(d)
	var row []float64
	last := len(s.spare) - 1
	if last >= 0 {
		row, s.spare = s.spare[last], s.spare[:last]
	}
	row = append(row[:0], s.Loadings...)
	kernel.Scale(1/length, row)
	border := make([]float64, len(s.t)+1) // of H
	for i, t := range s.t {
		border[i] = -t[j] / (length * length)
	}
	border[len(s.t)] = 1 / (length * length)
	for i, t := range s.t {
		u := t[j]
		s.h[i] = append(s.h[i], 0)
		kernel.Axpy(-u, border, s.h[i])
		kernel.Axpy(-u, row, t)
	}
	s.h, s.t = append(s.h, border), append(s.t, row)
	return true
}

// drop takes out the i-th member, by eliminating it from the other rows of H and T.
func (s *swapper) drop(i int) {
	s.Drop(s.Columns[i])
	h, t := s.h[i], s.t[i]
	s.h, s.t, s.spare = slices.Delete(s.h, i, i+1), slices.Delete(s.t, i, i+1), append(s.spare, t)
	for l := range s.h {
		share := s.h[l][i] / h[i]
		kernel.Axpy(-share, h, s.h[l])
		kernel.Axpy(-share, t, s.t[l])
		s.h[l] = slices.Delete(s.h[l], i, i+1)
	}
}

func (s *swapper) become(columns []int) {
	for i := len(s.Columns) - 1; i >= 0; i-- {
		if !slices.Contains(columns, s.Columns[i]) {
			s.drop(i)
		}
	}
	for _, j := range columns {
		if !slices.Contains(s.Columns, j) {
			s.add(j)
		}
	}
}

// cheapest returns the place of the member whose removal raises the RSS least: by b_i²/H_ii.
func (s *swapper) cheapest() (place int) {
	least := math.Inf(1)
	for i, b := range s.Coefficients() {
		cost := b * b / s.h[i][i]
		if cost < least {
			place, least = i, cost
		}
	}
	return place
}

// polish makes the best exchange until none is worthwhile.
func (s *swapper) polish(ctx context.Context) {
	for !s.Exhausted() && ctx.Err() == nil {
		before := s.record()
		i, j := s.bestExchange(worthwhile * before.rss)
		if i < 0 {
			return
		}
		s.drop(i)
		if !s.add(j) || s.RSS() >= before.rss { // rounding has promised too much
			s.become(before.columns)
			return
		}
	}
}

// bestExchange returns the place of a member and the outsider whose exchange saves most, if that is above a floor;
// and otherwise -1. With g = X'Py and d_j = ||P x_j||², trading i for j saves
//
//	(g_j + T_ij b_i/H_ii)² / (d_j + T_ij²/H_ii) - b_i²/H_ii.
//
// That is positive only if (g_j + 2 T_ij b_i/H_ii) g_j/d_j > b_i²/H_ii, which the vector kernels test for all j.
func (s *swapper) bestExchange(floor float64) (member, outsider int) {
	g, d := s.Products, s.Squares
	s.ratios = append(s.ratios[:0], g...)
	for j := range g {
		if s.Free(j) {
			s.ratios[j] /= d[j]
		} else {
			s.ratios[j] = 0 // it would leave the span as it is
		}
	}
	member, outsider = -1, -1
	for i, b := range s.Coefficients() {
		t, lean := s.t[i], b/s.h[i][i]
		cost := b * lean
		s.trial = append(s.trial[:0], g...)
		kernel.Deflate(s.trial, -2*lean, t, 1, s.ratios)
		s.contenders = kernel.Above(s.contenders, s.trial, cost+floor)
		for _, j := range s.contenders {
			pull := g[j] + t[j]*lean
			saving := pull*(pull/(d[j]+t[j]*t[j]/s.h[i][i])) - cost
			if saving > floor {
				member, outsider, floor = i, j, saving
			}
		}
	}
	return member, outsider
}
