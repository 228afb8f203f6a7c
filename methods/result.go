package methods

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"simbench/internal/numeric/stats"
	"simbench/methods/internal/frame"
	"simbench/methods/internal/tuning"
)

// Result is a plan's final answer, on the scale and in the columns of the raw data.
type Result struct {
	Columns      []int     // those with a non-zero coefficient, ascending, from 0
	Coefficients []float64 // one per column; with m responses, m consecutive values per column
	Intercepts   []float64 // one per response

	Status   Status   // the gravest of its limits'
	Limits   []Limit  // all that bounded it
	Warnings []string // of the method, on all rows or in a fold, each once
	Notes    []string // of the method, on all rows
	// Tuned holds what tuning chose, as parameters: one set, or one for each response that was fitted by itself.
	// [Plan.Fixing] completes a set. It is nil if there was nothing to choose.
	Tuned []Settings

	Order   []int     // the columns in order of entry, where the path has one
	PValues []float64 // per test of a sequential rule, or else per column (1 if screened out) where there are any
	Steps   []Step    // the tests of a sequential rule

	Evidence *Evidence // the path's, if it has any
	Traces   []Trace   // if the data ask for them: one, or one for each response that was fitted by itself

	// Supports yields the non-zero columns of each candidate on the chosen curve, or those that the evidence adds.
	// It yields nothing for a fit that was made response by response.
	Supports iter.Seq[[]int]
	// Ranking is the path's, in the columns of the raw data. It may be nil.
	Ranking func() []int
	// Elapsed is the time that the fit would take alone, with the work that it shared.
	Elapsed time.Duration
}

// Step is one test of a sequential rule.
type Step struct {
	Entered, Left []int // the columns that the step adds and drops
	Active        int   // the size of the set before it
	PValue        float64
	Taken         bool
}

func newResult(f *frame.Frame, t tuned, final Candidate) (Result, error) {
	path, choice := t.path, t.choice
	raw := f.ToRaw(final.linear())
	if !stats.Finite(raw.Coefficients) || !stats.Finite(raw.Intercepts) {
		return Result{}, errors.New("a coefficient overflows on the scale of the data; change the units of the columns")
	}
	raw.Columns = f.Originals(raw.Columns)
	sorted, err := ascending(raw, f.Responses())
	if err != nil {
		return Result{}, err
	}
	result := Result{
		Columns:      sorted.Columns,
		Coefficients: sorted.Coefficients,
		Intercepts:   sorted.Intercepts,
		Status:       final.Status,
		Limits:       final.Limits,
		Warnings:     joinTexts(path.Warnings, choice.FoldWarnings),
		PValues:      byOriginalColumn(f, path.PValues, 1),
		Notes:        path.Notes,
		Supports:     supportsOn(f, path, choice.Curve),
	}
	if path.Evidence != nil {
		result.Evidence = path.Evidence.inOriginalColumns(f)
		result.Supports = result.Evidence.supports(f.X.Rows)
	}
	if path.Ranking != nil {
		result.Ranking = func() []int { return f.Originals(path.Ranking()) }
	}
	if path.Ordered {
		result.Order = raw.Support()
	}
	if choice.PValues != nil {
		result.PValues = choice.PValues
		result.Steps = stepsOf(f, path, choice)
	}
	return result, nil
}

// ascending returns a model for m responses with only its non-zero columns, in their order.
func ascending(l frame.Linear, m int) (frame.Linear, error) {
	byColumn := make(map[int][]float64, len(l.Columns))
	for i, j := range l.Columns {
		if byColumn[j] != nil {
			return l, fmt.Errorf("the chosen candidate names column %d twice", j)
		}
		byColumn[j] = l.Coefficients[i*m : (i+1)*m]
	}
	sorted := frame.Linear{Columns: slices.Sorted(slices.Values(l.Support())), Intercepts: l.Intercepts}
	for _, j := range sorted.Columns {
		sorted.Coefficients = append(sorted.Coefficients, byColumn[j]...)
	}
	return sorted, nil
}

func joinTexts(lists ...[]string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...))))
}

// byOriginalColumn puts each value at its column's place before screening, and absent for a column that was left out.
func byOriginalColumn(f *frame.Frame, values []float64, absent float64) []float64 {
	if len(values) == 0 {
		return nil
	}
	all := slices.Repeat([]float64{absent}, f.Total)
	for j, v := range values {
		all[f.Original(j)] = v
	}
	return all
}

func supportsOn(f *frame.Frame, path Path, curve int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for _, c := range path.Candidates {
			if c.Curve == curve && !yield(f.Originals(c.linear().Support())) {
				return
			}
		}
	}
}

func stepsOf(f *frame.Frame, path Path, choice tuning.Choice) (steps []Step) {
	last := len(path.Candidates) - 1
	for k, pValue := range choice.PValues {
		before := path.Candidates[k].Columns
		after := path.Candidates[min(k+1, last)].Columns
		steps = append(steps, Step{
			Entered: f.Originals(without(after, before)),
			Left:    f.Originals(without(before, after)),
			Active:  len(before),
			PValue:  pValue,
			Taken:   k < choice.Index,
		})
	}
	return steps
}

func without(set, others []int) []int {
	return slices.DeleteFunc(slices.Clone(set), func(j int) bool { return slices.Contains(others, j) })
}

// sideBySide joins the results for single responses.
func sideBySide(results []Result) Result {
	all := Result{Supports: func(func([]int) bool) {}}
	for _, result := range results {
		all.Columns = append(all.Columns, result.Columns...)
		all.Intercepts = append(all.Intercepts, result.Intercepts...)
		all.Limits, all.Status = joinLimits(all.Limits, result.Limits)
		all.Warnings = joinTexts(all.Warnings, result.Warnings)
		all.Traces = append(all.Traces, result.Traces...)
		all.Notes = joinTexts(all.Notes, result.Notes)
		all.Tuned = append(all.Tuned, Settings{})
		for _, settings := range result.Tuned {
			all.Tuned[len(all.Tuned)-1] = settings
		}
	}
	if !slices.ContainsFunc(all.Tuned, func(s Settings) bool { return len(s) > 0 }) {
		all.Tuned = nil
	}
	slices.Sort(all.Columns)
	all.Columns = slices.Compact(all.Columns)
	m := len(results)
	all.Coefficients = make([]float64, len(all.Columns)*m)
	for k, result := range results {
		for i, j := range result.Columns {
			place, _ := slices.BinarySearch(all.Columns, j)
			all.Coefficients[place*m+k] = result.Coefficients[i]
		}
	}
	return all
}
