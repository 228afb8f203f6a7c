package charts

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Lengths of the layout.
const (
	margin     = 5
	columnGap  = 11
	rowGap     = 6
	tickLength = 2.5
	tickRoom   = tickLength + 2 // between a frame and its labels
	leastPanel = 4 * inset      // of a frame's width
)

// row is the panels that stand side by side.
type row struct {
	heading []string // lines of its band's title
	panels  []*Panel

	above, height, below vg.Length // for the panels' titles, for their frames and for their ticks
}

// layout is where everything goes.
type layout struct {
	typeface
	width, height vg.Length
	legend        []placedKey
	legendHeight  vg.Length
	rows          []row

	columns    int
	panelWidth vg.Length
	titleRoom  vg.Length // for the title of the vertical axis
	gutter     vg.Length // for its labels
	ownSides   bool      // panels of one row differ in that axis, so that each has a gutter
	longest    vg.Length // of its labels
	footer     []string  // lines of the horizontal axis's title
}

var errTooSmall = errors.New("the figure does not fit that size; make it larger, or select less to draw")

// arrange lays a figure out. The labels' room depends on the panels' size and that on the room, so it starts from a
// guess and widens the room until it suffices.
func arrange(f *Figure, t typeface, size Size) (*layout, error) {
	const labelShare, firstGuess = 0.36, 120
	l := &layout{typeface: t, width: cmp.Or(size.Width, FullWidth)}
	l.longest = labelShare * l.width
	for _, band := range f.Bands {
		panels := slices.DeleteFunc(slices.Clone(band.Panels), func(p *Panel) bool { return p == nil })
		l.ownSides = l.ownSides || slices.ContainsFunc(panels, func(p *Panel) bool { return p.Y != panels[0].Y })
		l.rows = append(l.rows, row{panels: panels, height: firstGuess})
	}
	l.widenSides()
	l.titleRoom = 0 // only the gutter is guessed, as that height may have wrapped the title without need
	for {
		l.divideWidth(f, size.Width)
		if l.panelWidth < leastPanel {
			return nil, errTooSmall
		}
		l.divideHeight(f, size.Height)
		if slices.ContainsFunc(l.rows, row.isCramped) {
			return nil, errTooSmall
		}
		assumed := l.left(0)
		l.widenSides()
		if l.left(0) == assumed {
			return l, nil
		}
	}
}

// isCramped reports whether a row lacks the height for two ticks, or for the names of all its categories.
func (r row) isCramped() bool {
	const least = 25
	p := r.first()
	if p.Y.categorical() {
		return r.height < min(p.Y.Step, typeSize)*vg.Length(len(p.Y.Categories))
	}
	return r.height < least
}

func (r row) first() *Panel {
	return r.panels[slices.IndexFunc(r.panels, func(p *Panel) bool { return p != nil })]
}

// widenSides makes room for the vertical axes at the rows' present heights.
func (l *layout) widenSides() {
	for _, r := range l.rows {
		for _, p := range r.panels {
			if p == nil {
				continue
			}
			l.gutter = max(l.gutter, l.widestTick(l.sideTicks(p.Y, r.height, l.longest))+tickRoom)
		}
	}
	for _, span := range l.sideTitles() {
		if span.lines != nil {
			l.titleRoom = max(l.titleRoom, vg.Length(len(span.lines))*lineSpacing+3)
		}
	}
}

// sideTitle is that of the vertical axis of some rows.
type sideTitle struct {
	lines       []string
	first, last int
}

// sideTitles returns one for a few rows that share their axis, and otherwise one for each row.
func (l *layout) sideTitles() (titles []sideTitle) {
	const few = 4
	shared, height := len(l.rows) <= few, vg.Length(0)
	for i, r := range l.rows {
		shared = shared && r.first().Y == l.rows[0].first().Y
		height += r.height
		titles = append(titles, sideTitle{l.wrapped(r.first().Y.Title, r.height), i, i})
	}
	if shared {
		return []sideTitle{{l.wrapped(l.rows[0].first().Y.Title, height), 0, len(l.rows) - 1}}
	}
	return titles
}

// left returns where the frames of a column begin.
func (l *layout) left(column int) vg.Length {
	return margin + l.titleRoom + l.gutter + vg.Length(column)*(l.panelWidth+l.between())
}

// between is the room between two frames.
func (l *layout) between() vg.Length {
	if l.ownSides {
		return columnGap + l.gutter
	}
	return columnGap
}

// divideWidth chooses the number of columns and their width. Unless a width is given, the figure takes what it needs.
func (l *layout) divideWidth(f *Figure, given vg.Length) {
	const narrowest, widest, leastWidth = 80, 270, 240
	least, most := vg.Length(narrowest), vg.Length(widest)
	if f.Panels()[0].X.categorical() {
		least = leastPanel
		for _, p := range f.Panels() {
			least = max(least, p.X.Step*vg.Length(len(p.X.Categories)))
		}
		most = max(1.5*least, narrowest)
	}
	room := cmp.Or(given, FullWidth) - l.left(0) - margin + l.between()
	longestBand := len(slices.MaxFunc(f.Bands, func(a, b Band) int { return len(a.Panels) - len(b.Panels) }).Panels)
	fitting := max(int(room/(least+l.between())), 1)
	l.columns = ceilDiv(longestBand, ceilDiv(longestBand, fitting)) // so that the last row is nearly full
	l.panelWidth = room/vg.Length(l.columns) - l.between()
	if given == 0 {
		l.panelWidth = min(l.panelWidth, most)
		l.width = max(l.left(l.columns)-l.between()+margin, leastWidth)
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// divideHeight makes the rows. Unless a height is given, the figure takes what they need.
func (l *layout) divideHeight(f *Figure, given vg.Length) {
	l.legend, l.legendHeight = l.flow(f.Legend, l.width-2*margin)
	l.footer = l.wrapped(f.Panels()[0].X.Title, l.width-l.left(0)-margin)
	l.rows = nil
	for _, band := range f.Bands {
		heading := l.bold().wrapped(band.Title, l.width-l.left(0)-margin)
		for panels := range slices.Chunk(band.Panels, l.columns) {
			if slices.ContainsFunc(panels, func(p *Panel) bool { return p != nil }) {
				l.rows = append(l.rows, l.measured(row{heading: heading, panels: panels}))
				heading = nil
			}
		}
	}
	fixed, frames := 2*margin+l.legendHeight+vg.Length(len(l.footer))*lineSpacing, vg.Length(0)
	for _, r := range l.rows {
		fixed += rowGap + r.above + r.below
		frames += r.height
	}
	l.height = cmp.Or(given, fixed+frames)
	if given != 0 {
		for i := range l.rows {
			l.rows[i].height *= (given - fixed) / frames
		}
	}
}

func (l *layout) measured(r row) row {
	const aspect, lowest, highest = 0.72, 75, 175
	titleLines := 0
	for _, p := range r.panels {
		if p == nil {
			continue
		}
		titleLines = max(titleLines, len(l.wrapped(p.Title, l.panelWidth)))
		height := min(max(aspect*l.panelWidth, lowest), highest)
		if p.Y.categorical() {
			height = p.Y.Step * vg.Length(len(p.Y.Categories))
		}
		r.height = max(r.height, height)
		ticks, onEnd := l.bottomTicks(p.X, l.panelWidth)
		r.below = max(r.below, tickRoom+lineSpacing)
		if onEnd {
			r.below = max(r.below, tickRoom+l.widestTick(ticks)+3)
		}
	}
	r.above = vg.Length(len(r.heading)+titleLines)*lineSpacing + 1
	return r
}
