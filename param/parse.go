package param

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"simbench/internal/suggest"
)

const (
	largestInt   = 1 << 53
	longestRange = 10_000_000
)

// value is a parsed parameter. text is its canonical spelling.
type value struct {
	text    string
	numbers []float64
	texts   []string
	rows    [][]float64
}

// Parse checks the given texts against their declarations and fills in the defaults. Its errors are of type *Error.
func Parse(specs []Spec, given map[string]string) (Values, error) {
	v := Values{held: map[string]value{}, changed: map[string]string{}}
	for _, spec := range specs {
		v.names = append(v.names, spec.Name)
	}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(v.names, key) {
			return v, &Error{key, "unknown key; " + suggest.Among(key, v.names)}
		}
	}
	for _, spec := range specs {
		if spec.Default != "" {
			parsed, err := spec.parse(spec.Default)
			if err != nil {
				return v, &Error{spec.Name, "its declared default is invalid: " + err.Error()}
			}
			v.held[spec.Name] = parsed
		}
		text, ok := given[spec.Name]
		if !ok {
			if spec.Required {
				return v, &Error{spec.Name, fmt.Sprintf("missing; add it (%s)", spec.Help)}
			}
			continue
		}
		parsed, err := spec.parse(text)
		if err != nil {
			return v, &Error{spec.Name, err.Error()}
		}
		if parsed.text != v.held[spec.Name].text {
			v.held[spec.Name], v.changed[spec.Name] = parsed, parsed.text
		}
	}
	return v, nil
}

func (s Spec) parse(text string) (value, error) {
	if strings.TrimSpace(text) == "" {
		return value{}, fmt.Errorf("is empty; give a %s", s.Kind)
	}
	if slices.Contains(s.Choices, text) {
		return value{text: text, texts: []string{text}}, nil
	}
	switch s.Kind {
	case Float, Int:
		number, err := s.number(text)
		return value{text: spell(number), numbers: []float64{number}}, err
	case Bool:
		truth, err := strconv.ParseBool(text)
		if err != nil {
			return value{}, fmt.Errorf("%q is neither true nor false", text)
		}
		return value{text: strconv.FormatBool(truth)}, nil
	case Floats, Ints:
		return s.list(text)
	case Texts:
		return s.words(text)
	case Rows:
		return s.matrix(text)
	case Table:
		var object map[string]json.RawMessage
		if err := json.Unmarshal([]byte(text), &object); err != nil {
			return value{}, errors.New(`needs keys and values, such as {"alpha": 0.5}`)
		}
		sorted, err := json.Marshal(object)
		return value{text: string(sorted)}, err
	}
	return value{text: text}, s.checkChoice(text)
}

func (s Spec) checkChoice(text string) error {
	if len(s.Choices) > 0 && !slices.Contains(s.Choices, text) {
		return fmt.Errorf("unknown value %q; %s", text, suggest.Among(text, s.Choices))
	}
	return nil
}

func spell(number float64) string {
	if number == math.Trunc(number) && math.Abs(number) <= largestInt {
		return strconv.FormatInt(int64(number), 10)
	}
	return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(number, 'g', -1, 64), "+"))
}

func (s Spec) number(text string) (float64, error) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(number) {
		if len(s.Choices) > 0 {
			return 0, fmt.Errorf("%q is not a number, nor one of %s", text, strings.Join(s.Choices, ", "))
		}
		return 0, fmt.Errorf("%q is not a number", text)
	}
	if (s.Kind == Int || s.Kind == Ints) && (number != math.Trunc(number) || math.Abs(number) > largestInt) {
		return 0, fmt.Errorf("%s is not a whole number of at most 15 digits", text)
	}
	ok, err := s.inRange(number)
	switch {
	case err != nil || ok:
		return number, err
	case s.Range == "":
		return 0, fmt.Errorf("%s is not a finite number", text)
	}
	return 0, fmt.Errorf("%s is out of range; give a value in %s", text, s.Range)
}

func (s Spec) list(text string) (value, error) {
	var parsed value
	for item := range strings.SplitSeq(strings.Trim(text, "[] "), ",") {
		firstText, lastText, isRange := strings.Cut(strings.Trim(item, `" `), ":")
		first, err := s.number(firstText)
		if err != nil {
			return parsed, err
		}
		parsed.numbers = append(parsed.numbers, first)
		if !isRange {
			continue
		}
		last, err := s.number(lastText)
		if err != nil || s.Kind != Ints || last < first || last-first > longestRange {
			return parsed, fmt.Errorf("%s is not a usable range; write rising whole numbers, such as 6:65", item)
		}
		for next := first + 1; next <= last; next++ {
			parsed.numbers = append(parsed.numbers, next)
		}
	}
	items := make([]string, len(parsed.numbers))
	for i, number := range parsed.numbers {
		items[i] = spell(number)
	}
	parsed.text = "[" + strings.Join(items, ",") + "]"
	return parsed, nil
}

func (s Spec) words(text string) (value, error) {
	var items []string
	if json.Unmarshal([]byte(text), &items) != nil {
		items = strings.Split(text, ",")
	}
	if len(items) == 0 {
		return value{}, errors.New("is an empty list; give at least one item or remove the key")
	}
	for _, item := range items {
		if err := s.checkChoice(item); err != nil {
			return value{}, err
		}
	}
	spelt, err := json.Marshal(items)
	return value{text: string(spelt), texts: items}, err
}

func (s Spec) matrix(text string) (value, error) {
	var rows [][]float64
	if err := json.Unmarshal([]byte(text), &rows); err != nil || len(rows) == 0 || len(rows[0]) == 0 {
		return value{}, errors.New("needs rows of numbers, such as [[1, 0], [0, 1]]")
	}
	for i, row := range rows {
		if len(row) != len(rows[0]) {
			return value{}, fmt.Errorf("row %d has %d numbers but row 1 has %d; make them equal", i+1, len(row), len(rows[0]))
		}
	}
	spelt, err := json.Marshal(rows)
	return value{text: string(spelt), rows: rows}, err
}
