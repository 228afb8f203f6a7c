package summary

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"simbench/internal/text/words"
	"simbench/results/store"
)

// warned is the warnings of one label, over all cells.
type warned struct {
	fits, done int
	counts     map[string]int
}

// warningNotes has a note for each label with warnings, which counts them and quotes the most frequent.
func warningNotes(run *store.Run) (notes []string) {
	var labels []string
	byLabel := map[string]*warned{}
	for _, row := range run.Rows() {
		if byLabel[row.Label] == nil {
			labels = append(labels, row.Label)
			byLabel[row.Label] = &warned{counts: map[string]int{}}
		}
		w, series := byLabel[row.Label], run.Series(row)
		w.fits += series.Warned
		w.done += series.Tally().Done
		for text, count := range series.Warnings {
			w.counts[text] += count
		}
	}
	for _, label := range labels {
		if w := byLabel[label]; w.fits > 0 {
			notes = append(notes, fmt.Sprintf("There were warnings in %d of %s of %s: %s.",
				w.fits, words.Count(w.done, "fit"), label, w.quoted()))
		}
	}
	return notes
}

var number = regexp.MustCompile(`-?[0-9][0-9.]*(e[-+]?[0-9]+)?`)

// warningKind is the warnings that differ only in their numbers.
type warningKind struct {
	example string
	count   int
	varies  bool
}

func (w *warned) kinds() (kinds []*warningKind) {
	byPattern := map[string]*warningKind{}
	for _, text := range slices.Sorted(maps.Keys(w.counts)) {
		pattern := number.ReplaceAllString(text, "0")
		if byPattern[pattern] == nil {
			byPattern[pattern] = &warningKind{example: text}
			kinds = append(kinds, byPattern[pattern])
		}
		kind := byPattern[pattern]
		kind.count += w.counts[text]
		kind.varies = kind.example != text
	}
	slices.SortStableFunc(kinds, func(a, b *warningKind) int { return cmp.Compare(b.count, a.count) })
	return kinds
}

func (w *warned) quoted() string {
	const most = 5
	kinds := w.kinds()
	var quotes []string
	for _, kind := range kinds[:min(len(kinds), most)] {
		tally := fmt.Sprint(kind.count, " times")
		if kind.count == 1 {
			tally = "once"
		}
		if kind.varies {
			tally += ", with various numbers"
		}
		quotes = append(quotes, fmt.Sprintf(`"%s" (%s)`, kind.example, tally))
	}
	if others := len(kinds) - most; others > 0 {
		quotes = append(quotes, "and "+words.Count(others, "other kind")+", which `simbench replay` shows fit by fit")
	}
	return strings.Join(quotes, "; ")
}
