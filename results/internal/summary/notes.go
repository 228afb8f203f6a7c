package summary

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"simbench/internal/text/words"
	"simbench/results/store"
)

// Notes returns what a reader of the table must know: missing work, failures, limits met, truths handed out
// and warnings.
func Notes(run *store.Run) (notes []string) {
	if total := run.Tally(); total.Missing > 0 {
		notes = append(notes, fmt.Sprintf("This table is incomplete: %d of %s %s missing. %s",
			total.Missing, words.Count(total.Done+total.Failed+total.Missing, "fit"),
			words.Agree(total.Missing, "is", "are"), completion(run)))
		if run.Damaged > 0 {
			notes = append(notes, Damage(run))
		}
	}
	var edited []string
	for _, f := range run.Edited() {
		edited = append(edited, f.Path)
	}
	if edited != nil {
		notes = append(notes, fmt.Sprintf("%s %s been edited since this run. "+
			"The table shows what was run; run the scenario again to bring it up to date.",
			words.List(edited), words.Agree(len(edited), "has", "have")))
	}
	if note := OtherDataNote(run); note != "" {
		notes = append(notes, note)
	}
	return slices.Concat(notes, summaryNotes(run), rowNotes(run), warningNotes(run))
}

// Damage words the number of damaged records.
func Damage(run *store.Run) string {
	return fmt.Sprintf("%s %s not counted.",
		words.Count(run.Damaged, "damaged record"), words.Agree(run.Damaged, "is", "are"))
}

// summaryNotes says of each metric what the table's title does not.
func summaryNotes(run *store.Run) (notes []string) {
	var shares []string
	for _, metric := range run.Metrics {
		if metric.Share && run.Summary == store.Median {
			shares = append(shares, metric.Name)
		}
		if metric.RelativeTo != "" {
			notes = append(notes,
				fmt.Sprintf("In each replicate, %s is divided by that of %s.", metric.Name, metric.RelativeTo))
		}
	}
	switch {
	case shares != nil:
		notes = append(notes,
			"The replicates are summarised by medians, except that a share of them is a mean: "+words.List(shares)+".")
	case run.Summary == store.Median:
		notes = append(notes, "The replicates are summarised by medians.")
	}
	return notes
}

// Form words what some metrics' figures are, such as mean (se).
type Form struct {
	Text    string
	Metrics []string
}

// Forms returns those of a run's metrics.
func Forms(run *store.Run) (forms []Form) {
	for _, metric := range run.Metrics {
		text := fmt.Sprintf("%s (%s)", run.SummaryOf(metric), cmp.Or(metric.Spread, "se"))
		i := slices.IndexFunc(forms, func(f Form) bool { return f.Text == text })
		if i < 0 {
			i, forms = len(forms), append(forms, Form{Text: text})
		}
		forms[i].Metrics = append(forms[i].Metrics, cmp.Or(run.Names[metric.Name], metric.Name))
	}
	return forms
}

// Replicates words their number: 100 replicates, or 20 to 100 replicates.
func Replicates(run *store.Run) string {
	fewest, most := math.MaxInt, 0
	for _, row := range run.Rows() {
		fewest, most = min(fewest, row.Replicates), max(most, row.Replicates)
	}
	tally := run.Tally()
	switch {
	case tally.Failed+tally.Missing > 0:
		return "up to " + words.Count(most, "replicate")
	case fewest < most:
		return fmt.Sprint(fewest, " to ", most, " replicates")
	}
	return words.Count(most, "replicate")
}

// completion names the commands that compute the missing fits.
func completion(run *store.Run) string {
	commands := run.Commands(func(row *store.Row) bool { return run.Series(row).Tally().Missing > 0 })
	if commands == nil {
		return "Run the scenario again to compute them."
	}
	return fmt.Sprintf("To compute them, run `%s` with this folder as --out.", strings.Join(commands, "` and `"))
}
