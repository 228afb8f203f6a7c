package summary

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/setting"
	"simbench/internal/text/suggest"
	"simbench/results/store"
)

// oneTail is the level, on each side, of the two-sided test at 5% that tells rows apart.
const oneTail = 0.025

// Worsening compares two series in a metric's own direction: a positive mean says that a is worse than b.
func Worsening(m store.Metric, a, b []float64) stats.Paired {
	if m.Better == store.Higher {
		return stats.Pair(b, a)
	}
	return stats.Pair(a, b)
}

// contests groups the entries that can be compared: those of one plain metric, in one setting and on the same
// data. It returns their indices.
func contests(entries []Entry) (groups [][]int) {
	type contest struct{ setting, data, metric string }
	places := map[contest]int{}
	for i, e := range entries {
		if !e.Plain() {
			continue
		}
		key := contest{e.Cell.Setting, dataOf(e.Cell), e.Metric.Name}
		if _, seen := places[key]; !seen {
			places[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], i)
	}
	return groups
}

// Yardstick is what the rows are given that do not compete.
const Yardstick = "the true coefficients"

// competitors leaves the oracles out of a contest: they are yardsticks.
func competitors(entries []Entry, contest []int) []int {
	return slices.DeleteFunc(contest, func(i int) bool { return entries[i].Row.Given == Yardstick })
}

// testable also leaves out the entries with a single replicate.
func testable(entries []Entry, contest []int) []int {
	return slices.DeleteFunc(competitors(entries, contest), func(i int) bool { return entries[i].Reps < 2 })
}

// compareFigures is negative if a is better than b in a metric, and 0 if they are equal up to rounding.
func compareFigures(m store.Metric, a, b float64) int {
	const rounding = 1e-10
	switch {
	case math.Abs(a-b) <= rounding*max(math.Abs(a), math.Abs(b)):
		return 0
	case m.Better == store.Higher:
		return cmp.Compare(b, a)
	}
	return cmp.Compare(a, b)
}

// compareMeans goes by the means of the replicates, whatever the table shows.
func compareMeans(a, b Entry) int {
	meanOfA, _ := stats.Mean(Defined(a.Values))
	meanOfB, _ := stats.Mean(Defined(b.Values))
	return compareFigures(a.Metric, meanOfA, meanOfB)
}

// bestFirst orders entries by their figures, and those with the same median by their means.
func bestFirst(a, b Entry) int {
	order := compareFigures(a.Metric, a.Mean, b.Mean)
	if order == 0 && a.IsMedian {
		return compareMeans(a, b)
	}
	return order
}

// Test names the one that tells a run's rows apart.
func Test(run *store.Run) string {
	medians := slices.DeleteFunc(slices.Clone(run.Metrics), func(m store.Metric) bool {
		return run.SummaryOf(m) != store.Median
	})
	switch len(medians) {
	case 0:
		return "a paired t test at 5%"
	case len(run.Metrics):
		return "a sign test at 5%"
	}
	return "a paired t test at 5%, or for medians a sign test,"
}

// losesTo goes by the sign test for medians, and otherwise by the t test. One outlier can blunt that, so being worse
// in every replicate counts too.
func (e Entry) losesTo(other Entry) bool {
	worsening := Worsening(e.Metric, e.Values, other.Values)
	isWorse := worsening.PMostlyAbove() <= oneTail
	if !e.IsMedian {
		isWorse = worsening.PAbove() <= oneTail || isWorse && worsening.Above == worsening.N
	}
	return isWorse && bestFirst(e, other) != 0
}

// Leaders marks the best entry of each contest, and those that cannot be told from it.
func Leaders(entries []Entry) []bool {
	leads := make([]bool, len(entries))
	for _, contest := range contests(entries) {
		contest = testable(entries, contest)
		if len(contest) < 2 || entries[contest[0]].Metric.Better == "" {
			continue
		}
		best := slices.MinFunc(contest, func(i, j int) int { return bestFirst(entries[i], entries[j]) })
		for _, i := range contest {
			leads[i] = !entries[i].losesTo(entries[best])
		}
	}
	return leads
}

// Outcome is that of one cell and metric.
type Outcome struct {
	Setting     setting.Setting // with a further key if another case has the same one, and other data
	Leaders     []Entry         // the best first
	Tied        int             // the leaders that have the best figure
	Competitors int
}

// Outcomes returns those of the contests that have a leader.
func Outcomes(entries []Entry, otherData map[*store.Cell]int) (outcomes []Outcome) {
	leads := Leaders(entries)
	for _, contest := range contests(entries) {
		contest = testable(entries, contest)
		o := Outcome{Competitors: len(contest)}
		for _, i := range contest {
			if leads[i] {
				o.Leaders = append(o.Leaders, entries[i])
			}
		}
		slices.SortStableFunc(o.Leaders, bestFirst)
		for _, e := range o.Leaders {
			if compareFigures(e.Metric, e.Mean, o.Leaders[0].Mean) == 0 {
				o.Tied++
			}
		}
		if o.Leaders == nil {
			continue
		}
		cell := o.Leaders[0].Cell
		o.Setting = setting.Parse(cell.Setting)
		if otherData[cell] > 0 {
			o.Setting = append(o.Setting, setting.Pair{Key: "group of methods", Value: fmt.Sprint(otherData[cell])})
		}
		outcomes = append(outcomes, o)
	}
	return outcomes
}

// Differences returns each entry's paired difference from the row with the given label; N is 0 where there is none.
func Differences(entries []Entry, label string) ([]stats.Paired, error) {
	var labels []string
	for _, e := range entries {
		if !slices.Contains(labels, e.Row.Label) {
			labels = append(labels, e.Row.Label)
		}
	}
	if !slices.Contains(labels, label) {
		return nil, fmt.Errorf("--versus: no method of this table is labelled %q, or --methods leaves it out; %s",
			label, suggest.Among(label, labels))
	}
	differences := slices.Repeat([]stats.Paired{stats.Pair(nil, nil)}, len(entries))
	for _, contest := range contests(entries) {
		place := slices.IndexFunc(contest, func(i int) bool { return entries[i].Row.Label == label })
		if place < 0 {
			continue
		}
		reference := contest[place]
		for _, i := range contest {
			if i != reference {
				differences[i] = stats.Pair(entries[i].Values, entries[reference].Values)
			}
		}
	}
	return differences, nil
}

// Standing is one method's record over all cells.
type Standing struct {
	Label               string
	Cells, Leads        int
	Wins, Draws, Losses int // against each other method in each cell

	ranks, seconds []float64 // by cell
}

// MeanRank is over the cells. Equal means share their ranks.
func (s *Standing) MeanRank() float64 {
	mean, _ := stats.Mean(s.ranks)
	return mean
}

// Seconds is the mean time of a fit, or NaN unless time is a metric.
func (s *Standing) Seconds() float64 {
	mean, _ := stats.Mean(s.seconds)
	return mean
}

// Ranking orders the methods by their mean rank on a metric.
func Ranking(entries []Entry, metric string) []*Standing {
	var standings []*Standing
	byLabel, leads := map[string]*Standing{}, Leaders(entries)
	for _, contest := range contests(entries) {
		contest = competitors(entries, contest)
		for _, i := range contest {
			e := entries[i]
			s := byLabel[e.Row.Label]
			if s == nil {
				s = &Standing{Label: e.Row.Label}
				byLabel[s.Label] = s
				standings = append(standings, s)
			}
			if e.Metric.Name == store.TimeScore {
				s.seconds = append(s.seconds, e.Mean)
			}
			if e.Metric.Name == metric {
				s.compete(entries, contest, i, leads[i])
			}
		}
	}
	standings = slices.DeleteFunc(standings, func(s *Standing) bool { return s.Cells == 0 })
	slices.SortStableFunc(standings, func(a, b *Standing) int { return cmp.Compare(a.MeanRank(), b.MeanRank()) })
	return standings
}

// compete adds the outcome of entry i's contest.
func (s *Standing) compete(entries []Entry, contest []int, i int, leads bool) {
	s.Cells++
	if leads {
		s.Leads++
	}
	own, rank := entries[i], 1.0
	for _, j := range contest {
		if j == i {
			continue
		}
		other := entries[j]
		rank += float64(1+compareFigures(own.Metric, own.Mean, other.Mean)) / 2
		switch {
		case own.losesTo(other):
			s.Losses++
		case other.losesTo(own):
			s.Wins++
		default:
			s.Draws++
		}
	}
	s.ranks = append(s.ranks, rank)
}
