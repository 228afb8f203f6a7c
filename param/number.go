package param

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	// largestExactFloat is the size up to which a float64 holds every whole number.
	largestExactFloat = 1 << 53
	// longestRange bounds the memory that a slip such as 1:1e12 can take.
	longestRange = 10_000_000
)

// number is one parsed number, with its canonical spelling.
type number struct {
	text  string
	real  float64
	whole int // exact to 64 bits, which real is not
}

func wholeNumber(whole int) number { return number{strconv.Itoa(whole), float64(whole), whole} }

// realNumber spells a whole value without point or exponent, and any other in its shortest exact form.
func realNumber(real float64) number {
	if real == math.Trunc(real) && math.Abs(real) <= largestExactFloat {
		return number{strconv.FormatInt(int64(real), 10), real, int(real)}
	}
	text := strings.TrimPrefix(strconv.FormatFloat(real, 'g', -1, 64), "+")
	return number{strings.ToLower(text), real, int(real)}
}

// number reads one number of the declared kind and range.
func (s Spec) number(text string) (number, error) {
	real, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(real) {
		return number{}, s.notANumber(text)
	}
	if s.Kind != Int && s.Kind != Ints {
		return realNumber(real), s.checkRange(text, real)
	}
	n, err := exactWhole(text, real)
	if err != nil {
		return n, err
	}
	return n, s.checkRange(text, real)
}

func (s Spec) notANumber(text string) error {
	if len(s.Choices) > 0 {
		return fmt.Errorf("%q is not a number, nor one of %s", text, strings.Join(s.Choices, ", "))
	}
	return fmt.Errorf("%q is not a number", text)
}

// exactWhole reads a whole number from its digits or, if it is spelt like 1e6, from a real value that holds it exactly.
func exactWhole(text string, real float64) (number, error) {
	whole, err := strconv.Atoi(strings.TrimSpace(text))
	switch {
	case err == nil:
		return wholeNumber(whole), nil
	case real != math.Trunc(real):
		return number{}, fmt.Errorf("%s is not a whole number", text)
	case math.Abs(real) > largestExactFloat:
		return number{}, fmt.Errorf(
			"%s is too large; a whole number beyond 15 digits is written out, and fits 64 bits", text)
	}
	return realNumber(real), nil
}

func (s Spec) checkRange(text string, v float64) error {
	if s.Range == "" {
		if math.IsInf(v, 0) {
			return fmt.Errorf("%s is not a finite number", text)
		}
		return nil
	}
	lowText, highText, _ := strings.Cut(strings.Trim(s.Range, "[]()"), ",")
	low, lowErr := strconv.ParseFloat(strings.TrimSpace(lowText), 64)
	high, highErr := strconv.ParseFloat(strings.TrimSpace(highText), 64)
	if lowErr != nil || highErr != nil {
		return fmt.Errorf("its declared range %q is not an interval such as (0, 1]", s.Range)
	}
	aboveLow := v > low || v == low && strings.HasPrefix(s.Range, "[")
	belowHigh := v < high || v == high && strings.HasSuffix(s.Range, "]")
	if !aboveLow || !belowHigh {
		return fmt.Errorf("%s is out of range; give a value in %s", text, s.Range)
	}
	return nil
}

// list reads items parted by commas, with or without brackets around them.
func (s Spec) list(text string) (value, error) {
	var parsed value
	var spellings []string
	for item := range strings.SplitSeq(strings.Trim(text, "[] "), ",") {
		numbers, err := s.item(item)
		if err != nil {
			return parsed, err
		}
		for _, n := range numbers {
			parsed.numbers = append(parsed.numbers, n)
			parsed.reals = append(parsed.reals, n.real)
			spellings = append(spellings, n.text)
		}
	}
	parsed.text = "[" + strings.Join(spellings, ",") + "]"
	return parsed, nil
}

// item reads one item of a list: a number, or a range such as 6:65.
func (s Spec) item(text string) ([]number, error) {
	firstText, lastText, isRange := strings.Cut(strings.Trim(text, `" `), ":")
	first, err := s.number(firstText)
	if err != nil || !isRange {
		return []number{first}, err
	}
	last, err := s.number(lastText)
	usable := err == nil && s.Kind == Ints && first.whole <= last.whole && last.real-first.real <= longestRange
	if !usable {
		return nil, fmt.Errorf("%s is not a usable range; write rising whole numbers, such as 6:65", text)
	}
	numbers := make([]number, last.whole-first.whole+1)
	for i := range numbers {
		numbers[i] = wholeNumber(first.whole + i)
	}
	return numbers, nil
}
