package tables

import (
	"fmt"
	"slices"
	"strings"
)

// columnGap is twice \tabcolsep, in points.
const columnGap = 8

// tabulars returns the sheets as tabulars within the page's width and a height. Successive sheets with the same
// columns become sections of one.
func (d Document) tabulars(height float64) (blocks []block) {
	rest := d.Sheets
	for len(rest) > 0 {
		count := slices.IndexFunc(rest, func(s Sheet) bool { return !s.hasColumnsOf(rest[0]) })
		if count < 0 {
			count = len(rest)
		}
		for _, t := range panelsOf(rest[:count], d.Page.Width) {
			blocks = append(blocks, t.pages(height)...)
		}
		rest = rest[count:]
	}
	return blocks
}

func (s Sheet) hasColumnsOf(other Sheet) bool {
	return s.Labels == other.Labels && s.Prose == other.Prose &&
		slices.Equal(s.Header, other.Header) && slices.Equal(s.Groups, other.Groups)
}

// tabular is some sheets with the same columns, which fit a page's width.
type tabular struct {
	Sheet    // the first
	sections []Sheet
	columns  []latexColumn
	width    float64 // of the page
}

func panelsOf(sheets []Sheet, pageWidth float64) (panels []tabular) {
	first := sheets[0]
	columns := measureColumns(sheets, pageWidth)
	widths := make([]float64, len(columns))
	for j, column := range columns {
		widths[j] = column.width + columnGap
	}
	for _, r := range first.splitColumns(widths, pageWidth+columnGap) { // the outer gaps are left out
		t := tabular{Sheet: first.panel(r), columns: within(columns, first.Labels, r), width: pageWidth}
		for _, sheet := range sheets {
			t.sections = append(t.sections, sheet.panel(r))
		}
		panels = append(panels, t)
	}
	return panels
}

// pages divides the tabular between sections or rows, and repeats its header in each part.
func (t tabular) pages(height float64) (pages []block) {
	top := t.top()
	room := height - top.height - ruleHeight
	var body block
	finishPage := func() {
		pages = append(pages, block{
			tex:    top.tex + body.tex + "\\bottomrule\n\\end{tabular}}\n",
			height: top.height + body.height + ruleHeight,
		})
		body = block{}
	}
	for _, section := range t.sections {
		heading, rows := t.heading(section.Title), t.rowGroups(section)
		whole := joined(append([]block{heading}, rows...)...)
		if body.height > 0 && body.height+whole.height > room {
			finishPage()
		}
		body = joined(body, heading)
		for i, row := range rows {
			if i > 0 && body.height+row.height > room {
				finishPage()
				body = heading
			}
			body = joined(body, row)
		}
	}
	finishPage()
	return pages
}

func joined(blocks ...block) (all block) {
	for _, b := range blocks {
		all.tex += b.tex
		all.height += b.height
	}
	return all
}

func latexRow(cells []string, lines int) block {
	return block{strings.Join(cells, " & ") + " \\\\\n", float64(lines) * lineHeight}
}

// spanned returns the number of the tabular's columns behind some of the sheet's, and their width.
func spanned(columns []latexColumn) (count int, width float64) {
	for _, column := range columns {
		count += column.count()
		width += column.width + columnGap
	}
	return count, width - columnGap
}

// centred sets a heading above some columns. Above the last it leaves out the gap, as the tabular does.
func (t tabular) centred(text string, first, count int) (tex string, lines int) {
	columns, width := spanned(t.columns[first : first+count])
	tex, lines = boxed(text, width)
	alignment := "c"
	if first+count == len(t.columns) {
		alignment += "@{}"
	}
	return fmt.Sprintf(`\multicolumn{%d}{%s}{%s}`, columns, alignment, tex), lines
}

// top opens the tabular and sets its header.
func (t tabular) top() block {
	alignment := ""
	cells, lines := make([]string, len(t.Header)), 1
	for j, column := range t.columns {
		tex, taken := boxed(t.Header[j], column.width)
		switch {
		case column.remainder:
			alignment += `r@{\ }l`
			tex, taken = t.centred(t.Header[j], j, 1)
		case t.Numeric(j):
			alignment += "r"
		default:
			alignment += "l"
		}
		cells[j], lines = tex, max(lines, taken)
	}
	opening := block{"\\simbenchfit{\\begin{tabular}{@{}" + alignment + "@{}}\n\\toprule\n", ruleHeight}
	return joined(opening, t.groupRow(), latexRow(cells, lines))
}

// groupRow sets the groups' headings, each with a rule beneath it.
func (t tabular) groupRow() block {
	if t.Groups == nil {
		return block{}
	}
	var cells, rules []string
	lines := 1
	for _, span := range t.Spans() {
		tex, taken := t.centred(span.Text, span.First, span.Count)
		cells, lines = append(cells, tex), max(lines, taken)
		before, _ := spanned(t.columns[:span.First])
		own, _ := spanned(t.columns[span.First:][:span.Count])
		if span.Text != "" {
			rules = append(rules, fmt.Sprintf(`\cmidrule(lr){%d-%d}`, before+1, before+own))
		}
	}
	return joined(latexRow(cells, lines), block{strings.Join(rules, "") + "\n", ruleHeight})
}

// heading starts a section.
func (t tabular) heading(title string) block {
	const slant = 1.12 // italics are so much wider
	rule := block{"\\midrule\n", ruleHeight}
	if title == "" {
		return rule
	}
	count, width := spanned(t.columns)
	room := t.width / slant
	tex, lines := boxed(title, min(max(width, room/2), room))
	return joined(rule, latexRow([]string{fmt.Sprintf(`\multicolumn{%d}{@{}l@{}}{\itshape %s}`, count, tex)}, lines))
}

// rowGroups returns a section's rows. One without a first label stays with the row above it.
func (t tabular) rowGroups(section Sheet) (groups []block) {
	for i, row := range section.Rows {
		cells, lines := make([]string, len(row)), 1
		for j, cell := range row {
			if t.Numeric(j) {
				cells[j] = t.columns[j].number(cell)
				continue
			}
			tex, taken := boxed(cell.Text, t.columns[j].width)
			cells[j], lines = tex, max(lines, taken)
		}
		continues := i > 0 && row[0].Text == "" && section.Rows[i-1][0].Text != ""
		if !continues {
			groups = append(groups, block{})
		}
		groups[len(groups)-1] = joined(groups[len(groups)-1], latexRow(cells, lines))
	}
	return groups
}
