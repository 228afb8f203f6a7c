package tables

import "strings"

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "|", `\|`, "[", `\[`, "]", `\]`, "$", `\$`, "~", `\~`, "#", `\#`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;",
	" _", ` \_`, "_ ", `\_ `,
)

// Markdown escapes plain text. An underscore inside a word means nothing, and stays.
func Markdown(text string) string {
	padded := " " + Printable(text) + " " // so that the first and the last word are edged by spaces too
	return strings.TrimSpace(markdownEscapes.Replace(padded))
}

func (d Document) markdown(out *strings.Builder) {
	var blocks []string
	if d.Title != "" {
		blocks = append(blocks, "## "+Markdown(d.Title)+"\n")
	}
	if d.Subtitle != "" {
		blocks = append(blocks, Markdown(d.Subtitle)+"\n")
	}
	for _, sheet := range d.Sheets {
		if sheet.Title != "" {
			blocks = append(blocks, "**"+Markdown(sheet.Title)+"**\n")
		}
		blocks = append(blocks, sheet.markdown())
	}
	for _, note := range d.Notes {
		blocks = append(blocks, Markdown(note)+"\n")
	}
	out.WriteString(strings.Join(blocks, "\n"))
}

func (s Sheet) markdown() string {
	var out strings.Builder
	for j := range s.Header {
		out.WriteString("| " + Markdown(s.heading(j, ": ")) + " ")
	}
	out.WriteString("|\n")
	for j := range s.Header {
		out.WriteString("|---")
		if s.Numeric(j) {
			out.WriteString(":")
		}
	}
	out.WriteString("|\n")
	tails := s.TailWidths()
	for _, row := range s.Rows {
		markdownRow(&out, row, tails)
	}
	return out.String()
}

func markdownRow(out *strings.Builder, row []Cell, tailWidths []int) {
	const digitSpace = "\u2007" // as wide as a digit, and not trimmed
	for j, cell := range row {
		text := Markdown(cell.Text)
		if cell.Bold {
			text = "**" + text + "**"
		}
		out.WriteString("| " + text + strings.Repeat(digitSpace, cell.padding(tailWidths[j])) + " ")
	}
	out.WriteString("|\n")
}
