package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strconv"
)

// Statuses that are not those of a finished fit.
const (
	Failed = "failed"
	// Discarded is no fit: it voids the older records of its key and build.
	Discarded = "discarded"
)

// TimeScore is the one score that differs between runs.
const TimeScore = "time"

// Record is one fit of one method on one replicate.
type Record struct {
	Key       string           `json:"key"`
	Replicate int              `json:"replicate"` // from 1
	Build     string           `json:"build"`
	Status    string           `json:"status"`
	Error     string           `json:"error,omitempty"`
	Scores    map[string]Score `json:"scores,omitempty"`

	Columns      []int     `json:"columns,omitempty"` // from 0
	Coefficients []float64 `json:"coefficients,omitempty"`
	Intercepts   []float64 `json:"intercepts,omitempty"`
	PValues      []float64 `json:"p_values,omitempty"`
	// ROC[t] is the fewest false positives with which the path holds more than t true columns.
	ROC []int `json:"roc,omitempty"`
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
func (s *Score) UnmarshalJSON(text []byte) (err error) {
	value := math.NaN()
	if string(text) != "null" {
		value, err = strconv.ParseFloat(string(text), 64)
	}
	*s = Score(value)
	return err
}

// A line is a JSON object whose first member is the CRC-32 of the text after it.
const (
	linePrefix = `{"crc":"`
	lineHead   = len(linePrefix) + len(`01234567",`)
)

func (r *Record) line() ([]byte, error) {
	body, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	return sealed(body[1:]), nil
}

func sealed(members []byte) []byte {
	return fmt.Appendf(nil, "%s%08x\",%s\n", linePrefix, crc32.ChecksumIEEE(members), members)
}

var errDamaged = errors.New("damaged record")

func parseLine(line []byte) (r Record, err error) {
	line = bytes.TrimRight(line, "\r\n")
	if len(line) < lineHead || string(line[:lineHead]) != fmt.Sprintf(`%s%08x",`, linePrefix, crc32.ChecksumIEEE(line[lineHead:])) {
		return r, errDamaged
	}
	if json.Unmarshal(line, &r) != nil || r.Status == "" || r.Replicate < 1 && r.Status != Discarded ||
		slices.ContainsFunc(r.Columns, func(j int) bool { return j < 0 }) {
		return r, errDamaged
	}
	return r, nil
}

// Close reports whether two numbers are equal up to the rounding that differs between processors.
func Close(a, b float64) bool {
	return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b))+1e-12 || math.IsNaN(a) && math.IsNaN(b)
}

// Agrees reports whether two records hold the same fit and, where both have them, the same scores. Time aside.
func (r *Record) Agrees(other *Record) bool {
	for name, score := range r.Scores {
		if theirs, ok := other.Scores[name]; ok && name != TimeScore && !Close(float64(score), float64(theirs)) {
			return false
		}
	}
	return r.Status == other.Status && slices.Equal(r.Columns, other.Columns) &&
		slices.EqualFunc(r.Coefficients, other.Coefficients, Close) && slices.EqualFunc(r.Intercepts, other.Intercepts, Close)
}
