// Package published sets a run beside the figures that a paper printed.
package published

import (
	"cmp"
	"io/fs"
	"math"
	"slices"
	"strings"

	"simbench/internal/files/figures"
	"simbench/internal/numeric/stats"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// Studies lists the studies in the order of the catalogue's manual.
var Studies = []string{"pairwise", "tilting", "seqtest", "multiresponse", "spac", "rlasso"}

// Figure is one cell of a printed table.
type Figure = figures.Figure

// Split returns the study and the table of a catalogue name: seqtest/table2.4 gives seqtest and 2.4.
func Split(name string) (study, table string) {
	study, table, _ = strings.Cut(name, "/")
	return study, strings.TrimPrefix(table, "table")
}

// InCatalogue returns the published figures of a catalogue scenario. Tests check that every file of them parses.
func InCatalogue(catalogue fs.FS, name string) []Figure {
	study, _ := Split(name)
	content, _ := fs.ReadFile(catalogue, study+"/published.csv")
	all, _ := figures.Parse(string(content), 1)
	return figures.Of(name, all)
}

// Of returns the published figures of a run: those that it keeps, or else the catalogue's, which may be nil.
func Of(m *store.Manifest, catalogue fs.FS) []Figure {
	if m.Catalogue && catalogue != nil {
		return InCatalogue(catalogue, m.Name)
	}
	all, _ := figures.Parse(m.Published.Text, m.Published.Replicates) // they were checked with the scenario
	return figures.Of(m.Name, all)
}

// Verdict says how a cell stands to the paper's.
type Verdict string

// The verdicts on a cell.
const (
	Agrees       Verdict = "agrees"
	Differs      Verdict = "differs"
	Inconsistent Verdict = "inconsistent"
	NoData       Verdict = "no-data"
	NotCompared  Verdict = "not-compared"
)

// Verdicts lists them all.
var Verdicts = []Verdict{Agrees, Differs, Inconsistent, NoData, NotCompared}

// allowance is the largest gap that agrees: three standard errors of the difference, and the rounding.
func allowance(f Figure, e summary.Entry) float64 {
	ours, theirs := float64(e.Reps), float64(f.Reps)
	if e.Metric.Aggregate == store.ByFrequency {
		// Two binomial shares, pooled: our own standard error is 0 for a variable that we never select.
		pooled := min(max((ours*e.Mean+theirs*f.Value)/(ours+theirs), 0), 100)
		return 3*math.Sqrt(pooled*(100-pooled)*(1/ours+1/theirs)) + f.Rounding
	}
	se := e.SE
	if math.IsNaN(se) {
		se = 0
	}
	// The figure's standard error is as printed, or else ours at the paper's replicates.
	return max(3*math.Hypot(se, cmp.Or(f.SE, se*math.Sqrt(ours/theirs))), reachOfTiedMedian(f, e)) + f.Rounding
}

// reachOfTiedMedian is for the median of a count, whose standard error can be 0 though another run's median is the
// next number. That one has our rank 1/2, give or take three standard errors; this is how far that reaches towards
// the figure. It is 0 for any other entry.
func reachOfTiedMedian(f Figure, e summary.Entry) float64 {
	values := summary.Defined(e.Values)
	if !e.IsMedian || len(slices.Compact(slices.Sorted(slices.Values(values)))) == len(values) {
		return 0
	}
	ranks := min(1.5*math.Sqrt(1/float64(e.Reps)+1/float64(f.Reps)), 0.5)
	return math.Abs(stats.Quantile(values, 0.5+math.Copysign(ranks, f.Value-e.Mean)) - e.Mean)
}

// unsoundness says why the delta method behind a ratio's or a deviation's standard error does not hold, for us or at
// the paper's replicates; or is empty. It needs the denominator, or the variance, to be well away from zero.
func unsoundness(f Figure, e summary.Entry) string {
	const mostWobble = 0.3
	wobble := e.Wobble * math.Sqrt(max(1, float64(e.Reps)/float64(f.Reps)))
	switch {
	case wobble <= mostWobble:
	case e.Metric.Aggregate == store.ByRatio:
		return "the ratio's denominator is too uncertain for a sound test"
	case e.Metric.Aggregate == store.BySD:
		return "too few replicates carry the spread for a sound test"
	}
	return ""
}

// judge compares our estimate with the figure.
func judge(f Figure, e summary.Entry) Line {
	l := Line{Figure: f, Mean: e.Mean, SE: e.SE, Reps: e.Reps, Verdict: NotCompared, Allowance: math.NaN()}
	// A gap of just half a place is within the rounding.
	gap, rounding := math.Abs(e.Mean-f.Value), (1+1e-9)*f.Rounding
	allowed, unsound := allowance(f, e), unsoundness(f, e)
	switch {
	case f.Inconsistent:
		l.Verdict = Inconsistent
	case math.IsNaN(e.Mean) || e.Metric.Name == store.TimeScore:
	case gap > rounding && unsound != "":
		l.Untested = unsound
	case gap <= max(allowed, rounding):
		l.Verdict, l.Allowance = Agrees, allowed
		l.Loose = gap > rounding && l.Allowance > max(math.Abs(e.Mean), math.Abs(f.Value))/2
	default:
		l.Verdict, l.Allowance = Differs, allowed
	}
	return l
}
