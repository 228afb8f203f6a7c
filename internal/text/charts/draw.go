package charts

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// draw paints the figure from the top down.
func (l *layout) draw(c draw.Canvas) {
	fill(c.Canvas, c.Rectangle, color.White)
	y := l.height - margin
	corner := vg.Point{X: l.legendLeft(), Y: y}
	for _, key := range l.legend {
		key.draw(&c, l.typeface, corner)
	}
	y -= l.legendHeight
	tops, bottoms := make([]vg.Length, len(l.rows)), make([]vg.Length, len(l.rows))
	for i, r := range l.rows {
		y -= rowGap
		l.bold().writeLines(c.Canvas, r.heading, vg.Point{X: l.left(0), Y: y}, atStart)
		tops[i] = y - r.above
		bottoms[i] = tops[i] - r.height
		l.drawRow(c, r, bottoms[i])
		y = bottoms[i] - r.below
	}
	middle := (l.left(0) + l.left(l.columns) - l.between()) / 2
	l.writeLines(c.Canvas, l.footer, vg.Point{X: max(middle, margin+l.widest(l.footer)/2), Y: y}, atMiddle)
	for _, title := range l.sideTitles() {
		for k, line := range title.lines {
			at := vg.Point{X: margin + (vg.Length(k)+0.5)*lineSpacing, Y: (tops[title.first] + bottoms[title.last]) / 2}
			l.writeUpwards(c.Canvas, line, at, atMiddle)
		}
	}
}

// legendLeft brings the legend above the first frame, or as near to it as there is room for.
func (l *layout) legendLeft() vg.Length {
	left := l.left(0)
	for _, key := range l.legend {
		left = min(left, l.width-margin-key.left-key.sampleWidth()-l.typeface.width(key.Label))
	}
	return left
}

func (t typeface) writeLines(c vg.Canvas, lines []string, top vg.Point, from anchor) {
	for k, line := range lines {
		t.write(c, line, top.Sub(vg.Point{Y: (vg.Length(k) + 0.5) * lineSpacing}), from, color.Black)
	}
}

func (l *layout) drawRow(c draw.Canvas, r row, bottom vg.Length) {
	for column, p := range r.panels {
		if p == nil {
			continue
		}
		corner := vg.Point{X: l.left(column), Y: bottom}
		c.Rectangle = vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: l.panelWidth, Y: r.height})}
		f := &frame{c, p, l.typeface}
		sideTicks := l.sideTicks(p.Y, r.height, l.longest)
		bottomTicks, onEnd := l.bottomTicks(p.X, l.panelWidth)
		f.drawGrid(bottomTicks, sideTicks)
		for _, mark := range p.Marks {
			mark.drawIn(f)
		}
		f.labelTiles()
		outline(&f.Canvas, c.Rectangle)
		f.labelBottom(bottomTicks, onEnd)
		if l.ownSides || p == r.first() {
			f.labelSide(sideTicks)
		}
		title := l.wrapped(p.Title, l.panelWidth)
		top := vg.Point{X: c.Center().X, Y: c.Max.Y + 1 + vg.Length(len(title))*lineSpacing}
		l.writeLines(c.Canvas, title, top, atMiddle)
	}
}

var (
	gridLine = draw.LineStyle{Color: faint, Width: 0.5}
	tickLine = draw.LineStyle{Color: Muted, Width: 0.5}
)

func (f *frame) drawGrid(bottom, side []tick) {
	if f.Panel.X.categorical() && f.Panel.Y.categorical() { // tiles need none
		return
	}
	for _, k := range bottom {
		f.StrokeLine2(gridLine, f.Min.X+k.at, f.Min.Y, f.Min.X+k.at, f.Max.Y)
	}
	for _, k := range side {
		f.StrokeLine2(gridLine, f.Min.X, f.Min.Y+k.at, f.Max.X, f.Min.Y+k.at)
	}
}

func (f *frame) labelBottom(ticks []tick, onEnd bool) {
	for _, k := range ticks {
		x := f.Min.X + k.at
		f.StrokeLine2(tickLine, x, f.Min.Y, x, f.Min.Y-tickLength)
		if onEnd {
			f.writeUpwards(f.Canvas.Canvas, k.label, vg.Point{X: x, Y: f.Min.Y - tickRoom}, atEnd)
			continue
		}
		start := vg.Point{X: f.Min.X + f.labelStart(k, f.Max.X-f.Min.X), Y: f.Min.Y - tickRoom - capHeight/2}
		f.write(f.Canvas.Canvas, k.label, start, atStart, color.Black)
	}
}

func (f *frame) labelSide(ticks []tick) {
	for _, k := range ticks {
		y := f.Min.Y + k.at
		f.StrokeLine2(tickLine, f.Min.X-tickLength, y, f.Min.X, y)
		f.write(f.Canvas.Canvas, k.label, vg.Point{X: f.Min.X - tickRoom, Y: y}, atEnd, color.Black)
	}
}
