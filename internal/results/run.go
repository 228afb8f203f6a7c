package results

import (
	"cmp"
	"math"
	"slices"
)

// Run is a manifest with the scores of its records. It keeps a few numbers per record, and no fits.
type Run struct {
	*Manifest
	Damaged int // lines that failed their checksum

	series   map[string]*Series
	statuses []string // the names behind the codes in a Series

	countSelections bool
}

// Series is all that is known of one row. Slices are indexed by replicate, from 0.
type Series struct {
	run    *Run
	wanted int
	codes  []uint8              // 0 for a missing record, else an index into statuses, plus one
	scores map[string][]float64 // NaN where there is none

	Selections map[int]int // by column, the replicates that select it
	Hits       map[int]int // by number of false positives, the true columns that a path first reaches there
	Steps      [][]float64 // by step, the p-values

	Failures []Record          // the first few
	Samples  map[string]Record // by build, its earliest record, a successful one if there is any
}

const failuresKept = 3

// NewRun returns a run without records.
func NewRun(m *Manifest) *Run {
	r := &Run{series: map[string]*Series{}}
	_, r.countSelections = m.Metric("frequency")
	r.Expect(m)
	return r
}

// Expect changes the manifest for one that asks for at least as many replicates.
func (r *Run) Expect(m *Manifest) {
	r.Manifest = m
	for _, row := range m.EachRow {
		if r.series[row.Key] == nil {
			r.series[row.Key] = &Series{run: r, scores: map[string][]float64{}, Selections: map[int]int{}, Hits: map[int]int{}, Samples: map[string]Record{}}
		}
		r.series[row.Key].wanted = max(r.series[row.Key].wanted, row.Replicates)
	}
}

// Load reads the records that a manifest asks for from a folder.
func Load(folder string, m *Manifest) (*Run, error) { return NewRun(m).read(folder) }

func (r *Run) read(folder string) (_ *Run, err error) {
	r.Damaged, err = Scan(folder, func(record *Record) error {
		r.Add(record)
		return nil
	})
	return r, err
}

// Open reads the run that a folder holds. With selections it counts them even if frequency is not a metric.
func Open(folder string, selections bool) (*Run, error) {
	m, err := ReadManifest(folder)
	if err != nil {
		return nil, err
	}
	r := NewRun(m)
	r.countSelections = r.countSelections || selections
	return r.read(folder)
}

// Series returns the scores of a row that has replicates.
func (r *Run) Series(row *Row) *Series { return r.series[row.Key] }

// Has reports whether a fit is done.
func (r *Run) Has(key string, replicate int) bool { return r.series[key].Status(replicate) != "" }

func setAt(values []float64, i int, value float64) []float64 {
	for len(values) <= i {
		values = append(values, math.NaN())
	}
	values[i] = value
	return values
}

// Add takes a record in, unless it is not asked for, lacks a score, or comes after another of the same fit.
func (r *Run) Add(record *Record) bool {
	s, i := r.series[record.Key], record.Replicate-1
	if s == nil || i >= s.wanted || s.Status(record.Replicate) != "" {
		return false
	}
	for _, metric := range r.Metrics {
		if _, scored := record.Scores[metric.Source]; !scored && metric.Source != "" && record.Status != Failed {
			return false
		}
	}
	if !slices.Contains(r.statuses, record.Status) {
		r.statuses = append(r.statuses, record.Status)
	}
	s.codes = append(s.codes, make([]uint8, max(0, i+1-len(s.codes)))...)
	s.codes[i] = uint8(slices.Index(r.statuses, record.Status) + 1)
	failed := record.Status == Failed
	if sample, ok := s.Samples[record.Build]; !ok || sample.Status == Failed && !failed || record.Replicate < sample.Replicate && !failed {
		s.Samples[record.Build] = *record
	}
	if failed {
		s.Failures = append(s.Failures, *record)
		slices.SortFunc(s.Failures, func(a, b Record) int { return cmp.Compare(a.Replicate, b.Replicate) })
		s.Failures = s.Failures[:min(len(s.Failures), failuresKept)]
	} else {
		s.addScores(record)
	}
	return true
}

func (s *Series) addScores(record *Record) {
	if s.run.countSelections {
		for _, j := range record.Columns {
			s.Selections[j]++
		}
	}
	i := record.Replicate - 1
	for _, metric := range s.run.Metrics {
		if metric.Source != "" {
			s.scores[metric.Source] = setAt(s.scores[metric.Source], i, float64(record.Scores[metric.Source]))
		}
		switch metric.Aggregate {
		case "curve":
			for _, falsePositives := range record.ROC {
				s.Hits[falsePositives]++
			}
		case "steps":
			s.Steps = append(s.Steps, make([][]float64, max(0, len(record.PValues)-len(s.Steps)))...)
			for step, pValue := range record.PValues {
				s.Steps[step] = setAt(s.Steps[step], i, pValue)
			}
		}
	}
}

// Status returns that of a replicate, from 1; it is empty if the fit is missing.
func (s *Series) Status(replicate int) string {
	if replicate > len(s.codes) || s.codes[replicate-1] == 0 {
		return ""
	}
	return s.run.statuses[s.codes[replicate-1]-1]
}

// Values returns the first scores of a metric by replicate, NaN where there is none. Trailing ones may be left off.
func (s *Series) Values(metric Metric, replicates int) []float64 {
	return s.scores[metric.Source][:min(replicates, len(s.scores[metric.Source]))]
}

// Tally counts a row's replicates.
type Tally struct {
	Done, Failed, Missing int            // Done leaves out the failed
	Unconverged           map[string]int // by status; these are among Done
}

// Tally counts the replicates of a row.
func (r *Run) Tally(row *Row) Tally {
	s := r.Series(row)
	t := Tally{Unconverged: map[string]int{}}
	for replicate := range min(row.Replicates, len(s.codes)) {
		switch status := s.Status(replicate + 1); status {
		case "":
		case Failed:
			t.Failed++
		default:
			if t.Done++; status != "converged" {
				t.Unconverged[status]++
			}
		}
	}
	t.Missing = row.Replicates - t.Done - t.Failed
	return t
}

// Total counts the replicates of all rows.
func (r *Run) Total() (total Tally) {
	for _, row := range r.EachRow {
		t := r.Tally(row)
		total.Done, total.Failed, total.Missing = total.Done+t.Done, total.Failed+t.Failed, total.Missing+t.Missing
	}
	return total
}
