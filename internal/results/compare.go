package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/suggest"
)

// Worsening compares two series in a metric's own direction: a positive mean says that a is worse than b.
func (m Metric) Worsening(a, b []float64) stats.Paired {
	if m.Better == "higher" {
		return stats.Pair(b, a)
	}
	return stats.Pair(a, b)
}

// Contests groups the entries that can be compared: those of one cell and one plain metric. It returns their indices.
func Contests(entries []Entry) (contests [][]int) {
	type contest struct {
		cell   *Cell
		metric string
	}
	places := map[contest]int{}
	for i, e := range entries {
		if e.Metric.Aggregate != "" || math.IsNaN(e.Mean) {
			continue
		}
		key := contest{e.Cell, e.Metric.Name}
		if _, seen := places[key]; !seen {
			places[key], contests = len(contests), append(contests, nil)
		}
		contests[places[key]] = append(contests[places[key]], i)
	}
	return contests
}

func (e Entry) loss() float64 {
	if e.Metric.Better == "higher" {
		return -e.Mean
	}
	return e.Mean
}

// Leaders marks the best entry of each contest, and those that a two-sided paired t test at 5% cannot tell from it.
// An oracle is a yardstick and does not compete.
func Leaders(entries []Entry) []bool {
	leads := make([]bool, len(entries))
	for _, contest := range Contests(entries) {
		contest = slices.DeleteFunc(contest, func(i int) bool { return entries[i].Row.IsOracle() || entries[i].Metric.Better == "" })
		if len(contest) < 2 {
			continue
		}
		best := entries[slices.MinFunc(contest, func(i, j int) int { return cmp.Compare(entries[i].loss(), entries[j].loss()) })]
		for _, i := range contest {
			leads[i] = best.Metric.Worsening(entries[i].Values, best.Values).PAbove() > 0.025
		}
	}
	return leads
}

// IsOracle reports whether the row is handed the true coefficients.
func (r *Row) IsOracle() bool { return r.Given == "the true coefficients" }

// Differences returns each entry's paired difference from the row with the given label; N is 0 where there is none.
func Differences(entries []Entry, label string) ([]stats.Paired, error) {
	var labels []string
	for _, e := range entries {
		if !slices.Contains(labels, e.Row.Label) {
			labels = append(labels, e.Row.Label)
		}
	}
	if !slices.Contains(labels, label) {
		return nil, fmt.Errorf("--versus: no method is labelled %q; %s", label, suggest.Among(label, labels))
	}
	differences := slices.Repeat([]stats.Paired{stats.Pair(nil, nil)}, len(entries))
	for _, contest := range Contests(entries) {
		if at := slices.IndexFunc(contest, func(i int) bool { return entries[i].Row.Label == label }); at >= 0 {
			for _, i := range contest {
				if i != contest[at] {
					differences[i] = stats.Pair(entries[i].Values, entries[contest[at]].Values)
				}
			}
		}
	}
	return differences, nil
}

// Standing is one method's record over all cells.
type Standing struct {
	Label                   string
	MeanRank                float64
	Cells, Leads            int
	Wins, Draws, Losses     int     // against each other method in each cell, by a two-sided paired t test at 5%
	Seconds                 float64 // per fit; NaN unless time is a metric
	rankSum, timeSum, timed float64
}

// Ranking orders the methods by their mean rank on a metric. Equal means share their ranks.
func Ranking(entries []Entry, metric string) []*Standing {
	var standings []*Standing
	byLabel, leads := map[string]*Standing{}, Leaders(entries)
	for _, contest := range Contests(entries) {
		contest = slices.DeleteFunc(contest, func(i int) bool { return entries[i].Row.IsOracle() })
		for _, i := range contest {
			e := entries[i]
			if byLabel[e.Row.Label] == nil {
				byLabel[e.Row.Label] = &Standing{Label: e.Row.Label}
				standings = append(standings, byLabel[e.Row.Label])
			}
			s := byLabel[e.Row.Label]
			if e.Metric.Name == TimeScore {
				s.timeSum, s.timed = s.timeSum+e.Mean, s.timed+1
			}
			if e.Metric.Name != metric {
				continue
			}
			if s.Cells, s.rankSum = s.Cells+1, s.rankSum+1; leads[i] {
				s.Leads++
			}
			for _, j := range contest {
				if j != i {
					s.meet(e, entries[j])
				}
			}
		}
	}
	standings = slices.DeleteFunc(standings, func(s *Standing) bool { return s.Cells == 0 })
	for _, s := range standings {
		s.MeanRank, s.Seconds = s.rankSum/float64(s.Cells), s.timeSum/s.timed
	}
	slices.SortStableFunc(standings, func(a, b *Standing) int { return cmp.Compare(a.MeanRank, b.MeanRank) })
	return standings
}

func (s *Standing) meet(own, other Entry) {
	s.rankSum += float64(1+cmp.Compare(own.loss(), other.loss())) / 2
	switch worse := own.Metric.Worsening(own.Values, other.Values); {
	case worse.PAbove() <= 0.025:
		s.Losses++
	case worse.Reversed().PAbove() <= 0.025:
		s.Wins++
	default:
		s.Draws++
	}
}
