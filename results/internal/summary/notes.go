package summary

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"simbench/results/store"
)

// Notes returns what a reader of the table must know: missing work, failures, limits met, truths handed out
// and warnings.
func Notes(run *store.Run) (notes []string) {
	if total := run.Tally(); total.Missing > 0 {
		notes = append(notes, fmt.Sprintf("This table is incomplete: %d of %d fits are missing. %s",
			total.Missing, total.Done+total.Failed+total.Missing, completion(run)))
		if run.Damaged > 0 {
			notes = append(notes, fmt.Sprintf("%d damaged records were not counted.", run.Damaged))
		}
	}
	var edited []string
	for _, f := range run.Edited() {
		edited = append(edited, f.Path)
	}
	if edited != nil {
		notes = append(notes, fmt.Sprintf("Edited since this run: %s. "+
			"The table shows what was run; run the scenario again to bring it up to date.", strings.Join(edited, ", ")))
	}
	return slices.Concat(notes, summaryNotes(run), rowNotes(run), warningNotes(run))
}

// summaryNotes says of each metric what the table's title does not.
func summaryNotes(run *store.Run) (notes []string) {
	var shares []string
	for _, metric := range run.Metrics {
		if metric.Share && run.Summary == store.Median {
			shares = append(shares, metric.Name)
		}
		if metric.RelativeTo != "" {
			notes = append(notes, metric.Name+" is divided by that of "+metric.RelativeTo+" in each replicate.")
		}
	}
	switch {
	case shares != nil:
		notes = append(notes,
			"Figures are medians over replicates, but shares of replicates are means: "+strings.Join(shares, ", ")+".")
	case run.Summary == store.Median:
		notes = append(notes, "Figures are medians over replicates.")
	}
	return notes
}

// Form words what the figures are: mean (se), or such forms each with its metrics.
func Form(run *store.Run) string {
	var forms []string
	metrics := map[string][]string{}
	for _, metric := range run.Metrics {
		summary := run.SummaryOf(metric)
		form := fmt.Sprintf("%s (%s)", summary, cmp.Or(metric.Spread, "se"))
		if metrics[form] == nil {
			forms = append(forms, form)
		}
		metrics[form] = append(metrics[form], metric.Name)
	}
	if len(forms) == 1 {
		return forms[0]
	}
	for i, form := range forms {
		forms[i] = form + " for " + strings.Join(metrics[form], ", ")
	}
	return strings.Join(forms, "; ") + ";"
}

func describe(limit store.Limit) string {
	subject := "Fits scored with status " + limit.Status
	switch {
	case limit.Cause == "":
		return subject
	case limit.Remedy == "":
		return fmt.Sprintf("%s (%s)", subject, limit.Cause)
	}
	return fmt.Sprintf("%s (%s; %s)", subject, limit.Cause, limit.Remedy)
}

// completion names the commands that compute the missing fits.
func completion(run *store.Run) string {
	commands := run.Commands(func(row *store.Row) bool { return run.Series(row).Tally().Missing > 0 })
	if commands == nil {
		return "Run the scenario again to compute them."
	}
	return fmt.Sprintf("To compute them, run `%s` with this folder as --out.", strings.Join(commands, "` and `"))
}

// remarks returns what is to be said of a row, each with the number of fits that it concerns, or 0 for the whole row.
func remarks(run *store.Run, cell *store.Cell, row *store.Row) map[string]int {
	series, said := run.Series(row), map[string]int{}
	tally := series.Tally()
	if row.Given != "" {
		said["Given "+row.Given] = 0
	}
	if tally.Failed > 0 {
		said["Fits that failed and are left out"] = tally.Failed
	}
	repeated, unpaired := oddDraws(series, run.Series(ActiveRows(cell)[0]))
	if repeated > 0 {
		said["Fits on the same data as another replicate, so that the standard errors are too small"] = repeated
	}
	if unpaired > 0 {
		said["Fits on other data than the cell's first row, since generate did not repeat itself"] = unpaired
	}
	for limit, count := range series.Limits {
		said[describe(limit)] = count
	}
	for note, count := range series.Notes {
		said["Fits in which "+note] = count
	}
	for _, metric := range run.Metrics {
		defined := len(Defined(series.Shown(metric, 1, row.Replicates)))
		if metric.Aggregate == store.BySummary && (defined > 0 || metric.RelativeTo != "") && defined < tally.Done {
			said["Fits whose "+metric.Name+" is undefined, and left out"] = tally.Done - defined
		}
	}
	switch {
	case series.SetAside() && tally.Missing+tally.Failed > 0:
		said["Fits of another build are left out until a run confirms them"] = 0
	case !series.SetAside() && run.Format > 1 && series.Unconfirmed() != nil:
		said["Stored by an earlier build, and not confirmed by the last run"] = 0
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
	counts := map[string]map[string]int{} // by remark and label
	for cell, row := range run.Rows() {
		if !seen[row.Label] {
			seen[row.Label] = true
			labels = append(labels, row.Label)
		}
		for remark, count := range remarks(run, cell, row) {
			if counts[remark] == nil {
				counts[remark] = map[string]int{}
			}
			counts[remark][row.Label] += count
		}
	}
	for _, remark := range slices.Sorted(maps.Keys(counts)) {
		var items []string
		for _, label := range labels {
			count, concerned := counts[remark][label]
			switch {
			case count > 0:
				items = append(items, fmt.Sprintf("%d of %s", count, label))
			case concerned:
				items = append(items, label)
			}
		}
		notes = append(notes, remark+": "+strings.Join(items, ", ")+".")
	}
	return notes
}
