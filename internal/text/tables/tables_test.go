package tables

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"
)

// writable is a Document or Records.
type writable interface {
	Write(w io.Writer, format string) error
}

func written(t *testing.T, table writable, format string) string {
	t.Helper()
	var out strings.Builder
	if err := table.Write(&out, format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEstimateShowsTwoDigitsOfTheError(t *testing.T) {
	for _, c := range []struct {
		mean, se float64
		want     string
	}{
		{1.23456, 0.0123, "1.235 (0.012)"},
		{-1.23456, 0.00456, "-1.2346 (0.0046)"},
		{123.456, 12.3, "123.46 (12.30)"},
		{1, 1e-12, "1.00 (0.00)"},
		{0, 0, "0.00 (0.00)"},
		{1.234e8, 5.67e6, "1.23e+08 (5.7e+06)"},
		{1.234e-8, 5.67e-9, "1.23e-08 (5.7e-09)"},
		{1.23456, math.NaN(), "1.235"},
		{math.NaN(), math.NaN(), "-"},
	} {
		if got := (Estimate{c.mean, c.se}).String(); got != c.want {
			t.Errorf("Estimate(%g, %g) = %s, want %s", c.mean, c.se, got, c.want)
		}
	}
}

func TestPlacesServeAWholeColumnAndHideNoNumber(t *testing.T) {
	column := []Estimate{{294, 0}, {16.7249, 0.861}, {0.7204, 0.0532}, {99, 10.58}, {1e-9, 1e-9}}
	var got []string
	for _, e := range column {
		got = append(got, PlacesFor(column[:4]).Spell(e))
	}
	asked := Places{Count: 1, Given: true}
	got = append(got, asked.Spell(Estimate{-0.04, 0.01}), Places{Count: 2}.Interval(0.26, -0.0054, 0.53))
	want := []string{
		"294.00 (0.00)", "16.72 (0.86)", "0.72 (0.05)", "99.00 (10.58)", "1e-09 (1e-09)", "0.0 (0.0)", "+0.26 [-0.01, 0.53]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if small := PlacesFor([]Estimate{{33.4, 0.1}, {26, 3.3}, {0.0051, 0.0007}}); small.Count != 4 {
		t.Errorf("%d places lose the smallest error", small.Count)
	}
}

func TestDecimalPointsLineUpOnAScreen(t *testing.T) {
	sheet := Sheet{Header: []string{"", "fp"}, Labels: 1}
	for _, text := range []string{"99.00 (10.58)", "0.720 (0.053)", "1.64 agrees loosely", "-12.5"} {
		sheet.Add("m", text)
	}
	var places []int
	for line := range strings.Lines(written(t, Document{Sheets: []Sheet{sheet}}, "text")) {
		if strings.Contains(line, ".") {
			places = append(places, strings.Index(line, "."))
		}
	}
	if len(places) != 4 || len(slices.Compact(places)) != 1 {
		t.Errorf("the points are at %v", places)
	}
}

func TestPanelsKeepGroupsTogether(t *testing.T) {
	sheet := Sheet{Header: []string{"", "a", "b", "a", "b"}, Groups: []string{"", "x", "x", "y", "y"}, Labels: 1}
	got := sheet.splitColumns([]float64{1, 1, 1, 1, 1}, 4)
	if !slices.Equal(got, []columnRange{{1, 3}, {3, 5}}) {
		t.Errorf("got %v", got)
	}
}

func TestEscapes(t *testing.T) {
	for _, c := range []struct{ text, markdown, latex string }{
		{"a|b", `a\|b`, `a\textbar{}b`},
		{"path_exact", "path_exact", `path\_exact`},
		{"_a_", `\_a\_`, `\_a\_`},
		{"*[a]", `\*\[a\]`, "{*}{[}a{]}"},
		{"<b>&", "&lt;b&gt;&amp;", `\textless{}b\textgreater{}\&`},
		{`\x{5%}$#`, `\\x{5%}\$\#`, `\textbackslash{}x\{5\%\}\$\#`},
		{"a\nb\x1bc", "a b c", "a b c"},
		{"αλςω ≤ ℓ₁", "αλςω ≤ ℓ₁", `$\alpha$$\lambda$$\varsigma$$\omega$ $\le$ $\ell$$_1$`},
		{"Bühl e\u0301", "Bühl e\u0301", `B\"{u}hl \'{e}`},
		{"β̂ ≈ √Γ", "β̂ ≈ √Γ", `$\hat{\beta}$ $\approx$ $\surd$$\Gamma$`},
		{"x̂", "x̂", `$\hat{x}$`},
		{"数", "数", "(U+6570)"},
	} {
		if got := Markdown(c.text); got != c.markdown {
			t.Errorf("Markdown(%q) = %s, want %s", c.text, got, c.markdown)
		}
		if got := LaTeX(c.text); got != c.latex {
			t.Errorf("LaTeX(%q) = %s, want %s", c.text, got, c.latex)
		}
	}
}

const (
	asText = `A & B

n=5
┌────────┬───────┐
│ method │   mse │
├────────┼───────┤
│ a|b    │  1.5  │
│ ridge  │ 12.25 │
└────────┴───────┘

5% failed
`
	asMarkdown = `## A &amp; B

**n=5**

| method | mse |
|---|---:|
| a\|b | **1.5**` + "\u2007" + ` |
| ridge | 12.25 |

5% failed
`
	asLaTeX = latexPreamble + latexRoom + `\simbenchroom{105pt}
\begin{flushleft}
A \& B.
\end{flushleft}
\begin{center}\simbenchtype
\simbenchfit{\begin{tabular}{@{}lr@{}}
\toprule
method & mse \\
\midrule
\multicolumn{2}{@{}l@{}}{\itshape n=5} \\
a\textbar{}b & \textbf{1.5}\phantom{5} \\
ridge & 12.25 \\
\bottomrule
\end{tabular}}
\end{center}
{\simbenchtype\raggedright\noindent 5\% failed\par}
`
)

func TestOneDocumentInEachFormat(t *testing.T) {
	sheet := Sheet{Title: "n=5", Header: []string{"method", "mse"}, Labels: 1}
	sheet.Add("a|b", "1.5")
	sheet.Add("ridge", "12.25")
	sheet.Rows[0][1].Bold = true
	document := Document{Title: "A & B", Sheets: []Sheet{sheet}, Notes: []string{"5% failed"}}
	for format, want := range map[string]string{"text": asText, "markdown": asMarkdown, "latex": asLaTeX} {
		if got := written(t, document, format); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", format, got, want)
		}
	}
}

func TestPanelsRepeatTheLabels(t *testing.T) {
	sheet := Sheet{Header: []string{"id", "a", "b", "c"}, Labels: 1}
	sheet.Add("1", "xxx", "数数", "y") // with the gap, the columns take 5, 6, 7 and 4 characters
	for width, want := range map[int]string{
		22: "1 xxx 数数 y",
		21: "1 xxx 数数; 1 y",
		17: "1 xxx; 1 数数 y",
		1:  "1 xxx; 1 数数; 1 y",
	} {
		var rows []string
		for _, panel := range sheet.textPanels(width) {
			var texts []string
			for _, cell := range panel.Rows[0] {
				texts = append(texts, cell.Text)
			}
			rows = append(rows, strings.Join(texts, " "))
		}
		if got := strings.Join(rows, "; "); got != want {
			t.Errorf("in %d characters: got %s, want %s", width, got, want)
		}
	}
}

func TestTextFitsATerminalAndLosesNothing(t *testing.T) {
	long := strings.Repeat("word ", 60)
	wide := Sheet{Header: slices.Repeat([]string{"h"}, 61), Labels: 1}
	wide.Add(strings.Fields("label " + long)...)
	prose := Sheet{Header: []string{"name", "help"}, Labels: 1, Prose: true}
	prose.Add("label", long)
	text := written(t, Document{Title: long, Sheets: []Sheet{wide, prose}, Notes: []string{long}}, "text")
	for line := range strings.SplitSeq(text, "\n") {
		if runewidth.StringWidth(line) > terminalWidth {
			t.Errorf("too wide: %s", line)
		}
	}
	if words := strings.Count(text, "word"); words != 4*60 {
		t.Errorf("%d words of %d are left", words, 4*60)
	}
}

var awkward = Records{
	Header: []string{"=name", "value"},
	Rows: slices.Values([][]Field{
		{Text("a,\"b\"\nc"), Float(-1.0 / 3)},
		{Text(" =1+1"), Float(math.NaN())},
		{Text("-2"), Int(-2)},
		{Text(""), Float(math.Inf(1))},
	}),
}

func TestCSVReadsBackWithFormulasMadeInert(t *testing.T) {
	got, err := csv.NewReader(strings.NewReader(written(t, awkward, "csv"))).ReadAll()
	want := [][]string{
		{"'=name", "value"},
		{"a,\"b\"\nc", "-0.3333333333333333"},
		{"' =1+1", ""},
		{"'-2", "-2"},
		{"", ""},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
}

func TestJSONReadsBackWithNullForUndefinedNumbers(t *testing.T) {
	var got []map[string]any
	err := json.Unmarshal([]byte(written(t, awkward, "json")), &got)
	want := []map[string]any{
		{"=name": "a,\"b\"\nc", "value": -1.0 / 3},
		{"=name": " =1+1", "value": nil},
		{"=name": "-2", "value": -2.0},
		{"=name": "", "value": nil},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v (%v), want %v", got, err, want)
	}
}
