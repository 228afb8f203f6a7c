package methods

import (
	"errors"
	"iter"
	"slices"

	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/stats"
	"simbench/methods/internal/frame"
)

// Evidence is what a method that selects by a threshold has found for each column. It stands in for a path in ROC
// curves, which add the columns by falling evidence for as long as that is above 0.
type Evidence struct {
	Name   string    // such as "inclusion probability"
	Values []float64 // one per column
	Sets   [][]int   // optional: credible sets, each of which probably holds a true column
}

func (e *Evidence) check(columns int) error {
	if e == nil {
		return nil
	}
	isOutside := func(j int) bool { return j < 0 || j >= columns }
	if len(e.Values) != columns || !stats.Finite(e.Values) || slices.ContainsFunc(slices.Concat(e.Sets...), isOutside) {
		return errors.New("the evidence needs a finite value for each column, and sets of those columns")
	}
	return nil
}

// inOriginalColumns gives a column that was left out the value 0.
func (e *Evidence) inOriginalColumns(f *frame.Frame) *Evidence {
	original := &Evidence{Name: e.Name, Values: byOriginalColumn(f, e.Values, 0)}
	for _, set := range e.Sets {
		original.Sets = append(original.Sets, f.Originals(set))
	}
	return original
}

// supports yields the columns at or above each value in turn, from none, and stops after it has passed a size.
func (e *Evidence) supports(size int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		positive := make([]float64, len(e.Values))
		for j, v := range e.Values {
			positive[j] = max(v, 0)
		}
		order := slices.DeleteFunc(linalg.Strongest(positive, len(positive)), func(j int) bool { return positive[j] == 0 })
		if len(order) == 0 && !yield(nil) { // a path has two ends, even if nothing enters
			return
		}
		for k := range len(order) + 1 {
			splitsTie := k > 0 && k < len(order) && positive[order[k]] == positive[order[k-1]]
			if !splitsTie && (!yield(order[:k]) || k >= size) {
				return
			}
		}
	}
}
