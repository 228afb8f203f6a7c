package results

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"simbench/internal/numeric/stats"
)

// Entry is one number of a table.
type Entry struct {
	Cell   *Cell
	Row    *Row
	Metric Metric
	Index  string // for a metric with one number per variable or step: "variable=Ca" or "step=2"

	Mean, SE     float64 // NaN if undefined
	Reps, Failed int
	Values       []float64 // by replicate, for a plain metric; NaN where there is none
}

// Setting is the cell's setting followed by the index.
func (e Entry) Setting() string { return strings.Trim(e.Cell.Setting+";"+e.Index, ";") }

// Defined returns the values that are not NaN.
func Defined(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

// Entries summarises the run, by cell, then row, then metric.
func (r *Run) Entries() (entries []Entry) {
	for cell, row := range r.EachRow {
		series, tally := r.Series(row), r.Tally(row)
		for _, metric := range r.Metrics {
			e := Entry{Cell: cell, Row: row, Metric: metric, Reps: tally.Done, Failed: tally.Failed}
			switch values := series.Values(metric, row.Replicates); metric.Aggregate {
			case "":
				e.Values = values
				entries = append(entries, r.summarised(e, values))
			case "sd":
				_, e.Mean = stats.Mean(Defined(values))
				e.SE = math.NaN()
				entries = append(entries, e)
			case "ratio":
				if row.Ratio != nil {
					entries = append(entries, r.ratio(e))
				}
			case "frequency":
				entries = append(entries, r.frequencies(e, r.listedVariables(cell))...)
			case "steps":
				for step, pValues := range series.Steps {
					e.Index = fmt.Sprint("step=", step)
					entries = append(entries, r.summarised(e, pValues))
				}
			}
		}
	}
	return entries
}

func (r *Run) summarised(e Entry, values []float64) Entry {
	values = Defined(values)
	if e.Reps = len(values); r.Summary == "median" {
		e.Mean, e.SE = stats.MedianSE(values)
	} else {
		e.Mean, e.SE = stats.MeanSE(values)
	}
	return e
}

// ratio divides two means over the replicates that have both. Its standard error is the delta method's.
func (r *Run) ratio(e Entry) Entry {
	var sides [2][]float64
	for side, label := range e.Row.Ratio[:2] {
		for i := range e.Cell.Rows {
			if row := &e.Cell.Rows[i]; row.Label == label && row.Replicates > 0 {
				sides[side] = r.Series(row).Values(e.Metric, row.Replicates)
			}
		}
	}
	var above, below []float64
	for i := range min(len(sides[0]), len(sides[1])) {
		if !math.IsNaN(sides[0][i] + sides[1][i]) {
			above, below = append(above, sides[0][i]), append(below, sides[1][i])
		}
	}
	numerator, _ := stats.Mean(above)
	denominator, _ := stats.Mean(below)
	if e.Mean, e.Reps = numerator/denominator, len(above); denominator == 0 {
		e.Mean = math.NaN()
	}
	for i := range above {
		above[i] = (above[i] - e.Mean*below[i]) / denominator
	}
	_, e.SE = stats.MeanSE(above)
	return e
}

// MostListed is the number of variables whose frequencies a table shows.
const MostListed = 30

// SelectedVariables returns the columns that some row of the cell has selected, the most often selected first.
func (r *Run) SelectedVariables(cell *Cell) []int {
	counts := map[int]int{}
	for i := range cell.Rows {
		if row := &cell.Rows[i]; row.Replicates > 0 {
			for j, count := range r.Series(row).Selections {
				counts[j] += count
			}
		}
	}
	columns := slices.Sorted(maps.Keys(counts))
	slices.SortStableFunc(columns, func(i, j int) int { return counts[j] - counts[i] })
	return columns
}

func (r *Run) listedVariables(cell *Cell) (columns []int) {
	if cell.Columns > MostListed {
		columns = r.SelectedVariables(cell)
		return slices.Sorted(slices.Values(columns[:min(len(columns), MostListed)]))
	}
	for j := range cell.Columns {
		columns = append(columns, j)
	}
	return columns
}

// Frequencies returns the percent of a row's replicates that select each of the given columns.
func (r *Run) Frequencies(cell *Cell, row *Row, columns []int) []Entry {
	tally := r.Tally(row)
	return r.frequencies(Entry{Cell: cell, Row: row, Metric: Metric{Name: "frequency", Aggregate: "frequency"}, Reps: tally.Done, Failed: tally.Failed}, columns)
}

func (r *Run) frequencies(e Entry, columns []int) (entries []Entry) {
	for _, j := range columns {
		count, n := float64(r.Series(e.Row).Selections[j]), float64(e.Reps)
		e.Index, e.Mean, e.SE = "variable="+e.Cell.Name(j), 100*count/n, 100*math.Sqrt(count*(n-count)/(n-1))/n
		entries = append(entries, e)
	}
	return entries
}

// Point is one corner of an ROC curve.
type Point struct {
	FalsePositives int
	FPR, TPR       float64
}

// ROC returns the mean, over replicates, of the highest true positive rate that a path reaches with at most
// so many false positives. It has a point wherever that mean rises.
func (r *Run) ROC(cell *Cell, row *Row) (points []Point) {
	metric, _ := r.Metric("roc")
	series := r.Series(row)
	paths, reached := len(Defined(series.Values(metric, row.Replicates))), 0
	if paths == 0 {
		return nil
	}
	for _, fp := range slices.Compact(append([]int{0}, slices.Sorted(maps.Keys(series.Hits))...)) {
		reached += series.Hits[fp]
		points = append(points, Point{fp, float64(fp) / float64(max(cell.Columns-cell.TrueSize, 1)), float64(reached) / float64(paths*cell.TrueSize)})
	}
	return points
}

// Notes returns what a reader of the table must know: missing work, failures, limits met and truths handed out.
func (r *Run) Notes() (notes []string) {
	if total := r.Total(); total.Missing > 0 {
		notes = append(notes, fmt.Sprintf("This table is incomplete: %d of %d fits are missing. Run the scenario again to compute them.",
			total.Missing, total.Done+total.Failed+total.Missing))
		if r.Damaged > 0 {
			notes = append(notes, fmt.Sprintf("%d damaged records were not counted.", r.Damaged))
		}
	}
	if r.Summary == "median" {
		notes = append(notes, "Figures are medians over replicates.")
	}
	return append(notes, r.rowNotes()...)
}

// rowNotes gathers the rows under each remark, with their counts summed over the cells.
func (r *Run) rowNotes() (notes []string) {
	var labels []string
	remarks := map[string]map[string]int{}
	add := func(remark, label string, count int) {
		if remarks[remark] == nil {
			remarks[remark] = map[string]int{}
		}
		remarks[remark][label] += count
	}
	for _, row := range r.EachRow {
		if !slices.Contains(labels, row.Label) {
			labels = append(labels, row.Label)
		}
		tally := r.Tally(row)
		if row.Given != "" {
			add("Given "+row.Given, row.Label, 0)
		}
		if tally.Failed > 0 {
			add("Fits that failed and are left out", row.Label, tally.Failed)
		}
		for status, count := range tally.Unconverged {
			add("Fits scored with status "+status, row.Label, count)
		}
	}
	for _, remark := range slices.Sorted(maps.Keys(remarks)) {
		var items []string
		for _, label := range labels {
			if count, ok := remarks[remark][label]; count > 0 {
				items = append(items, fmt.Sprintf("%d of %s", count, label))
			} else if ok {
				items = append(items, label)
			}
		}
		notes = append(notes, remark+": "+strings.Join(items, ", ")+".")
	}
	return notes
}
