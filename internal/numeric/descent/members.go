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
	if len(columns) == 0 {
		return
	}
	first := len(s.members)
	s.makeRoom(first + len(columns))
	for _, j := range columns {
		if j == interceptColumn {
			s.addMember(j, slices.Repeat([]float64{1}, s.X.Rows), 0)
		} else {
			s.addMember(j, s.X.Col(j), weightOf(s.Weights, j))
		}
	}
	s.fillGram(first)
}

// makeRoom lets the Gram matrix and the copy of the columns hold this many members.
func (s *Solver) makeRoom(members int) {
	s.q.Gram = linalg.Enlarged(s.q.Gram, members)
	room := s.q.Gram.Cols * s.columns.Rows
	if room > cap(s.columns.Data) {
		old := s.columns.Data
		s.columns.Data = append(buffers.Get(room)[:0], old...)
		buffers.Put(old)
	}
}

// addMember extends everything that is kept per member, except the Gram matrix.
func (s *Solver) addMember(j int, column []float64, weight float64) {
	s.members = append(s.members, j)
	s.weights = append(s.weights, weight)
	s.reweighting.earlier = append(s.reweighting.earlier, 0)
	s.columns.Data = append(s.columns.Data, column...)
	s.columns.Cols++

	q := &s.q
	q.Beta = append(q.Beta, 0)
	q.Pull = append(q.Pull, kernel.Dot(s.residual, column)/float64(s.X.Rows))
	q.Levels = append(q.Levels, 0)
	q.Ridges = append(q.Ridges, 0)
	q.face.holds = append(q.face.holds, false)
	s.setLevel(len(s.members) - 1)
}

// fillGram computes the entries of the members from first on. It takes the others a block at a time,
// so that a block is read from the cache for all but one of the newcomers.
func (s *Solver) fillGram(first int) {
	const blockValues = 32 << 10
	n, size := s.X.Rows, len(s.members)
	gram := s.q.Gram
	block := max(4, blockValues/n&^3) // the kernel takes four columns at a time
	for start := 0; start < size; start += block {
		for m := max(first, start); m < size; m++ {
			column := s.columns.Col(m)
			if s.Likelihood != nil {
				s.Likelihood.Weigh(s.reweighting.weighted, column)
				column = s.reweighting.weighted
			}
			entries := gram.Col(m)[start:min(start+block, m+1)]
			kernel.MulT(entries, linalg.Corner(s.columns, 0, start), column)
			kernel.Scale(1/float64(n), entries)
		}
	}
	// Mirror the new entries below the diagonal.
	for i := range size {
		column := gram.Col(i)
		for m := max(first, i+1); m < size; m++ {
			column[m] = gram.At(i, m)
		}
	}
}

// needed reports whether the m-th member is in use, reweighted, or about to enter.
func (s *Solver) needed(m int) bool {
	q, j := &s.q, s.members[m]
	if j == interceptColumn || q.Beta[m] != 0 || q.face.holds[m] {
		return true
	}
	return s.weights[m] != weightOf(s.Weights, j) || math.Abs(q.Pull[m]) >= nearShare*q.Levels[m]
}

// evictIdle returns to the outside the members that are not needed, once they are many.
// Every member lengthens each update, and each newcomer's column of the Gram matrix.
func (s *Solver) evictIdle() {
	s.places = s.places[:0]
	for m := range s.members {
		if s.needed(m) {
			s.places = append(s.places, m)
		}
	}
	idle := len(s.members) - len(s.places)
	many := 48 + len(s.members)/5
	if s.Likelihood != nil { // whose Hessian is computed again and again
		many /= 4
	}
	if idle >= many {
		s.keepOnly(s.places)
	}
}

// keepOnly shrinks the working set to the members at the given places, which ascend and include the face.
func (s *Solver) keepOnly(kept []int) {
	q := &s.q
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
	s.columns.Cols = len(kept)
	s.columns.Data = s.columns.Data[:len(kept)*s.columns.Rows]
	s.members = compact(s.members, kept)
	s.weights = compact(s.weights, kept)
	s.reweighting.earlier = compact(s.reweighting.earlier, kept)
	q.Beta = compact(q.Beta, kept)
	q.Pull = compact(q.Pull, kept)
	q.Levels = compact(q.Levels, kept)
	q.Ridges = compact(q.Ridges, kept)
	q.face.holds = compact(q.face.holds, kept)
}

// compact moves the values at ascending places to the front, and drops the rest.
func compact[T any](values []T, kept []int) []T {
	for place, m := range kept {
		values[place] = values[m]
	}
	return values[:len(kept)]
}
