package tables

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var markdownEscapes = strings.NewReplacer(`\`, `\\`, "`", "\\`", "*", `\*`, "|", `\|`, "[", `\[`, "]", `\]`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "$", `\$`, "~", `\~`, "#", `\#`, " _", ` \_`, "_ ", `\_ `)

// Markdown escapes plain text. An underscore inside a word means nothing, and stays.
func Markdown(text string) string {
	return strings.TrimSpace(markdownEscapes.Replace(" " + Printable(text) + " "))
}

func (d Document) markdown(out *strings.Builder) {
	var blocks []string
	if d.Title != "" {
		blocks = append(blocks, "## "+Markdown(d.Title)+"\n")
	}
	for _, sheet := range d.Sheets {
		if sheet.Title != "" {
			blocks = append(blocks, "**"+Markdown(sheet.Title)+"**\n")
		}
		header, rule := "|", "|"
		for j, heading := range sheet.Header {
			if header, rule = header+" "+Markdown(heading)+" |", rule+"---"; j >= sheet.Labels && !sheet.Prose {
				rule += ":"
			}
			rule += "|"
		}
		var rows strings.Builder
		for _, row := range sheet.Rows {
			for _, cell := range row {
				if text := Markdown(cell.Text); cell.Bold {
					rows.WriteString("| **" + text + "** ")
				} else {
					rows.WriteString("| " + text + " ")
				}
			}
			rows.WriteString("|\n")
		}
		blocks = append(blocks, header+"\n"+rule+"\n"+rows.String())
	}
	for _, note := range d.Notes {
		blocks = append(blocks, Markdown(note)+"\n")
	}
	out.WriteString(strings.Join(blocks, "\n"))
}

var (
	latexSymbols = map[rune]string{
		'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '<': `\textless{}`, '>': `\textgreater{}`,
		'|': `\textbar{}`, '&': `\&`, '%': `\%`, '$': `\$`, '#': `\#`, '_': `\_`, '{': `\{`, '}': `\}`, '[': `{[}`, ']': `{]}`,
		'*': `{*}`, '`': "{`}", '"': `{''}`, '–': "--", '—': "---", '’': "'", '‘': "`", '“': "``", '”': "''", 'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`,
		'æ': `\ae{}`, 'ł': `\l{}`, 'Ł': `\L{}`, '²': `$^2$`, '₁': `$_1$`, '₂': `$_2$`, '±': `$\pm$`, '×': `$\times$`, '≤': `$\le$`, '≥': `$\ge$`,
		'ℓ': `$\ell$`, 'Δ': `$\Delta$`, 'Σ': `$\Sigma$`, 'Ω': `$\Omega$`,
	}
	latexAccents = map[rune]string{0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x308: `"`, 0x30a: "r", 0x30c: "v", 0x327: "c"}
	greekLetters = strings.Fields(`\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma
		\sigma \tau \upsilon \phi \chi \psi \omega`)
)

// LaTeX escapes plain text into ASCII that pdflatex sets without packages. A character that it lacks shows as its code.
func LaTeX(text string) string {
	var out strings.Builder
	for _, r := range norm.NFC.String(Printable(text)) {
		switch parts := []rune(norm.NFD.String(string(r))); {
		case latexSymbols[r] != "":
			out.WriteString(latexSymbols[r])
		case r < 128:
			out.WriteRune(r)
		case r >= 'α' && r <= 'ω':
			out.WriteString("$" + greekLetters[r-'α'] + "$")
		case len(parts) == 2 && parts[0] < 128 && latexAccents[parts[1]] != "":
			fmt.Fprintf(&out, `\%s{%c}`, latexAccents[parts[1]], parts[0])
		default:
			fmt.Fprintf(&out, "(%U)", r)
		}
	}
	return out.String()
}

// latex writes tabulars that need only booktabs. Wide sheets are split, so that each part fits a page.
func (d Document) latex(out *strings.Builder) {
	const pageWidth = 96
	out.WriteString("% Needs \\usepackage{booktabs}.\n")
	if d.Title != "" {
		out.WriteString(`\noindent ` + LaTeX(d.Title) + "\n\n")
	}
	for _, whole := range d.Sheets {
		for _, sheet := range whole.panels(pageWidth, 2) {
			columns := len(sheet.Header)
			fmt.Fprintf(out, "\\begin{center}\\footnotesize\n\\begin{tabular}{%s%s}\n\\toprule\n", strings.Repeat("l", sheet.Labels), strings.Repeat("r", columns-sheet.Labels))
			if sheet.Title != "" {
				fmt.Fprintf(out, "\\multicolumn{%d}{l}{%s} \\\\\n", columns, LaTeX(sheet.Title))
			}
			header := Sheet{}
			header.Add(sheet.Header...)
			latexRows(out, header.Rows)
			out.WriteString("\\midrule\n")
			latexRows(out, sheet.Rows)
			out.WriteString("\\bottomrule\n\\end{tabular}\n\\end{center}\n")
		}
	}
	for _, note := range d.Notes {
		out.WriteString("\n\\noindent{\\footnotesize " + LaTeX(note) + "\\par}\n")
	}
}

func latexRows(out *strings.Builder, rows [][]Cell) {
	for _, row := range rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			if cells[j] = LaTeX(cell.Text); cell.Bold {
				cells[j] = `\textbf{` + cells[j] + "}"
			}
		}
		out.WriteString(strings.Join(cells, " & ") + " \\\\\n")
	}
}
