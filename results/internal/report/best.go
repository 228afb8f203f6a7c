package report

import (
	"fmt"
	"slices"

	"simbench/internal/text/setting"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/results/internal/layout"
	"simbench/results/internal/plots"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// Best is the opening of the page: which method did best where.
type Best struct {
	Findings        []string // a sentence for each metric
	Helped          []string // the competitors that are told some of the truth
	Test, OtherData string
	Sheet           tables.Sheet
	Figures         []*plots.Figure // in place of the sheet, if the cells are many
}

// mostListedCells is the number of cells whose leaders a table names.
const mostListedCells = 24

func bestOf(table *layout.Table, plotter *plots.Plotter) (best Best) {
	all := summary.Outcomes(table.Entries, summary.OtherData(table.Run))
	best.Test, best.OtherData = summary.Test(table.Run), summary.OtherDataNote(table.Run)
	names := setting.Names(table.Run.Names)
	var cells []layout.Placed
	var byMetric [][]summary.Outcome
	for _, metric := range table.Run.Metrics {
		isOfAnother := func(o summary.Outcome) bool { return o.Leaders[0].Metric != metric }
		outcomes := slices.DeleteFunc(slices.Clone(all), isOfAnother)
		if len(outcomes) == 0 {
			continue
		}
		title := plotter.Title(metric)
		if len(outcomes) == 1 || !hasSeveralSettings(table.Entries) {
			for _, o := range outcomes {
				best.Findings = append(best.Findings, fmt.Sprintf("By %s%s, %s.", title, placeOf(table, o), inOneCell(o)))
			}
			continue
		}
		finding := overAllCells(table.Entries, metric, outcomes)
		best.Findings = append(best.Findings, fmt.Sprintf("By %s, %s.", title, finding))
		byMetric = append(byMetric, outcomes)
		for _, o := range outcomes {
			row := [2]string{names.Heading(o.Setting)}
			cell := tables.Cell{Text: leadersOf(o), Bold: len(o.Leaders) == 1}
			cells = append(cells, layout.Placed{Row: row, Column: title, Cell: cell})
		}
	}
	for _, row := range table.Run.Rows() {
		if row.Given != "" && row.Given != summary.Yardstick && !slices.Contains(best.Helped, row.Label) {
			best.Helped = append(best.Helped, row.Label)
		}
	}
	for _, sheet := range layout.Pivot(cells, "") {
		if len(sheet.Rows) <= mostListedCells {
			best.Sheet, best.Sheet.Prose = sheet, true
			continue
		}
		for _, outcomes := range byMetric {
			best.Figures = append(best.Figures, plotter.Best(outcomes))
		}
	}
	return best
}

// placeOf words which part of a run an outcome is for, unless it is for all.
func placeOf(table *layout.Table, o summary.Outcome) string {
	switch {
	case hasSeveralSettings(table.Entries):
		return " at " + setting.Names(table.Run.Names).Heading(o.Setting)
	case summary.OtherData(table.Run)[o.Leaders[0].Cell] > 0:
		return " among the methods that have other data"
	}
	return ""
}

func hasSeveralSettings(entries []summary.Entry) bool {
	return slices.ContainsFunc(entries, func(e summary.Entry) bool { return e.Cell.Setting != entries[0].Cell.Setting })
}

// someOf names a few labels, and counts the rest.
func someOf(labels []string) string {
	const named = 3
	if len(labels) > named+1 {
		labels = append(labels[:named:named], words.Count(len(labels)-named, "other"))
	}
	return words.List(labels)
}

func labelsOf(entries []summary.Entry) (labels []string) {
	for _, e := range entries {
		labels = append(labels, e.Row.Label)
	}
	return labels
}

func leadersOf(o summary.Outcome) string {
	switch {
	case o.Tied == o.Competitors:
		return "all are equal"
	case len(o.Leaders) == o.Competitors:
		return "no clear difference"
	}
	return someOf(labelsOf(o.Leaders))
}

func inOneCell(o summary.Outcome) string {
	if o.Tied == o.Competitors {
		return "all methods are equal"
	}
	labels := labelsOf(o.Leaders)
	finding := someOf(labels[:o.Tied]) + words.Agree(o.Tied, " is the best", " tie for the best")
	if len(labels) == o.Tied {
		return finding + ", and the others are clearly worse"
	}
	near := labels[o.Tied:]
	return finding + ", but " + someOf(near) + words.Agree(len(near), " is", " are") + " not clearly worse"
}

func overAllCells(entries []summary.Entry, metric store.Metric, outcomes []summary.Outcome) string {
	if !slices.ContainsFunc(outcomes, func(o summary.Outcome) bool { return o.Tied < o.Competitors }) {
		return "all methods are equal in every cell"
	}
	standings := summary.Ranking(entries, metric.Name)
	mostLed := slices.MaxFunc(standings, func(a, b *summary.Standing) int { return a.Leads - b.Leads }).Leads
	var leading, ranking []string
	for _, s := range standings {
		if s.Leads == mostLed {
			leading = append(leading, s.Label)
		}
		if s.MeanRank() == standings[0].MeanRank() {
			ranking = append(ranking, s.Label)
		}
	}
	finding := fmt.Sprintf("%s %s most often among the best, in %d of %s",
		someOf(leading), words.Agree(len(leading), "is", "are"), mostLed, words.Count(len(outcomes), "cell"))
	rank := fmt.Sprintf("%s the best mean rank, %.1f", words.Agree(len(ranking), "has", "have"), standings[0].MeanRank())
	if slices.Equal(leading, ranking) {
		return finding + ", and " + rank
	}
	return finding + "; " + someOf(ranking) + " " + rank
}
