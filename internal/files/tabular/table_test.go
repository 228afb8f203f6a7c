package tabular

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"simbench/internal/system/limits"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var bounds = limits.Limits{Memory: 64 << 20, FileSize: 16 << 20}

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
		table, err := Parse([]byte(text), Options{}, bounds)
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
			Options{Header: "no"}, []float64{1, 3, 2, 4}},
	} {
		if _, err := Parse([]byte(c.text), Options{}, bounds); err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.message)
		}
		table, err := Parse([]byte(c.text), c.remedy, bounds)
		drops := c.remedy.DropRows || c.remedy.DropColumns
		if err != nil || !slices.Equal(table.Values.Data, c.values) || drops && table.Notes == nil {
			t.Errorf("%q: %+v, %v", c.text, table, err)
		}
	}
}

func TestNothingIsMisreadOrLostInSilence(t *testing.T) {
	const plain = "= y[1 3 5] a[2 4 7] |"
	y := []string{"y"}
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		// The separator.
		{"y,a,b\n1,2,3\n4,5,7\n" + strings.Repeat("NA,NA,1 2\n", 3) + strings.Repeat("NA,NA,NA\n", 9),
			Options{DropRows: true}, "= y[1 4] a[2 5] b[3 7] |"},
		{"y\ta\tb\tc\td\n1\tu, v\tw\tw\tw\n2\tu, v\tw\tw\tw\n", Options{DropColumns: true}, "= y[1 2] |"},
		{"y:a\n1:2\n3:4\n5:7\n", Options{}, "give --separator"},
		{"y:a\n1:2\n3:4\n5:7\n", Options{Separator: ":"}, plain},
		{"y a \n1 2\n3 4 \n5 7\n", Options{}, plain},
		// Comments.
		{"# y,a\n1,2\n3,4\n5,7\n", Options{}, plain},
		{"# made by sim.py\n#y a\n1 2\n3 4\n5 7\n", Options{}, plain + " took the comment at line 2 for the header: y, a | skipped 1"},
		{"# seed, \"1\ny,a\n1,2\n#9,9\n3,4\n5,7\n% end\n", Options{}, plain + " skipped 3 comments, at lines: 1, 4, 7"},
		{"%fat,a\n1,2\n3,4\n", Options{}, "= %fat[1 3] a[2 4] |"},
		{"y,a\n1,2\n#N/A,3\n5,7\n", Options{}, "line 3 (data row 2)"},
		{"id,y\nu,1\n#2,3\nv,5\n", Options{DropColumns: true}, "= y[1 3 5] |"},
		{"id,y\n#1,1\n#2,3\n#3,5\n", Options{DropColumns: true}, "= y[1 3 5] |"},
		{"id,y\nu,1\n#v,3\nw,5\n", Options{DropColumns: true}, "took 1 line with a comment mark for data"},
		{"id,y\n# 1,1\n# 2,3\n", Options{DropColumns: true}, "= y[1 3] |"},
		{"# y a\n# by numpy\n1 2\n3 4\n5 7\n", Options{Responses: y}, plain},
		{"y,note\n1,\"two\n# lines\"\n3,b\n", Options{DropColumns: true}, "= y[1 3] |"},
		// The header.
		{"1.5,Inf,3\n4,5,6\n", Options{}, "line 1 looks like data"},
		{"y,7157,672\ncase,2,3\ncontrol,4,5\n", Options{Responses: y}, "= y[0 1] 7157[2 4] 672[3 5] |"},
		{",400,450\n400,1,0.5\n450,0.5,1\n", Options{Use: SquareMatrix}, "= 400[1 0.5] 450[0.5 1] |"},
		{"M,1,2\nF,3,4\nM,5,7\n", Options{DropColumns: true}, "line 1 looks like data; add a header"},
		{"1,NA\n3,4\n5,7\n", Options{DropRows: true}, "line 1 looks like data"},
		{"M,1,2\nF,3,4\n", Options{DropColumns: true, Header: "no"}, "= x2[1 3] x3[2 4] |"},
		{"y,400,402\n1,2,3\n", Options{}, "= y[1] 400[2] 402[3] |"},
		{",0,1\n0,1,2\n1,3,4\n", Options{}, "= 0[1 3] 1[2 4] | took the numbers of line 1 for the header"},
		{",400,390\nu,1,2\nv,3,4\n", Options{}, "= 400[1 3] 390[2 4] | took the numbers of line 1 for the header"},
		{"no,1,2\nyes,3,4\nno,5,7\n", Options{DropColumns: true}, "line 1 looks like data"},
		{"0,1\n1.0,0.5\n0.5,1.0\n", Options{Use: SquareMatrix}, "= 0[1 0.5] 1[0.5 1] |"},
		{"1,2\n2,9\n", Options{Use: SquareMatrix}, "= x1[1 2] x2[2 9] |"},
		// Row numbers.
		{"ID,y,a\n7,1,2\n3,3,4\n9,5,7\n", Options{}, plain + " left out the column ID"},
		{"row.names,y,a\nu,1,2\nv,3,4\nw,5,7\n", Options{}, plain + " took the first column, row.names,"},
		{"t,y\n1,1\n2,3\n3,5\n4,1\n5,1\n", Options{}, "t[1 2 3 4 5] y[1 3 5 1 1] | the column t looks like the rows"},
		{"id,a\n1,2\n2,4\n3,7\n", Options{Responses: []string{"id"}}, "= id[1 2 3]"},
		{"NO,y\n41,1\n17,3\n93,5\n", Options{}, "= NO[41 17 93] y[1 3 5] | $"},
		{"y,id,a\n1,NA,2\n3,4,4\n5,2,7\n1,9,1\n", Options{DropRows: true}, "= y[1 3 5 1] a[2 4 7 1] |"},
		// Lost rows.
		{"y,a\n1,2\n3,\"4\n5,6\n7,8\n", Options{DropRows: true}, "line 3: a quote opens there"},
		{"y,size\n1,\"a\n3,b\n5,c\"\n7,d\n", Options{DropColumns: true}, "line 2: a quote opens there"},
		{"y,note\n1,\"two\nlines\"\n3,b\n", Options{DropColumns: true}, "= y[1 3] |"},
		{"y,a\n1,2\n,\n3,4\n5,7\n", Options{}, plain + " left out 1 row without any value, at line: 3"},
		// Rounding.
		{"y,a\n9007199254740993,1e-400\n1e30,9007199254740994\n", Options{}, "rounded 2 numbers beyond what 64 bits hold"},
		// Classes.
		{"y,a\nyes,T\nno,F\nyes,F\n", Options{Responses: y}, "= y[1 0 1] a[1 0 0] |"},
		{"y,a\nnone,1\nsome,2\n", Options{Responses: y}, "= y[0 1]"},
		{"y,a\nyes,1\nYes,2\nno,3\n", Options{Responses: y}, "3 different words (no, Yes, yes)"},
		{"y,a\n1,M\n2,F\n", Options{Responses: y}, `"M" is not a number`},
		{"y,a\nnone,1\nmild,2\nsevere,3\n", Options{Responses: y, DropRows: true}, "3 different words (mild, none, severe)"},
		// Variables in rows.
		{",gene_id,symbol,Length,s1,s2\n0,7157,TP53,900,1,2\n1,672,BRCA1,800,3,4\n",
			Options{Transpose: true, Exclude: []string{"Length"}},
			"= 7157[1 2] 672[3 4] | left out 1 further column of labels: symbol | took 2 columns for samples: s1, s2"},
		{"gene,s1,s2,s3\ny,1,3,5\na,2,4,7\n", Options{Transpose: true}, plain},
		{"s1 s2 s3\ny 1 3 5\na 2 4 7\n", Options{Transpose: true}, plain},
		{"y,no,yes\na,2,4\n", Options{Transpose: true, Responses: y}, "= y[0 1] a[2 4] |"},
		{"g,s1,s2\ny,1,3\na,2,x\n", Options{Transpose: true}, `line 3 (variable "a"), sample 2`},
		{"g,s1,s2\ny,1,3\na,2,4\nb,1,1\n", Options{Responses: y}, "if each row is a variable, give --transpose"},
		// Remedies that apply.
		{"y,a\nNA,2\n3,4\n", Options{Responses: y, DropColumns: true}, "fill it in, or leave it out with --drop-rows$"},
		{"y,a\n1,\n3,4\n", Options{Use: ScenarioData}, "with drop_rows = true or drop_columns = true$"},
		{"a,b\n1,\n0.5,1\n", Options{Use: SquareMatrix}, "fill in both triangles of the matrix$"},
	} {
		if got := shown(Parse([]byte(c.text), c.options, bounds)); !strings.Contains(got+"$", c.want) {
			t.Errorf("%q: %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestTwoLevelResponsesAreCoded(t *testing.T) {
	for _, c := range []struct {
		cells  string
		wanted Response
		want   string
	}{
		{"2 1 2", Response{Binomial: true}, "[1 0 1] &{1 2}"},
		{"-1 1 1", Response{Binomial: true}, "[0 1 1] &{-1 1}"},
		{"2 1 2", Response{Binomial: true, Event: "1"}, "[0 1 0] &{2 1}"},
		{"2 1 2", Response{}, "[2 1 2] <nil>"},
		{"T F T", Response{}, "[1 0 1] &{F T}"},
		{"case Control case", Response{Binomial: true}, "[0 1 0] &{case Control}"},
		{"case Control case", Response{Event: "Case"}, "[1 0 1] &{Control case}"},
		{"yes no no", Response{Event: "ja"}, `choose "no" or "yes"`},
		{"1 2 3", Response{Binomial: true}, "y has 3"},
	} {
		text := "y,a\n" + strings.ReplaceAll(c.cells+" ", " ", ",1\n")
		table, err := Parse([]byte(text), withY, bounds)
		if err != nil {
			t.Fatal(err)
		}
		classes, err := table.Code("y", table.Values.Col(0), c.wanted)
		if got := fmt.Sprint(table.Values.Col(0), classes, err); !strings.Contains(got, c.want) {
			t.Errorf("%s as %+v: %s, want %s", c.cells, c.wanted, got, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range saved {
		f.Add([]byte(text), false, true, false)
	}
	f.Fuzz(func(t *testing.T, content []byte, dropRows, dropColumns, transpose bool) {
		checkSound(t, content, Options{
			DropRows: dropRows, DropColumns: dropColumns, Transpose: transpose, Responses: []string{"y"},
		})
	})
}

func checkSound(t *testing.T, content []byte, options Options) {
	table, err := Parse(content, options, bounds)
	if err != nil {
		return
	}
	values := table.Values
	shaped := len(table.Names) == values.Cols && len(values.Data) == values.Rows*values.Cols
	notFinite := func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
	if !shaped || slices.ContainsFunc(values.Data, notFinite) {
		t.Errorf("an unsound table: %+v", table)
	}
}
