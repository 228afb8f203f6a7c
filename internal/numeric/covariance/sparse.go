package covariance

import (
	"math"

	"simbench/internal/numeric/descent"
)

// Entry is a non-zero of a sparse column.
type Entry = descent.Entry

// Sparse is a square matrix, as the non-zeros of each column.
type Sparse [][]Entry

// At returns entry (i, j).
func (s Sparse) At(i, j int) float64 {
	for _, entry := range s[j] {
		if entry.Row == i {
			return entry.Value
		}
	}
	return 0
}

// Symmetrized keeps, of entries (i, j) and (j, i), the one of smaller magnitude; of equals, that below the diagonal.
func (s Sparse) Symmetrized() Sparse {
	symmetric := make(Sparse, len(s))
	for j, column := range s {
		for _, entry := range column {
			mirror := s.At(j, entry.Row)
			size, mirrorSize := math.Abs(entry.Value), math.Abs(mirror)
			if mirrorSize < size || mirrorSize == size && entry.Row < j {
				entry.Value = mirror
			}
			if entry.Value != 0 {
				symmetric[j] = append(symmetric[j], entry)
			}
		}
	}
	return symmetric
}
