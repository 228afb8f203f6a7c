package pipeline

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"simbench/internal/methods/frame"
	"simbench/internal/methods/tuning"
	"simbench/methods"
)

// Fit is a plan's final answer, on the scale and in the columns of the raw data.
type Fit struct {
	Columns      []int     // those with a non-zero coefficient, ascending
	Coefficients []float64 // one per column and response, column by column
	Intercepts   []float64
	Binomial     bool
	Status       methods.Status

	Order   []int     // the columns in order of entry, where the path has one
	PValues []float64 // per test of a sequential rule, or else per column where the method has them
	Steps   []Step    // the tests of a sequential rule

	// Supports yields the non-zero columns of each candidate on the chosen curve. It is nil for a fit
	// that was made response by response.
	Supports iter.Seq[[]int]
}

// Step is one test of a sequential rule.
type Step struct {
	Entered, Left []int // the columns that the step adds and drops
	Active        int   // the size of the set before it
	PValue        float64
	Taken         bool
}

func newFit(f *frame.Frame, path methods.Path, choice tuning.Choice, final methods.Candidate) (Fit, error) {
	originals := func(columns []int) []int {
		mapped := make([]int, len(columns))
		for i, j := range columns {
			mapped[i] = f.Original(j)
		}
		return mapped
	}
	raw, m := f.ToRaw(final), f.Problem.Y.Cols
	if !finite(raw.Coefficients) || !finite(raw.Intercepts) {
		return Fit{}, errors.New("a coefficient overflows on the scale of the data; change the units of the columns")
	}
	fit := Fit{Intercepts: raw.Intercepts, Binomial: f.Problem.Binomial, PValues: path.PValues,
		Status: max(path.Status, choice.Status, final.Status)}
	rows := make(map[int][]float64, len(raw.Columns))
	for i, j := range originals(raw.Columns) {
		if rows[j] != nil {
			return fit, fmt.Errorf("the chosen candidate names column %d twice", j)
		}
		rows[j] = raw.Coefficients[i*m : (i+1)*m]
	}
	support := originals(frame.Support(raw))
	fit.Columns = slices.Sorted(slices.Values(support))
	for _, j := range fit.Columns {
		fit.Coefficients = append(fit.Coefficients, rows[j]...)
	}
	if path.Ordered {
		fit.Order = support
	}
	if choice.PValues != nil {
		fit.PValues = choice.PValues
	}
	for k, pValue := range choice.PValues {
		before, after := path.Candidates[k].Columns, path.Candidates[min(k+1, len(path.Candidates)-1)].Columns
		fit.Steps = append(fit.Steps, Step{Entered: originals(without(after, before)), Left: originals(without(before, after)),
			Active: len(before), PValue: pValue, Taken: k < choice.Index})
	}
	fit.Supports = func(yield func([]int) bool) {
		for _, c := range path.Candidates {
			if c.Curve == choice.Curve && !yield(originals(frame.Support(c))) {
				return
			}
		}
	}
	return fit, nil
}

func without(set, others []int) []int {
	return slices.DeleteFunc(slices.Clone(set), func(j int) bool { return slices.Contains(others, j) })
}

// joined puts the fits of single responses side by side.
func joined(fits []Fit) Fit {
	var all Fit
	for _, fit := range fits {
		all.Columns, all.Intercepts = append(all.Columns, fit.Columns...), append(all.Intercepts, fit.Intercepts...)
		all.Binomial, all.Status = fit.Binomial, max(all.Status, fit.Status)
	}
	slices.Sort(all.Columns)
	all.Columns = slices.Compact(all.Columns)
	all.Coefficients = make([]float64, len(all.Columns)*len(fits))
	for k, fit := range fits {
		for i, j := range fit.Columns {
			row, _ := slices.BinarySearch(all.Columns, j)
			all.Coefficients[row*len(fits)+k] = fit.Coefficients[i]
		}
	}
	return all
}
