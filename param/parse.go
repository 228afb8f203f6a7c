package param

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"simbench/internal/text/suggest"
	"simbench/internal/text/words"
)

// value is a parsed parameter. text is its canonical spelling.
type value struct {
	text    string
	numbers []number
	reals   []float64 // of the numbers
	texts   []string
	rows    [][]float64
}

// Parse checks the given texts against their declarations and fills in the defaults. Its errors are of type *Error.
func Parse(specs []Spec, given map[string]string) (Values, error) {
	v := Values{specs: specs, held: map[string]value{}, changed: map[string]string{}}
	names := make([]string, len(specs))
	for i, spec := range specs {
		names[i] = spec.Name
	}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(names, key) {
			return v, &Error{key, "unknown key; " + suggest.Among(key, names)}
		}
	}
	for _, spec := range specs {
		if err := v.take(spec, given); err != nil {
			return v, &Error{spec.Name, err.Error()}
		}
	}
	return v, nil
}

// take holds one parameter's default and then, if it differs, its given value.
func (v Values) take(spec Spec, given map[string]string) error {
	if spec.Default != "" {
		parsed, err := spec.parse(spec.Default)
		if err != nil {
			return fmt.Errorf("its declared default is invalid: %w", err)
		}
		v.held[spec.Name] = parsed
	}
	text, isGiven := given[spec.Name]
	switch {
	case !isGiven && spec.Required:
		return fmt.Errorf("missing; add it (%s)", spec.Help)
	case !isGiven:
		return nil
	}
	parsed, err := spec.parse(text)
	if err != nil {
		return err
	}
	if parsed.text != v.held[spec.Name].text {
		v.held[spec.Name] = parsed
		v.changed[spec.Name] = parsed.text
	}
	return nil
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
		n, err := s.number(text)
		return value{text: n.text, numbers: []number{n}, reals: []float64{n.real}}, err
	case Bool:
		truth, err := strconv.ParseBool(text)
		if err != nil {
			return value{}, fmt.Errorf("%q is neither true nor false", text)
		}
		return value{text: strconv.FormatBool(truth)}, nil
	case Floats, Ints:
		return s.list(text)
	case Texts, Files:
		return s.words(text)
	case Columns:
		return s.words(quoteNumbers(text))
	case Rows:
		return s.matrix(text)
	case Table:
		return table(text)
	}
	return value{text: text}, s.checkChoice(text)
}

func (s Spec) checkChoice(text string) error {
	if len(s.Choices) > 0 && !slices.Contains(s.Choices, text) {
		return fmt.Errorf("unknown value %q; %s", text, suggest.Among(text, s.Choices))
	}
	return nil
}

// table reads a JSON object, and spells it with its keys in order.
func table(text string) (value, error) {
	var object map[string]json.RawMessage
	if err := json.Unmarshal([]byte(text), &object); err != nil {
		return value{}, errors.New(`needs keys and values, such as {"alpha": 0.5}`)
	}
	sorted, err := json.Marshal(object)
	return value{text: string(sorted)}, err
}

// words reads a JSON list of texts, or else texts parted by commas.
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

// quoteNumbers turns the numbers of a JSON list into texts, and leaves anything else as it is.
func quoteNumbers(text string) string {
	var items []json.RawMessage
	if json.Unmarshal([]byte(text), &items) != nil {
		return text
	}
	for i, item := range items {
		if item[0] != '"' {
			items[i], _ = json.Marshal(string(item)) // a string always encodes
		}
	}
	quoted, _ := json.Marshal(items)
	return string(quoted)
}

// matrix reads a JSON list of equally long rows.
func (s Spec) matrix(text string) (value, error) {
	var rows [][]float64
	err := json.Unmarshal([]byte(text), &rows)
	if err != nil || len(rows) == 0 || len(rows[0]) == 0 {
		return value{}, errors.New("needs rows of numbers, such as [[1, 0], [0, 1]]")
	}
	for i, row := range rows {
		if len(row) != len(rows[0]) {
			return value{}, fmt.Errorf(
				"row %d has %s but row 1 has %d; make them equal", i+1, words.Count(len(row), "number"), len(rows[0]))
		}
	}
	spelt, err := json.Marshal(rows)
	return value{text: string(spelt), rows: rows}, err
}
