package descent

import (
	"math"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
)

// admit adds columns to the working set, with coefficient zero.
func (s *Solver) admit(columns []int) {
	q, n := &s.q, s.X.Rows
	q.Gram = linalg.Enlarged(q.Gram, len(s.members)+len(columns))
	if room := q.Gram.Cols * s.columns.Rows; room > cap(s.columns.Data) {
		old := s.columns.Data
		s.columns.Data = append(buffers.Get(room)[:0], old...)
		buffers.Put(old)
	}
	for _, j := range columns {
		weight, size := 0.0, len(s.members)
		s.columns.Data, s.columns.Cols = s.columns.Data[:(size+1)*s.columns.Rows], size+1
		clear(s.columns.Col(size)[n:])
		if j < 0 {
			copy(s.columns.Col(size), slices.Repeat([]float64{1}, n))
		} else {
			weight = weightOf(s.Weights, j)
			copy(s.columns.Col(size), s.X.Col(j))
		}
		s.members, s.weights = append(s.members, j), append(s.weights, weight)
		q.Beta, q.Levels, q.Ridges = append(q.Beta, 0), append(q.Levels, 0), append(q.Ridges, 0)
		q.face.holds = append(q.face.holds, false)
		q.Pull = append(q.Pull, kernel.Dot(s.residual, s.columns.Col(size))/float64(n))
		s.setLevel(size)
	}
	s.fillGram(len(s.members) - len(columns))
}

// Release recycles the solver's memory. It must not be used afterwards.
func (s *Solver) Release() {
	buffers.Put(s.q.Gram.Data)
	buffers.Put(s.columns.Data)
	s.q.face.factor.Release()
}

// fillGram computes the entries of the members from first on. It takes the others a block at a time,
// so that a block is read from the cache for all but one of the newcomers.
func (s *Solver) fillGram(first int) {
	n, size, gram := s.X.Rows, len(s.members), s.q.Gram
	block := max(4, (32<<10)/n&^3)
	for start := 0; start < size && first < size; start += block {
		for m := max(first, start); m < size; m++ {
			column, entries := s.columns.Col(m), gram.Col(m)[start:min(start+block, m+1)]
			if s.Logistic {
				column = s.logistic.weighted(column)
			}
			kernel.MulT(entries, linalg.Corner(s.columns, 0, start), column)
			kernel.Scale(1/float64(n), entries)
		}
	}
	for i := 0; i < size && first < size; i++ {
		column := gram.Col(i)
		for m := max(first, i+1); m < size; m++ {
			column[m] = gram.At(i, m)
		}
	}
}

// evictIdle returns to the outside the members that are zero and not about to enter, once they are many.
// Every member lengthens each update, and each newcomer's column of the Gram matrix.
func (s *Solver) evictIdle() {
	q, size := &s.q, len(s.members)
	kept := s.active[:0]
	for m, j := range s.members {
		if q.Beta[m] != 0 || q.face.holds[m] || s.weights[m] != weightOf(s.Weights, j) || math.Abs(q.Pull[m]) >= nearShare*q.Levels[m] {
			kept = append(kept, m)
		}
	}
	if s.active = kept; size-len(kept) < 48+size/5 {
		return
	}
	for m, j := range s.members {
		if _, stays := slices.BinarySearch(kept, m); !stays {
			s.outside.gains[j] = 1 / s.weights[m]
		}
	}
	for i, m := range q.face.members {
		q.face.members[i], _ = slices.BinarySearch(kept, m)
	}
	for place, m := range kept {
		linalg.Pick(q.Gram.Col(place), q.Gram.Col(m), kept)
		copy(s.columns.Col(place), s.columns.Col(m))
	}
	s.columns.Cols, s.columns.Data = len(kept), s.columns.Data[:len(kept)*s.columns.Rows]
	s.members, s.weights, q.face.holds = compact(s.members, kept), compact(s.weights, kept), compact(q.face.holds, kept)
	q.Beta, q.Pull, q.Levels, q.Ridges = compact(q.Beta, kept), compact(q.Pull, kept), compact(q.Levels, kept), compact(q.Ridges, kept)
}

func compact[T any](values []T, kept []int) []T {
	for place, m := range kept {
		values[place] = values[m]
	}
	return values[:len(kept)]
}
