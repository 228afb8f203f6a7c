package published

import (
	"bytes"
	"encoding/csv"
	"io/fs"
	"regexp"
	"slices"

	"simbench/results/internal/summary"
)

// Standing is how much is known of why a cell differs.
type Standing string

// The standings. The first two are spelt as in differences.csv.
const (
	Shown   Standing = "shown" // the printed figures or a computation demonstrate the cause
	Guess   Standing = "guess" // it is plausible, and no more
	Unknown Standing = "unknown"
)

// Reason is why a cell differs.
type Reason struct {
	Standing
	Text string
}

var noReason = Reason{Unknown, "no reason is known"}

func (r Reason) String() string {
	return map[Standing]string{Shown: "a cause was shown: ", Guess: "a guess: "}[r.Standing] + r.Text
}

// clause words the reason as the end of a sentence.
func (r Reason) clause() string {
	return map[Standing]string{Shown: "the cause was shown: ", Guess: "the cause is only a guess: "}[r.Standing] + r.Text
}

// explanation is a row of differences.csv: the reason for the differences in the cells that its patterns match.
type explanation struct {
	table, setting, method, metric *regexp.Regexp
	ours                           *regexp.Regexp // the side of the figure on which we are: higher or lower
	Reason
}

// rows returns a CSV file of the catalogue without its header. Tests check that every one of them parses.
func rows(catalogue fs.FS, file string) [][]string {
	content, _ := fs.ReadFile(catalogue, file)
	all, _ := csv.NewReader(bytes.NewReader(content)).ReadAll()
	return all[min(1, len(all)):]
}

func explanations(catalogue fs.FS, study string) (all []explanation) {
	whole := func(pattern string) *regexp.Regexp { return regexp.MustCompile("^(?:" + pattern + ")$") }
	for _, row := range rows(catalogue, study+"/differences.csv") {
		all = append(all, explanation{
			whole(row[0]), whole(row[1]), whole(row[2]), whole(row[3]), whole(row[4]), Reason{Standing(row[5]), row[6]},
		})
	}
	return all
}

func (e explanation) covers(f Figure) bool {
	return e.table.MatchString(f.Table) && e.setting.MatchString(f.Setting) &&
		e.method.MatchString(f.Method) && e.metric.MatchString(f.Metric)
}

// rates are the metrics, beside shares of replicates, that some papers print in percent and others do not.
var rates = []string{"sens", "spec", "fpr", "fnr", "false_rate", "fdp", "class_error", "auc", "pve", "frequency"}

// scaleSlip guesses that a share was taken for a percentage, or the reverse, if the figure would then agree.
func scaleSlip(f Figure, e summary.Entry) Reason {
	canBeShare := e.Metric.Share || e.Metric.RelativeTo != "" || slices.Contains(rates, e.Metric.Name)
	if !canBeShare {
		return noReason
	}
	for factor, advice := range map[float64]string{100: "multiply", 0.01: "divide"} {
		scaled := f
		scaled.Value, scaled.SE, scaled.Rounding = factor*f.Value, factor*f.SE, factor*f.Rounding
		if line := judge(scaled, e); line.Verdict == Agrees && !line.Loose && e.Mean != 0 {
			return Reason{Guess, "one of the two is in percent; " + advice + " the figure by 100"}
		}
	}
	return noReason
}

// reasonFor returns the first that covers the figure, and a difference to the side of our mean.
func reasonFor(f Figure, mean float64, known []explanation) Reason {
	side := "lower"
	if mean > f.Value {
		side = "higher"
	}
	for _, e := range known {
		if e.covers(f) && e.ours.MatchString(side) {
			return e.Reason
		}
	}
	return noReason
}
