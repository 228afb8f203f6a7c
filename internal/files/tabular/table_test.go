package tabular

import (
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const clean = "y,größe,b\n1.5,-2,3e2\n0.25,1234.5,6\n7,8,9\n"

func encoded(text string, encode func(string) (string, error)) string {
	result, _ := encode(text)
	return result
}

var saved = map[string]string{
	"clean":              clean,
	"byte-order mark":    "\ufeff" + clean,
	"UTF-16":             encoded(clean, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String),
	"UTF-16 unmarked":    encoded(clean, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String),
	"Windows-1252":       encoded(clean, charmap.Windows1252.NewEncoder().String),
	"CRLF":               strings.ReplaceAll(clean, "\n", "\r\n"),
	"tabs":               strings.ReplaceAll(clean, ",", "\t"),
	"decimal commas":     "sep=;\ny;größe;b\n1,5;-2;3e2\n0,25;1.234,5;6\n7;8;9",
	"quoted":             "\"y\",\"größe\",\"b\"\n\"1.5\", \"−2\",\"3e2\"\n\"0.25\",\"1,234.5\",\"6\"\n7,8,9\n",
	"blank and padded":   "\n\ny,größe,b,,\n1.5,-2,3e2,,\n,,,,\n0.25,1234.5,6,,\n\n7,8,9,,\n\n",
	"title":              "My data,,\nfrom 2020, cleaned\n\n" + clean,
	"write.csv":          "\"\",\"y\",\"größe\",\"b\"\n\"1\",1.5,-2,300\n\"2\",0.25,1234.5,6\n\"3\",7,8,9\n",
	"write.table":        "\"y\" \"größe\" \"b\"\n\"a b\" 1.5 -2 300\n\"c\" 0.25 1234.5 6\n\"d\" 7 8 9\n",
	"write.table, comma": "y größe b\n1 1,5 -2 300\n2 0,25 1234,5 6\n3 7 8 9\n",
	"pandas":             ",y,größe,b\n0,1.5,-2,300\n1,0.25,1234.5,6\n2,7,8,9\n",
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	names := []string{"y", "größe", "b"}
	values := []float64{1.5, 0.25, 7, -2, 1234.5, 8, 300, 6, 9}
	for name, text := range saved {
		table, err := Parse([]byte(text), Options{})
		if err != nil || !slices.Equal(table.Names, names) || !slices.Equal(table.Values.Data, values) {
			t.Errorf("%s: %+v, %v", name, table, err)
		}
	}
}

func TestFlawsAreNamedAndDroppedOnlyOnRequest(t *testing.T) {
	for _, c := range []struct {
		text, message string
		remedy        Options
		values        []float64
	}{
		{"y,a\n1,2\n3,NA\n5,6\n", `line 3 (data row 2), column "a": the value is missing`,
			Options{DropRows: true}, []float64{1, 5, 2, 6}},
		{"y,a\n1,2\n3,\n5,6\n", `column "a": the value is missing`,
			Options{DropColumns: true}, []float64{1, 3, 5}},
		{"y,a\n1,2\n3,Inf\n5,6\n", `"Inf" is not a finite number`,
			Options{DropRows: true}, []float64{1, 5, 2, 6}},
		{"y,id,a\n1,u,2\n3,v,4\n", `column "id": "u" is not a number`,
			Options{Exclude: []string{"ID"}}, []float64{1, 3, 2, 4}},
		{"y,a,a\n1,2,3\n4,5,6\n", `columns 2 and 3 are both named "a"`,
			Options{DropColumns: true}, []float64{1, 4, 2, 5}},
		{"y,a\n1,2\n3,4,9\n5,6\n", "line 3 (data row 2) has 3 columns but the header has 2",
			Options{DropRows: true}, []float64{1, 5, 2, 6}},
		{"y;a\n1,234;2\n3;4\n", "could be decimal or separate thousands",
			Options{Decimal: "comma"}, []float64{1.234, 3, 2, 4}},
		{"1,2\n3,4\n", "add a header",
			Options{Headerless: true}, []float64{1, 3, 2, 4}},
	} {
		if _, err := Parse([]byte(c.text), Options{}); err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.message)
		}
		table, err := Parse([]byte(c.text), c.remedy)
		drops := c.remedy.DropRows || c.remedy.DropColumns
		if err != nil || !slices.Equal(table.Values.Data, c.values) || drops && table.Notes == nil {
			t.Errorf("%q: %+v, %v", c.text, table, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range saved {
		f.Add([]byte(text), false, true)
	}
	f.Fuzz(func(t *testing.T, content []byte, dropRows, dropColumns bool) {
		table, err := Parse(content, Options{DropRows: dropRows, DropColumns: dropColumns, Headerless: dropRows})
		if err != nil {
			return
		}
		values := table.Values
		shaped := len(table.Names) == values.Cols && len(values.Data) == values.Rows*values.Cols
		notFinite := func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
		if !shaped || slices.ContainsFunc(values.Data, notFinite) {
			t.Errorf("an unsound table: %+v", table)
		}
	})
}
