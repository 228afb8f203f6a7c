package store

import (
	"maps"
	"math"
	"slices"
	"unique"
)

// Run is a manifest with the scores of its records. It keeps a few numbers per record, and no fits.
type Run struct {
	*Manifest
	Damaged int // lines that failed their checksum

	series   map[*Row]*Series
	byKey    map[string][]*Series
	sources  []string
	statuses []string // the names behind the codes in a Series

	countsSelections, keepsCurves, keepsSteps, keepsTuned bool
	unscored                                              bool
}

// Series is all that is known of one row, over that row's own replicates.
type Series struct {
	Selections  map[int]int                 // by column, the replicates that select it
	Hits        map[int]int                 // by number of false positives, the true columns first reached there
	Limits      map[Limit]int               // the replicates that met each
	Warnings    map[string]int              // the replicates that gave each
	Notes       map[string]int              // the replicates that gave each
	Warned      int                         // the replicates that gave any
	Draws       map[int]float64             // by replicate from 1, the fingerprint of a script's data
	TrueColumns int                         // summed over the records that state their number
	Tuned       map[int][]map[string]string // by replicate from 1, if the reading asks for them
	Steps       [][]float64                 // the p-values, by step and then by replicate from 0

	run       *Run
	row       *Row
	cell      *Cell
	codes     []uint8              // by replicate from 0: 0 for a missing record, else an index into statuses, plus one
	scores    map[string][]float64 // by source and then by replicate from 0; NaN where there is none
	failures  map[int]unique.Handle[string]
	locations map[int]location // by replicate from 1, if the reading asks for them
	builds    builds
	setAside  bool
}

// NewRun returns a run without records.
func NewRun(m *Manifest, reading Reading) *Run {
	has := func(aggregate Aggregate) bool {
		return slices.ContainsFunc(m.Metrics, func(metric Metric) bool { return metric.Aggregate == aggregate })
	}
	r := &Run{
		Manifest: m, series: map[*Row]*Series{}, byKey: map[string][]*Series{}, sources: m.sources(),
		countsSelections: reading.Details || has(ByFrequency), keepsCurves: has(ByCurve), keepsSteps: has(BySteps),
		keepsTuned: reading.Details,
	}
	for cell, row := range m.Rows() {
		s := &Series{
			Selections: map[int]int{}, Hits: map[int]int{},
			Limits: map[Limit]int{}, Tuned: map[int][]map[string]string{},
			Warnings: map[string]int{}, Notes: map[string]int{},
			Draws: map[int]float64{}, locations: map[int]location{},
			run: r, row: row, cell: cell, scores: map[string][]float64{}, failures: map[int]unique.Handle[string]{},
			builds: builds{own: m.BuildOf(row), sources: r.sources},
		}
		r.series[row] = s
		r.byKey[row.Key] = append(r.byKey[row.Key], s)
	}
	return r
}

// Series returns the scores of one of the manifest's Rows.
func (r *Run) Series(row *Row) *Series { return r.series[row] }

// Narrowed returns a view of some of the run's rows and metrics. A row that is left out has no replicates in the
// view's manifest, but keeps its Series, for the ratios and the relative metrics of the others.
func (r *Run) Narrowed(keep func(*Cell, *Row) bool, metrics []Metric) *Run {
	view, manifest := *r, *r.Manifest
	view.Manifest, view.series = &manifest, map[*Row]*Series{}
	manifest.Metrics, manifest.Cells = metrics, slices.Clone(r.Cells)
	for c := range r.Cells {
		cell := &r.Cells[c]
		rows := slices.Clone(cell.Rows)
		manifest.Cells[c].Rows = rows
		for i := range rows {
			view.series[&rows[i]] = r.series[&cell.Rows[i]]
			if !keep(cell, &cell.Rows[i]) {
				rows[i].Replicates = 0
			}
		}
	}
	return &view
}

// HasUnscored reports whether the folder holds fits of the run's rows that lack one of its scores.
func (r *Run) HasUnscored() bool { return r.unscored }

// Add takes a record into every row that asks for it and lacks it, and reports whether there was one.
func (r *Run) Add(record *Record) (taken bool) {
	for _, s := range r.byKey[record.Key] {
		if s.wants(record) && s.add(record) {
			taken = true
		}
	}
	return taken
}

// wants reports whether a record of the row's key is for one of its replicates, and for the run's metrics.
func (s *Series) wants(record *Record) bool {
	switch {
	case record.Replicate < 1 || record.Replicate > s.row.Replicates:
		return false
	case record.Status == Failed:
		return record.FailedScore == "" || slices.Contains(s.run.sources, record.FailedScore)
	}
	for _, source := range s.run.sources {
		if _, scored := record.Scores[source]; !scored {
			return false
		}
	}
	return true
}

// add takes in the first record of a fit, or a success in place of a failure.
func (s *Series) add(record *Record) bool {
	present := s.Status(record.Replicate)
	if present != "" && (present != Failed || record.Status == Failed) {
		return false
	}
	s.setStatus(record.Replicate, record.Status)
	if record.Status == Failed {
		s.failures[record.Replicate] = unique.Make(record.Error) // most failures share their message
		return true
	}
	delete(s.failures, record.Replicate)
	s.addScores(record)
	s.addLimits(record)
	s.addWarnings(record)
	for _, note := range record.Notes {
		s.Notes[note]++
	}
	if record.Draw != 0 {
		s.Draws[record.Replicate] = record.Draw
	}
	if s.run.keepsTuned {
		s.Tuned[record.Replicate] = record.Tuned
	}
	return true
}

func (s *Series) addWarnings(record *Record) {
	warnings := slices.Clip(record.Warnings)
	for _, source := range s.run.sources {
		warnings = append(warnings, record.ScoreWarnings[source]...)
	}
	for _, warning := range warnings {
		s.Warnings[warning]++
	}
	if len(warnings) > 0 {
		s.Warned++
	}
}

// addLimits takes the status for the limit of a record that lists none, as those of format 1 do.
func (s *Series) addLimits(record *Record) {
	for _, limit := range record.Limits {
		s.Limits[limit]++
	}
	if record.Limits == nil && record.Status != converged {
		s.Limits[Limit{Status: record.Status}]++
	}
}

func (s *Series) setStatus(replicate int, status string) {
	if !slices.Contains(s.run.statuses, status) {
		s.run.statuses = append(s.run.statuses, status)
	}
	for len(s.codes) < replicate {
		s.codes = append(s.codes, 0)
	}
	s.codes[replicate-1] = uint8(slices.Index(s.run.statuses, status) + 1)
}

func (s *Series) addScores(record *Record) {
	i := record.Replicate - 1
	for _, source := range s.run.sources {
		s.scores[source] = setAt(s.scores[source], i, float64(record.Scores[source]))
	}
	if s.run.countsSelections {
		for _, j := range record.Columns {
			s.Selections[j]++
		}
	}
	if s.run.keepsCurves {
		s.TrueColumns += record.TrueSize
		for _, falsePositives := range record.ROC {
			s.Hits[falsePositives]++
		}
	}
	if s.run.keepsSteps {
		for step, pValue := range record.PValues {
			if step == len(s.Steps) {
				s.Steps = append(s.Steps, nil)
			}
			s.Steps[step] = setAt(s.Steps[step], i, pValue)
		}
	}
}

func setAt(values []float64, i int, value float64) []float64 {
	for len(values) <= i {
		values = append(values, math.NaN())
	}
	values[i] = value
	return values
}

// Status returns that of a replicate, from 1. It is empty if the fit is missing.
func (s *Series) Status(replicate int) string {
	if replicate > len(s.codes) || s.codes[replicate-1] == 0 {
		return ""
	}
	return s.run.statuses[s.codes[replicate-1]-1]
}

// HasFit reports whether [Series.Fit] has a record of a replicate, from 1.
func (s *Series) HasFit(replicate int) bool { return s.locations[replicate].size > 0 }

// Fit reads from its folder the whole record of a replicate that succeeded, if the reading asked for Fits.
// It returns nil if there is none.
func (s *Series) Fit(replicate int) (*Record, error) {
	if !s.HasFit(replicate) {
		return nil, nil
	}
	return s.locations[replicate].read()
}

// Values returns a metric's scores by replicate from 0, NaN where there is none. Trailing ones may be left off.
func (s *Series) Values(metric Metric) []float64 { return s.scores[metric.Source] }

// Shown returns the values that a table summarises, of the replicates from first to last, counted from 1. They are
// the scores or, for a relative metric, those over the other row's: NaN where that is 0 or missing.
func (s *Series) Shown(metric Metric, first, last int) []float64 {
	values := s.Values(metric)
	values = values[min(first-1, len(values)):min(last, len(values))]
	if metric.RelativeTo == "" {
		return values
	}
	var divisors []float64
	for r := range s.cell.Rows {
		if row := &s.cell.Rows[r]; row.Label == metric.RelativeTo && row.Replicates > 0 {
			divisors = s.run.Series(row).Values(metric)
		}
	}
	relative := slices.Repeat([]float64{math.NaN()}, len(values))
	for k, value := range values {
		if i := first - 1 + k; i < len(divisors) && !math.IsInf(value/divisors[i], 0) {
			relative[k] = value / divisors[i]
		}
	}
	return relative
}

// Failures returns the first few failed fits, as records that hold only the replicate and the error.
func (s *Series) Failures() (failures []Record) {
	const kept = 3
	replicates := slices.Sorted(maps.Keys(s.failures))
	for _, replicate := range replicates[:min(len(replicates), kept)] {
		failures = append(failures, Record{Replicate: replicate, Status: Failed, Error: s.failures[replicate].Value()})
	}
	return failures
}

// Tally counts fits.
type Tally struct {
	Done, Failed, Missing int // Done leaves out the failed
}

// Tally counts the row's replicates.
func (s *Series) Tally() Tally {
	t := Tally{Failed: len(s.failures)}
	for i := range s.codes {
		if status := s.Status(i + 1); status != "" && status != Failed {
			t.Done++
		}
	}
	t.Missing = s.row.Replicates - t.Done - t.Failed
	return t
}

// Tally counts the replicates of all rows.
func (r *Run) Tally() (total Tally) {
	for _, row := range r.Rows() {
		t := r.series[row].Tally()
		total.Done += t.Done
		total.Failed += t.Failed
		total.Missing += t.Missing
	}
	return total
}
