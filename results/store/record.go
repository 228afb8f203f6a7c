package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
)

// Failed is the status of a fit that ended in an error, a panic or a time-out.
const Failed = "failed"

// converged is that of a fit which nothing bounded.
const converged = "converged"

// Statuses of the lines that are no fit.
const (
	discarded = "discarded" // voids the older lines of its key and build; without a build, of every build
	confirmed = "confirmed" // says that another build gives the same answers as its build
)

// TimeScore is the one score that differs between runs.
const TimeScore = "time"

// Record is one fit of one method on one replicate.
type Record struct {
	Key       string           `json:"key"`
	Replicate int              `json:"replicate"` // from 1
	Build     string           `json:"build"`
	Status    string           `json:"status"`
	Scores    map[string]Score `json:"scores,omitempty"` // by source

	Limits []Limit             `json:"limits,omitempty"`
	Tuned  []map[string]string `json:"tuned,omitempty"` // what tuning chose: one set, or one for each response

	Warnings      []string            `json:"warnings,omitempty"`
	Notes         []string            `json:"notes,omitempty"`
	ScoreWarnings map[string][]string `json:"score_warnings,omitempty"` // by source
	Seconds       float64             `json:"seconds,omitempty"`        // that the fit would take alone

	// Draw is a fingerprint of the data, if a script drew them.
	Draw float64 `json:"draw,omitempty"`

	Error       string `json:"error,omitempty"`
	FailedScore string `json:"failed_score,omitempty"` // the score that failed, if the fit itself did not

	Columns      []int     `json:"columns,omitempty"` // from 0
	Coefficients []float64 `json:"coefficients,omitempty"`
	Intercepts   []float64 `json:"intercepts,omitempty"`
	PValues      []float64 `json:"p_values,omitempty"`
	// ROC[t] is the fewest false positives with which the path holds more than t true columns.
	ROC []int `json:"roc,omitempty"`
	// TrueSize goes with ROC where the number of true columns is not the cell's, as for a script's data.
	TrueSize int `json:"true_size,omitempty"`
}

// Limit is one thing that bounded a fit.
type Limit struct {
	Status string `json:"status"`
	Cause  string `json:"cause,omitempty"`
	Remedy string `json:"remedy,omitempty"`
}

// Score is a number that is stored as null where it is undefined, and is NaN in memory.
type Score float64

// MarshalJSON implements json.Marshaler.
func (s Score) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(s)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(s))
}

// UnmarshalJSON implements json.Unmarshaler.
func (s *Score) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		*s = Score(math.NaN())
		return nil
	}
	value, err := strconv.ParseFloat(string(text), 64)
	*s = Score(value)
	return err
}

// line is one line of a file of records: a fit, or a verdict on other lines.
type line struct {
	Record
	Format int    `json:"format,omitempty"` // absent in format 1
	Origin string `json:"origin,omitempty"` // of a merged line, the file that it was first written to

	By     string   `json:"by,omitempty"`     // of a confirmation, the build that replayed a fit
	Covers []string `json:"covers,omitempty"` // and the scores that it compared

	at location
}

func (l *line) isFit() bool { return l.Status != discarded && l.Status != confirmed }

// A line is a JSON object whose first member is the CRC-32 of the text after it.
const (
	linePrefix = `{"crc":"`
	lineHead   = len(linePrefix) + len(`01234567",`)
)

func (l *line) encode() ([]byte, error) {
	body, err := json.Marshal(l)
	if err != nil {
		return nil, err
	}
	return sealed(body[1:]), nil
}

func headOf(members []byte) []byte {
	return fmt.Appendf(nil, `%s%08x",`, linePrefix, crc32.ChecksumIEEE(members))
}

func sealed(members []byte) []byte { return slices.Concat(headOf(members), members, []byte("\n")) }

func parseLine(text []byte) (l line, sound bool) {
	text = bytes.TrimRight(text, "\r\n")
	if len(text) < lineHead || !bytes.Equal(text[:lineHead], headOf(text[lineHead:])) {
		return l, false
	}
	if err := json.Unmarshal(text, &l); err != nil {
		return l, false
	}
	negative := func(j int) bool { return j < 0 }
	return l, l.Status != "" && (l.Replicate >= 1 || !l.isFit()) && !slices.ContainsFunc(l.Columns, negative)
}

// near reports whether two numbers are equal up to the rounding that differs between processors.
func near(a, b float64) bool {
	return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b))+1e-12 || math.IsNaN(a) && math.IsNaN(b)
}

// SameDraw reports whether two values of Record.Draw stand for the same data.
func SameDraw(a, b float64) bool { return math.Abs(a-b) <= 1e-6 }

// nearAll is near for the numbers of one fit, whose largest sets the unit.
func nearAll(a, b []float64) bool {
	unit := cmp.Or(floats.Norm(a, math.Inf(1)), 1)
	return slices.EqualFunc(a, b, func(x, y float64) bool { return near(x/unit, y/unit) })
}

// Agrees reports whether two records hold the same fit and, where both have them, the same scores. Time aside.
func (r *Record) Agrees(other *Record) bool {
	for name, score := range r.Scores {
		theirs, shared := other.Scores[name]
		if shared && name != TimeScore && !near(float64(score), float64(theirs)) {
			return false
		}
	}
	sameCurve := r.ROC == nil || other.ROC == nil || slices.Equal(r.ROC, other.ROC)
	return r.Status == other.Status && sameCurve &&
		slices.Equal(r.Columns, other.Columns) &&
		nearAll(slices.Concat(r.Coefficients, r.Intercepts), slices.Concat(other.Coefficients, other.Intercepts)) &&
		slices.EqualFunc(r.PValues, other.PValues, near)
}
