package summary

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"simbench/internal/text/words"
	"simbench/results/store"
)

// remark is a sentence about some rows, or some of their fits, which are named between its two parts.
type remark struct{ before, after string }

func limitRemark(limit store.Limit) remark {
	what := fmt.Sprintf(", %s (status %s).", limit.Cause, limit.Status)
	if limit.Cause == "" {
		what = fmt.Sprintf(", the status is %s.", limit.Status)
	}
	what += " Such fits are scored like any other"
	if limit.Remedy != "" {
		what += "; to lift the limit, " + limit.Remedy
	}
	return remark{"In ", what + "."}
}

// remarks returns what is to be said of a row, each with the number of fits that it concerns, or 0 for the whole row.
func remarks(run *store.Run, cell *store.Cell, row *store.Row) map[remark]int {
	series, said := run.Series(row), map[remark]int{}
	tally := series.Tally()
	if row.Given != "" {
		said[remark{"The simulation tells ", " " + row.Given + ", which a real analysis would not know."}] = 0
	}
	if tally.Failed > 0 {
		said[remark{"The table leaves out ", " that failed."}] = tally.Failed
	}
	repeated, unpaired := oddDraws(series, run.Series(ActiveRows(cell)[0]))
	if repeated > 0 {
		said[remark{"In ", ", the data are those of another replicate, so the standard errors are too small."}] = repeated
	}
	if unpaired > 0 {
		said[remark{"In ", ", the data are not those of the cell's first row: generate did not repeat itself."}] = unpaired
	}
	for limit, count := range series.Limits {
		said[limitRemark(limit)] = count
	}
	for note, count := range series.Notes {
		said[remark{"In ", ", " + note + "."}] = count
	}
	for _, metric := range run.Metrics {
		defined := len(Defined(series.Shown(metric, 1, row.Replicates)))
		if metric.Aggregate == store.BySummary && (defined > 0 || metric.RelativeTo != "") && defined < tally.Done {
			said[remark{"In ", ", " + metric.Name + " is undefined and left out."}] = tally.Done - defined
		}
	}
	switch {
	case series.SetAside() && tally.Missing+tally.Failed > 0:
		said[remark{"Another build stored fits of ", ", which are left out until a run confirms them."}] = 0
	case !series.SetAside() && run.Format > 1 && series.Unconfirmed() != nil:
		said[remark{"An earlier build stored the fits of ", ", and the last run did not confirm them."}] = 0
	}
	return said
}

// oddDraws counts a row's replicates whose data are those of another, and those whose data are not another row's.
// One run refuses both; separate shards cannot see each other's.
func oddDraws(series, other *store.Series) (repeated, unpaired int) {
	seen := map[float64]bool{}
	for replicate, draw := range series.Draws {
		if seen[draw] {
			repeated++
		}
		seen[draw] = true
		if theirs, has := other.Draws[replicate]; has && !store.SameDraw(draw, theirs) {
			unpaired++
		}
	}
	return repeated, unpaired
}

// rowNotes gathers the rows under each remark, with their counts summed over the cells.
func rowNotes(run *store.Run) (notes []string) {
	var labels []string
	seen := map[string]bool{}
	counts := map[remark]map[string]int{} // by label
	for cell, row := range run.Rows() {
		if !seen[row.Label] {
			seen[row.Label] = true
			labels = append(labels, row.Label)
		}
		for r, count := range remarks(run, cell, row) {
			if counts[r] == nil {
				counts[r] = map[string]int{}
			}
			counts[r][row.Label] += count
		}
	}
	// The truths handed out and the failures, whose sentences start with "The", come before the limits.
	inOrder := func(a, b remark) int { return cmp.Or(cmp.Compare(b.before, a.before), cmp.Compare(a.after, b.after)) }
	for _, r := range slices.SortedFunc(maps.Keys(counts), inOrder) {
		notes = append(notes, r.before+concerned(labels, counts[r])+r.after)
	}
	return notes
}

// concerned words some rows, as "the methods a and b", or some of their fits, as "3 fits of a and 1 of b".
func concerned(labels []string, counts map[string]int) string {
	var items []string
	for _, label := range labels {
		count, isConcerned := counts[label]
		switch {
		case !isConcerned:
		case count == 0 && items == nil:
			items = append(items, words.Agree(len(counts), "the method ", "the methods ")+label)
		case count == 0:
			items = append(items, label)
		case items == nil:
			items = append(items, words.Count(count, "fit")+" of "+label)
		default:
			items = append(items, fmt.Sprintf("%d of %s", count, label))
		}
	}
	return words.List(items)
}
