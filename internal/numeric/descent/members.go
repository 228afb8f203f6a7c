package descent

import (
	"math"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// admit adds columns to the working set, with coefficient zero.
func (s *Solver) admit(columns []int) {
	if len(columns) == 0 {
		return
	}
	first := len(s.members)
	s.q.Gram = linalg.Enlarged(s.q.Gram, first+len(columns))
	for _, j := range columns {
		s.addMember(j)
	}
	s.fillGram(first)
}

// column returns the m-th member's.
func (s *Solver) column(m int) []float64 {
	j := s.members[m]
	if j != interceptColumn {
		return s.X.Col(j)
	}
	return slices.Repeat([]float64{1}, s.X.Rows)
}

// intercepts is 1 if the first member is the intercept, and otherwise 0.
func (s *Solver) intercepts() int {
	if s.Intercept {
		return 1
	}
	return 0
}

// products sets dst to those of some members, from the first on, with v.
func (s *Solver) products(dst []float64, first int, v []float64) {
	if first < s.intercepts() {
		dst[0] = kernel.Sum(v)
		dst, first = dst[1:], 1
	}
	kernel.Dots(dst, s.X, s.members[first:][:len(dst)], v)
}

// addMember extends everything that is kept per member, except the Gram matrix.
func (s *Solver) addMember(j int) {
	m, weight := len(s.members), 0.0
	if j != interceptColumn {
		weight = weightOf(s.Weights, j)
	}
	s.members = append(s.members, j)
	s.weights = append(s.weights, weight)
	s.reweighting.earlier = append(s.reweighting.earlier, 0)

	q := &s.q
	q.Beta = append(q.Beta, 0)
	q.Pull = append(q.Pull, kernel.Dot(s.residual, s.column(m))/float64(s.X.Rows))
	q.Levels = append(q.Levels, 0)
	q.Ridges = append(q.Ridges, 0)
	q.face.holds = append(q.face.holds, false)
	s.setLevel(m)
}

// cachedValues is about what the second-level cache holds.
const cachedValues = 64 << 10

// fillGram computes the entries of the members from first on, a batch of them at a time.
func (s *Solver) fillGram(first int) {
	const few = 10 // below which a matrix product wastes most of its tiles
	size, batch := len(s.members), 32
	if s.X.Rows*size > 4*cachedValues {
		batch = 128 // each batch reads all the members' columns from memory
	}
	weighted := buffers.Matrix(s.X.Rows, batch) // of one size, however few the newcomers, so that it is reused
	defer buffers.Put(weighted.Data)
	for start := first; start < size; start += batch {
		weighted.Cols = min(batch, size-start)
		for k := range weighted.Cols {
			if s.Likelihood == nil {
				copy(weighted.Col(k), s.column(start+k))
			} else {
				s.Likelihood.Weigh(weighted.Col(k), s.column(start+k))
			}
		}
		if weighted.Cols < few {
			s.fillColumns(start, weighted)
		} else {
			s.fillRows(start, weighted)
		}
	}
}

// fillColumns takes the other members a block at a time, so that all but one newcomer read it from the cache.
func (s *Solver) fillColumns(start int, weighted matrix.Dense) {
	gram, end := s.q.Gram, start+weighted.Cols
	block := max(4, cachedValues/2/s.X.Rows&^3) // the kernel takes four columns at a time
	for first := 0; first < end; first += block {
		for m := max(first, start); m < end; m++ {
			entries := gram.Col(m)[first:min(first+block, m+1)]
			s.products(entries, first, weighted.Col(m-start))
			kernel.Scale(1/float64(s.X.Rows), entries)
		}
	}
	for i := range end {
		column := gram.Col(i)
		for m := max(start, i+1); m < end; m++ {
			column[m] = gram.At(i, m)
		}
	}
}

func (s *Solver) fillRows(start int, weighted matrix.Dense) {
	gram, end := s.q.Gram, start+weighted.Cols
	kernel.Scale(1/float64(s.X.Rows), weighted.Data[:weighted.Rows*weighted.Cols])
	kernel.ProductWith(linalg.Corner(gram, start, s.intercepts()), weighted, s.X, s.members[s.intercepts():end])
	for m := start; m < end; m++ {
		if s.Intercept {
			gram.Set(m, 0, kernel.Sum(weighted.Col(m-start)))
		}
		column, row := gram.Col(m)[:m], gram.Data[m:]
		for i := range column {
			column[i] = row[i*gram.Rows]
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
	}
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
