package plots

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"simbench/internal/testkit"
	"simbench/internal/text/charts"
	"simbench/metrics"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// runOf has the given cells and so many methods, m0, m1 and so on. Method k scores k/4 + (c + r)/8 in replicate r of
// cell c, both from 0, but m0 scores 0 in all but the last replicate.
func runOf(metric string, methods int, settings ...string) *store.Run {
	m := &store.Manifest{Summary: store.Mean, Metrics: []store.Metric{{Name: metric, Source: metric, Better: store.Lower}}}
	for c, setting := range settings {
		cell := store.Cell{Setting: setting, Columns: 5, Spec: map[string]map[string]string{"data": {"n": fmt.Sprint(50 * (c + 1))}}}
		for k := range methods {
			cell.Rows = append(cell.Rows, store.Row{Label: fmt.Sprint("m", k), Key: fmt.Sprint(c, k), Replicates: 3})
		}
		m.Cells = append(m.Cells, cell)
	}
	run := store.NewRun(m, store.Reading{})
	for c := range settings {
		for k := range methods {
			for r := range 3 {
				score := float64(k)/4 + float64(c+r)/8
				if k == 0 && r < 2 {
					score = 0
				}
				run.Add(&store.Record{
					Key: fmt.Sprint(c, k), Replicate: r + 1, Status: "converged", Scores: map[string]store.Score{metric: store.Score(score)},
				})
			}
		}
	}
	return run
}

func crossed(axes ...string) (settings []string) {
	key, values, _ := strings.Cut(axes[0], "=")
	for value := range strings.SplitSeq(values, ",") {
		if len(axes) == 1 {
			settings = append(settings, key+"="+value)
			continue
		}
		for _, rest := range crossed(axes[1:]...) {
			settings = append(settings, key+"="+value+";"+rest)
		}
	}
	return settings
}

func drawn(t *testing.T, run *store.Run, request Request) *Figure {
	t.Helper()
	f, err := New(run, summary.Entries(run)).Metric(run.Metrics[0], request)
	testkit.Must(t, err)
	return f
}

func marksOf[M charts.Mark](f *Figure) (marks []M) {
	for _, panel := range f.Panels() {
		for _, mark := range panel.Marks {
			if own, is := mark.(M); is {
				marks = append(marks, own)
			}
		}
	}
	return marks
}

// joins reports whether some line goes from one place to another on both axes.
func joins(f *Figure) bool {
	return slices.ContainsFunc(marksOf[charts.Line](f), func(l charts.Line) bool {
		return len(l.Points) > 1 && l.Points[0].X != l.Points[1].X && l.Points[0].Y != l.Points[1].Y
	})
}

func TestEveryCellGetsItsOwnPointOnSharedScales(t *testing.T) {
	run := runOf("fn", 2, crossed("kind=a,b", "rho=0,0.5,0.9", "snr=0.1,1,10,100")...)
	f := drawn(t, run, Request{X: "snr", Facets: []string{"rho"}})
	panels := f.Panels()
	if len(f.Bands) != 2 || len(panels) != 6 || len(f.Legend) != 2 || f.Bands[1].Title != "kind = b" || panels[4].Title != "ρ = 0.5" {
		t.Fatalf("%d bands, %d panels and %d keys", len(f.Bands), len(panels), len(f.Legend))
	}
	for _, panel := range panels {
		if panel.X != panels[0].X || panel.Y != panels[0].Y || !panel.X.Log || panel.Y.Log {
			t.Error("the panels differ in their scales, or the wrong axis is logarithmic")
		}
	}
	// kind=b;rho=0.5;snr=10 is cell 18, in which m1 has the mean 1/4 + 19/8.
	want := charts.Dot{Point: charts.Point{X: 10, Y: 2.625}}
	isWanted := func(m charts.Mark) bool { dot, is := m.(charts.Dot); return is && dot.Point == want.Point }
	if len(marksOf[charts.Dot](f)) != 48 || !slices.ContainsFunc(panels[4].Marks, isWanted) {
		t.Error("a point is missing or misplaced")
	}
}

func TestAxesKeepToTheMetricsRange(t *testing.T) {
	// m0's mean is one standard error above 0, and m2's in the last cell less than two below 1.
	for metric, ceiling := range map[string]bool{"fn": false, "fdp": true, "own": false} {
		y := drawn(t, runOf(metric, 3, crossed("rho=0.1,0.2,0.3")...), Request{}).Panels()[0].Y
		if y.Min != 0 || ceiling != (y.Max == 1) {
			t.Errorf("%s runs from %g to %g", metric, y.Min, y.Max)
		}
	}
	if y := drawn(t, runOf("fdp", 9, "rho=0.1", "rho=0.2"), Request{}).Panels()[0].Y; y.Max < 2 {
		t.Errorf("values beyond the usual range are cut off at %g", y.Max)
	}
}

func TestOnlyQuantitiesAreJoinedByLines(t *testing.T) {
	for axis, want := range map[string]bool{"rho=0.1,0.2,0.4": true, "p=50,20": true, "example=1,2,3": false, "design=ar,block": false} {
		if joins(drawn(t, runOf("fp", 2, crossed(axis)...), Request{})) != want {
			t.Errorf("%s: want lines to be %v", axis, want)
		}
	}
	used := runOf("fp", 2, crossed("sigma=1,2,3")...)
	used.Source = `sigma = "$sigma"`
	if !joins(drawn(t, used, Request{})) {
		t.Error("a key that the scenario uses is a quantity")
	}
}

func TestManyMethodsGetDotsOrTiles(t *testing.T) {
	few, many := drawn(t, runOf("fp", 30, ""), Request{}), drawn(t, runOf("fp", 30, crossed("rho=0.1,0.2,0.4", "p=20,50,90")...), Request{})
	if len(few.Panels()[0].Y.Categories) != 30 || len(marksOf[charts.Dot](few)) != 30 || len(marksOf[charts.Tile](many)) != 270 {
		t.Error("want a row of a dot plot for each method, and a tile for each method and cell")
	}
}

func TestKeysOfListedCasesAndOfTheDataServeAsAxes(t *testing.T) {
	run := runOf("fp", 2, "model=A;s=10;q=30", "model=A;s=20;q=40", "model=B;s=10;q=50", "model=B;s=20;q=60")
	f := drawn(t, run, Request{X: "s"})
	if len(f.Panels()) != 2 || !joins(f) || !strings.Contains(f.Caption, "q changes too") {
		t.Errorf("%d panels, and the caption %q", len(f.Panels()), f.Caption)
	}
	if x := drawn(t, run, Request{X: "n"}).Panels()[0].X; !slices.Equal(x.Values, []float64{50, 100, 150, 200}) {
		t.Errorf("n has the values %v", x.Values)
	}
	partial := drawn(t, runOf("fp", 1, "s=10", "s=20", "other=1"), Request{X: "s"})
	if !strings.Contains(partial.Caption, "leaves out 1 cell without the key s") {
		t.Error(partial.Caption)
	}
}

func TestEveryKeyThatVariesIsNamed(t *testing.T) {
	var settings []string
	for _, c := range []string{"example=a;sigma=1", "example=b;rho=0.8;sigma=1", "example=c;sigma=3", "example=d;rho=0.8;sigma=3"} {
		settings = append(settings, c+";s=10", c+";s=20")
	}
	for _, facets := range [][]string{nil, {"sigma"}, {"sigma", "rho"}} {
		var titles string
		for _, band := range drawn(t, runOf("fp", 2, settings...), Request{X: "s", Facets: facets}).Bands {
			titles += band.Title
			for _, panel := range filtered(band.Panels, func(p *charts.Panel) bool { return p != nil }) {
				titles += panel.Title
			}
		}
		if strings.Count(titles, "example = ") != 4 || !strings.Contains(titles, "ρ = 0.8") || !strings.Contains(titles, "σ = 3") {
			t.Errorf("with the facets %v the titles are %s", facets, titles)
		}
	}
}

func TestACaptionCountsTheReplicatesThatThereAre(t *testing.T) {
	run := runOf("fp", 2, "")
	run.Cells[0].Rows[1].Replicates = 8
	if caption := drawn(t, run, Request{}).Caption; !strings.Contains(caption, "mean of 3 replicates") {
		t.Error(caption)
	}
}

func TestATileKeepsTwoDigits(t *testing.T) {
	for value, want := range map[float64]string{0: "0", 0.000149: "1.5e-4", 0.0089: "0.0089", 0.0534: "0.053", -0.3371: "-0.337", 16.72: "16.7", 2941.2: "2941", 3.21e7: "3.2e7"} {
		if got := briefly(value); got != want {
			t.Errorf("%g is %s", value, got)
		}
	}
}

func TestAMethodKeepsItsStyleWhenOthersAreLeftOut(t *testing.T) {
	run := runOf("fp", 4, "rho=0.1", "rho=0.2")
	last := run.Narrowed(func(_ *store.Cell, row *store.Row) bool { return row.Label == "m3" }, run.Metrics)
	whole, alone := drawn(t, run, Request{}).Legend[3], drawn(t, last, Request{}).Legend[0]
	if fmt.Sprint(whole) != fmt.Sprint(alone) {
		t.Errorf("%v became %v", whole, alone)
	}
}

func TestLogSpacing(t *testing.T) {
	for _, values := range [][]float64{{500, 1000, 2000}, {0.1, 0.2, 0.5, 1}, {0.05, 0.0851, 0.145}} {
		if !isLogSpaced(values) {
			t.Errorf("%v is log-spaced", values)
		}
	}
	for _, values := range [][]float64{{1000, 5000}, {0.3, 0.6, 0.9}, {0.3, 0.5, 0.8}, {0, 1, 10}, {1, 2, 3, 4, 5}} {
		if isLogSpaced(values) {
			t.Errorf("%v is not", values)
		}
	}
}

func TestATileHasTheShadeOfItsRangeInTheLegend(t *testing.T) {
	for _, values := range [][]float64{{0, 0, 0, 0, 0, 0, 0, 0, 0, 3}, {1.001, 1.002, 1.003, 1.004, 1.005, 1.006, 1.007}, {1.0000001, 1.0000002, 1.0000003}, {0.01, 0.2, 3, 5, 8, 9, 40, 294}} {
		var data []datum
		for _, v := range values {
			data = append(data, datum{Entry: summary.Entry{Mean: v}})
		}
		scale := classesOf(data)
		for _, v := range values {
			i := slices.IndexFunc(scale.legend("title"), func(k charts.Key) bool { return k.Swatch == scale.shadeOf(v) })
			low, high, label := math.Inf(-1), math.Inf(1), scale.legend("title")[i].Label
			_, _ = fmt.Sscanf(label, "below %g", &high)
			_, _ = fmt.Sscanf(label, "%g to %g", &low, &high)
			if v < low || v >= high {
				t.Errorf("%g has the shade of %q", v, label)
			}
		}
	}
}

func TestEveryBuiltInMetricHasATitleAndARange(t *testing.T) {
	names := slices.DeleteFunc(metrics.Names(), func(name string) bool { return name == "roc" || name == "beta_1" })
	if known := slices.Sorted(maps.Keys(knownMetrics)); !slices.Equal(known, slices.Sorted(slices.Values(names))) {
		t.Errorf("known are %v", known)
	}
}
