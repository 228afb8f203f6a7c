package script

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"simbench/matrix"
)

func named(v Value, names ...string) Value {
	v.Names = names
	return v
}

func numbers(values ...float64) Value { return Vector(values) }
func texts(values ...string) Value    { return TextList(values) }
func list(items ...Value) Value       { return Value{Kind: List, Dims: []int{len(items)}, Items: items} }

func grid(rows, cols int, values ...float64) Value {
	return Matrix(matrix.Dense{Rows: rows, Cols: cols, Data: values})
}

func truths(v Value) Value {
	v.Kind = Truths
	return v
}

var usual = Columns{Names: []string{"x1", "x2", "x3", "x4"}}

func answerOf(language Language, v Value) *Answer {
	return &Answer{Value: Record(Field{"f", v}), language: language}
}

// spelt is a result, or else the error, as a text that a case can be part of.
func spelt(err error, results ...any) string {
	if err != nil {
		return err.Error()
	}
	return "= " + fmt.Sprint(results...)
}

func TestSelectionsAreReadOrRefused(t *testing.T) {
	swapped := Columns{Names: []string{"V2", "V3", "V1", "age"}}
	for _, c := range []struct {
		language Language
		columns  Columns
		value    Value
		want     string
	}{
		{R, usual, numbers(3, 1, 3), "= [[2 0]]"},
		{Python, usual, numbers(3, 1), "= [[3 1]]"},
		{R, usual, Value{}, "= [[]]"},
		{R, usual, list(), "= [[]]"},
		{R, usual, truths(numbers(1, 0, 0, 1)), "= [[0 3]]"},
		{R, usual, numbers(1, 1, 1, 1), "= [[0 1 2 3]]"},
		{Python, usual, numbers(0, 0, 1, 1), "= [[2 3]]"},
		{Python, Columns{Names: []string{"a", "b"}}, numbers(0, 1), "= [[0 1]]"},
		{Python, usual, grid(2, 1, 0, 3), "= [[0 3]]"},
		{Python, usual, texts("x1", "x4"), "= [[0 3]]"},
		{R, usual, texts("(Intercept)", "V2"), "= [[1]]"},
		{R, Columns{Names: swapped.Names, Shown: true}, texts("V2", "xage"), "= [[0 3]]"},
		{R, usual, list(numbers(1, 2)), "= [[0 1]]"},
		{R, usual, list(numbers(1), numbers(4)), "= [[0 3]]"},
		{R, usual, list(Value{}, numbers(2), numbers(2, 1)), "= [[] [1] [1 0]]"},
		{R, usual, truths(grid(4, 2, 1, 0, 0, 0, 1, 1, 0, 0)), "= [[0] [0 1]]"},
		{R, swapped, texts("V2"), "the data's name or a column's number"},
		{Python, usual, texts("x0"), `no column is called "x0"`},
		{R, usual, numbers(0), "does not exist"},
		{Python, usual, numbers(4), "does not exist"},
		{R, usual, numbers(1.5), "does not exist"},
		{R, usual, numbers(math.NaN()), "NaN"},
		{R, usual, truths(numbers(1, 0)), "each of the 4 columns"},
		{R, usual, grid(2, 2, 1, 2, 1, 1), "2 x 2 matrix"},
	} {
		sets, err := answerOf(c.language, c.value).Selections("f", c.columns, true)
		if got := spelt(err, sets); !strings.Contains(got, c.want) {
			t.Errorf("%s %#v: %s, want %s", c.language, c.value, got, c.want)
		}
	}
}

func TestCoefficientsAreReadOrRefused(t *testing.T) {
	for _, c := range []struct {
		language Language
		value    Value
		want     string
	}{
		{R, numbers(1, 2, 3, 4), "= [1 2 3 4] []"},
		{Python, grid(1, 4, 1, 2, 3, 4), "= [1 2 3 4] []"},
		{Python, list(numbers(1, 5), numbers(2, 6), numbers(3, 7), numbers(4, 8)), "= [1 2 3 4 5 6 7 8] []"},
		{R, list(numbers(1, 2, 3, 4), numbers(5, 6, 7, 8)), "= [1 2 3 4 5 6 7 8] []"},
		{R, named(numbers(9, 1, 2, 3, 4), "(Intercept)", "V1", "V2", "V3", "V4"), "= [1 2 3 4] [9]"},
		{R, named(numbers(9), "(Intercept)"), "= [0 0 0 0] [9]"},
		{R, named(numbers(1, 2, 3, 4), "a", "b", "c", "d"), "= [1 2 3 4] []"},
		{R, named(numbers(1, 2, 3, 4), "x4", "x3", "x2", "x1"), "= [4 3 2 1] []"},
		{R, named(numbers(7), "x3"), "= [0 0 7 0] []"},
		{Python, named(list(Number(7), Number(8)), "x4", "x1"), "= [8 0 0 7] []"},
		{Python, named(list(Number(7)), "0"), "= [7 0 0 0] []"},
		{R, named(numbers(7, 8), "V1", "V2"), "a part of x"},
		{R, named(numbers(1, 2, 3, 4), "V4", "V3", "V2", "V1"), "a part of x"},
		{R, named(numbers(7, 8), "x1", "x1"), "twice"},
		{Python, named(numbers(1, 2, 3, 4), "x2", "x0", "x1", "x3"), "values in order"},
		{R, named(numbers(7), "weight"), `no column is called "weight"`},
		{R, numbers(9, 1, 2, 3, 4), "wrong shape, 5 x 1"},
		{Python, grid(2, 4, make([]float64, 8)...), "wrong shape, 2 x 4"},
		{R, numbers(1, 2, 3, math.Inf(1)), "infinite"},
		{R, texts("a"), "of numbers"},
	} {
		beta, intercepts, err := answerOf(c.language, c.value).Coefficients("f", usual)
		if got := spelt(err, beta.Data, intercepts); !strings.Contains(got, c.want) {
			t.Errorf("%s %#v: %s, want %s", c.language, c.value, got, c.want)
		}
	}
}

func TestParametersKeepTheirTypesInR(t *testing.T) {
	for given, want := range map[string]string{
		`5`: "5L", `5.0`: "5.0", `3000000000`: "3000000000", `null`: "NULL",
		`[1,2]`: "c(1L,2L)", `[1,true]`: "list(1L,TRUE)", `[true,false]`: "c(TRUE,FALSE)",
	} {
		if got := rLiteral(json.RawMessage(given)); got != want {
			t.Errorf("%s is %s, want %s", given, got, want)
		}
	}
}

func TestAMessageSurvivesAnyAmountOfOutputBeforeIt(t *testing.T) {
	marker := []byte("TOKEN ")
	for _, edge := range []int{4096, bufio.MaxScanTokenSize / 2, bufio.MaxScanTokenSize, 1 << 20} {
		for size := edge - 12; size <= edge+2; size++ {
			output := strings.Repeat("x", size) + "TOKEN done\n"
			scanner := bufio.NewScanner(iotest.HalfReader(strings.NewReader(output)))
			scanner.Split(pieces(marker))
			found := 0
			for scanner.Scan() {
				found += bytes.Count(scanner.Bytes(), []byte("TOKEN done\n"))
			}
			if found != 1 {
				t.Fatalf("after %d bytes the message is found %d times: %v", size, found, scanner.Err())
			}
		}
	}
}

func FuzzValue(f *testing.F) {
	for _, v := range []Value{
		{}, Number(1), named(numbers(1, 2), "x2", "(Intercept)"), texts("x1", "é"), truths(grid(2, 2, 1, 0, 0, 1)),
		list(Value{}, numbers(1)), Record(Field{"a", grid(1, 4, 1, 2, 3, 4)}),
	} {
		f.Add(v.appendTo(nil))
		if parsed, err := parseValue(v.appendTo(nil)); err != nil || !reflect.DeepEqual(parsed, v) {
			f.Errorf("%#v comes back as %#v, %v", v, parsed, err)
		}
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		v, err := parseValue(content)
		if err != nil {
			return
		}
		for _, language := range []Language{R, Python} {
			a := answerOf(language, v)
			if beta, _, err := a.Coefficients("f", usual); err == nil && len(beta.Data) != 4*beta.Cols {
				t.Errorf("%v gives %v", v, beta)
			}
			sets, _ := a.Selections("f", usual, true)
			for _, set := range sets {
				for _, j := range set {
					_ = usual.Names[j]
				}
			}
		}
	})
}
