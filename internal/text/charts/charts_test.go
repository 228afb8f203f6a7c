package charts

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"io"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
	"pgregory.net/rapid"

	"simbench/internal/testkit"
)

// textBoxes is a canvas that notes where the capitals of each text go. Texts are turned only about their own origin.
type textBoxes struct {
	recorder.Canvas
	origin *vg.Point
	texts  []string
	boxes  []vg.Rectangle
}

func (c *textBoxes) Translate(to vg.Point) { c.origin = &to }
func (c *textBoxes) Pop()                  { c.origin = nil }

func (c *textBoxes) FillString(face font.Face, at vg.Point, text string) {
	box := vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: face.Width(text), Y: capHeight})}
	if c.origin != nil {
		box = vg.Rectangle{Min: vg.Point{X: -box.Max.Y, Y: box.Min.X}, Max: vg.Point{X: -box.Min.Y, Y: box.Max.X}}.Add(*c.origin)
	}
	c.texts, c.boxes = append(c.texts, text), append(c.boxes, box)
}

func anyText(t *rapid.T) string {
	return rapid.StringMatching(`[a-zW]{1,14}( = [0-9]{1,5},)?( [a-z]{1,30}){0,3}`).Draw(t, "text")
}

func anyAxis(t *rapid.T) *Axis {
	power := func(low, high float64) float64 { return math.Pow(10, rapid.Float64Range(low, high).Draw(t, "power")) }
	start := power(-8, 8)
	switch rapid.IntRange(0, 2).Draw(t, "kind") {
	case 0:
		start *= float64(rapid.IntRange(-1, 1).Draw(t, "sign"))
		return Covering(anyText(t), []float64{start, start + max(math.Abs(start), 1e-8)*power(-4, 3)})
	case 1:
		return CoveringLog(anyText(t), []float64{start, start * power(0, 12)})
	}
	axis := &Axis{Title: anyText(t), Step: 9.5}
	for range rapid.IntRange(1, 60).Draw(t, "categories") {
		axis.Categories = append(axis.Categories, anyText(t))
	}
	return axis
}

func TestNoTextIsOverprintedOrOffThePage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, x, y := &Figure{}, anyAxis(t), anyAxis(t)
		for i := range rapid.IntRange(0, 12).Draw(t, "keys") {
			f.Legend = append(f.Legend, Key{Label: anyText(t), Style: Series(i), Line: true})
		}
		columns := rapid.IntRange(1, 6).Draw(t, "columns")
		for range rapid.IntRange(1, 3).Draw(t, "bands") {
			band := Band{Title: anyText(t)}
			for range columns {
				band.Panels = append(band.Panels, &Panel{Title: anyText(t), X: x, Y: y})
			}
			f.Bands = append(f.Bands, band)
		}
		width := rapid.SampledFrom([]vg.Length{0, 85 * vg.Millimeter, 250 * vg.Millimeter}).Draw(t, "width")
		l, err := arrange(f, newTypeface(PDF), Size{Width: width})
		if err != nil {
			t.Fatal(err)
		}
		checkLegible(t, l)
	})
}

// The long title narrows the panels, which lowers them, so that the title takes a further line.
func TestASideTitleHasRoomAtThePanelsFinalHeight(t *testing.T) {
	x := CoveringLog("x", []float64{10, 100})
	y := Covering("WW aaafiaaaiaaaaimaaaaa aa "+strings.Repeat("a", 29), []float64{0, 1e-7})
	panel := &Panel{X: x, Y: y}
	l, err := arrange(&Figure{Bands: []Band{{Panels: []*Panel{panel, panel, panel}}}}, newTypeface(PDF), Size{})
	testkit.Must(t, err)
	checkLegible(t, l)
}

func checkLegible(t rapid.TB, l *layout) {
	canvas := &textBoxes{}
	l.draw(draw.NewCanvas(canvas, l.width, l.height))
	for i, a := range canvas.boxes {
		if a.Min.X < 0 || a.Min.Y < 0 || a.Max.X > l.width || a.Max.Y > l.height {
			t.Fatalf("%q is off the page, at %v", canvas.texts[i], a)
		}
		for j, b := range canvas.boxes[:i] {
			if a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y {
				t.Fatalf("%q overprints %q", canvas.texts[i], canvas.texts[j])
			}
		}
	}
}

func TestEachTickStandsAtTheValueOfItsLabel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const length = 150
		axis := anyAxis(t)
		if axis.categorical() {
			return
		}
		ticks := newTypeface(PDF).numberTicks(axis, length, across)
		if len(ticks) < 2 {
			t.Fatalf("%v to %v has the ticks %v", axis.Min, axis.Max, ticks)
		}
		for _, k := range ticks {
			value, _ := strconv.ParseFloat(strings.ReplaceAll(k.label, "−", "-"), 64)
			share := (value - axis.Min) / (axis.Max - axis.Min)
			if axis.Log {
				share = math.Log(value/axis.Min) / math.Log(axis.Max/axis.Min)
			}
			if want := inset + share*(length-2*inset); math.Abs(float64(k.at)-want) > 1e-3 || k.label == "−0" {
				t.Fatalf("%s is at %v, not %v", k.label, k.at, want)
			}
		}
	})
}

func TestAnAxisWithoutRoomForItsRoundValuesShowsTheOuterTwo(t *testing.T) {
	ticks := newTypeface(PDF).numberTicks(CoveringLog("", []float64{1.1757e6, 1.2409e6}), 150, across)
	if len(ticks) != 2 || ticks[0].label != "1.18e+06" || ticks[1].label != "1.24e+06" {
		t.Errorf("the ticks are %v", ticks)
	}
}

func TestAShortLogarithmicAxisHasSeveralTicks(t *testing.T) {
	ticks := newTypeface(PDF).numberTicks(CoveringLog("", []float64{2.05, 8.7}), 150, across)
	if len(ticks) < 2 {
		t.Errorf("the ticks are %v", ticks)
	}
}

func TestPanelsOfOneCategoryWrapBeforeTheyAreTooNarrow(t *testing.T) {
	x := &Axis{Categories: []string{"a"}, Step: 9.5}
	panels := slices.Repeat([]*Panel{{X: x, Y: Covering("y", []float64{0, 1})}}, 8)
	_, err := arrange(&Figure{Bands: []Band{{Panels: panels}}}, newTypeface(PDF), Size{Width: 85 * vg.Millimeter})
	testkit.Must(t, err)
}

func TestSeriesDifferInColourOrShape(t *testing.T) {
	var seen []string
	for i := range 110 {
		seen = append(seen, fmt.Sprint(Series(i).Color, Series(i).Shape))
	}
	if slices.Sort(seen); len(slices.Compact(seen)) != 110 {
		t.Error("two series look the same")
	}
}

func sample(t *testing.T, format Format, size Size) []byte {
	panel := &Panel{Title: "σ = 2 <b> & 数", X: CoveringLog("SNR", []float64{0.05, 6}), Y: Covering("R²", []float64{0, 1})}
	panel.Add(Line{[]Point{{0.05, 0}, {1, math.NaN()}, {6, 1}}, Series(0)}, Dot{Point{6, 1}, Series(0)})
	figure := &Figure{Bands: []Band{{Title: "bold", Panels: []*Panel{nil, panel}}}}
	var first, second bytes.Buffer
	testkit.Must(t, figure.Write(&first, format, size))
	testkit.Must(t, figure.Write(&second, format, size))
	if !bytes.Equal(first.Bytes(), second.Bytes()) {
		t.Errorf("two drawings as %s differ", format)
	}
	return first.Bytes()
}

func TestAPDFKeepsGreekAsText(t *testing.T) {
	testkit.Need(t, "poppler's pdftotext", "pdftotext", "-v")
	cmd := exec.Command("pdftotext", "-", "-")
	cmd.Stdin = bytes.NewReader(sample(t, PDF, Size{}))
	text, err := cmd.Output()
	if err != nil || !strings.Contains(string(text), "σ = 2 <b> & (U+6570)") || !strings.Contains(string(text), "R²") {
		t.Errorf("the text is %q (%v)", text, err)
	}
}

func TestAnSVGIsWellFormedAndKeepsTextAsText(t *testing.T) {
	var texts []string
	decoder := xml.NewDecoder(bytes.NewReader(sample(t, SVG, Size{})))
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		}
		testkit.Must(t, err)
		if text, isText := token.(xml.CharData); isText {
			texts = append(texts, string(text))
		}
	}
	if !slices.Contains(texts, "σ = 2 <b> & 数") {
		t.Errorf("the texts are %q", texts)
	}
}

func TestAPNGHasThePixelsAndTheResolutionOfPrint(t *testing.T) {
	content := sample(t, PNG, Size{Width: 4 * vg.Inch, Height: 2 * vg.Inch})
	picture, err := png.Decode(bytes.NewReader(content))
	testkit.Must(t, err)
	const perMetre = "pHYs\x00\x00\x2e\x23\x00\x00\x2e\x23\x01" // 11,811
	if size := picture.Bounds().Size(); size.X != 1200 || size.Y != 600 || !bytes.Contains(content, []byte(perMetre)) {
		t.Errorf("it has %v pixels, or does not say 300 dpi", size)
	}
}
