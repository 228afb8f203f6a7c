package tables

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

var latexSymbols = map[rune]string{
	// ASCII that LaTeX takes for markup, or sets as another character.
	'&': `\&`, '%': `\%`, '$': `\$`, '#': `\#`, '_': `\_`, '{': `\{`, '}': `\}`,
	'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`,
	'<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'[': `{[}`, ']': `{]}`, '*': `{*}`, '`': "{`}", '"': `{''}`,
	// Punctuation.
	'–': "--", '—': "---", '’': "'", '‘': "`", '“': "``", '”': "''",
	// Letters that are no ASCII letter with an accent.
	'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'æ': `\ae{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
	// Mathematics.
	'²': `$^2$`, '₁': `$_1$`, '₂': `$_2$`, '±': `$\pm$`, '×': `$\times$`, '≤': `$\le$`, '≥': `$\ge$`,
	'ℓ': `$\ell$`, 'Δ': `$\Delta$`, 'Σ': `$\Sigma$`, 'Ω': `$\Omega$`,
}

// latexAccents gives the command for each of Unicode's combining accents.
var latexAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x308: `"`, 0x30a: "r", 0x30c: "v", 0x327: "c",
}

// greekLetters runs from α to ω in Unicode's order.
var greekLetters = strings.Fields(`\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu
	\nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega`)

// LaTeX escapes plain text into ASCII that pdflatex sets without packages. A character that it lacks shows as its code.
func LaTeX(text string) string {
	var out strings.Builder
	for _, r := range norm.NFC.String(Printable(text)) {
		out.WriteString(latexCharacter(r))
	}
	return out.String()
}

func latexCharacter(r rune) string {
	switch {
	case latexSymbols[r] != "":
		return latexSymbols[r]
	case r < utf8.RuneSelf:
		return string(r)
	case r >= 'α' && r <= 'ω':
		return "$" + greekLetters[r-'α'] + "$"
	}
	parts := []rune(norm.NFD.String(string(r))) // a letter, then its accents
	if len(parts) == 2 && parts[0] < utf8.RuneSelf && latexAccents[parts[1]] != "" {
		return fmt.Sprintf(`\%s{%c}`, latexAccents[parts[1]], parts[0])
	}
	return fmt.Sprintf("(%U)", r)
}

// latex writes tabulars that need only booktabs. Wide sheets are split, so that each part fits a page.
func (d Document) latex(out *strings.Builder) {
	const pageWidth, columnGap = 96, 2 // in characters
	out.WriteString("% Needs \\usepackage{booktabs}.\n")
	if d.Title != "" {
		out.WriteString(`\noindent ` + LaTeX(d.Title) + "\n\n")
	}
	for _, sheet := range d.Sheets {
		for _, panel := range sheet.panels(pageWidth, columnGap) {
			panel.latex(out)
		}
	}
	for _, note := range d.Notes {
		out.WriteString("\n\\noindent{\\footnotesize " + LaTeX(note) + "\\par}\n")
	}
}

func (s Sheet) latex(out *strings.Builder) {
	columns := len(s.Header)
	alignment := strings.Repeat("l", s.Labels) + strings.Repeat("r", columns-s.Labels)
	fmt.Fprintf(out, "\\begin{center}\\footnotesize\n\\begin{tabular}{%s}\n\\toprule\n", alignment)
	if s.Title != "" {
		fmt.Fprintf(out, "\\multicolumn{%d}{l}{%s} \\\\\n", columns, LaTeX(s.Title))
	}
	latexRow(out, plainRow(s.Header))
	out.WriteString("\\midrule\n")
	for _, row := range s.Rows {
		latexRow(out, row)
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n\\end{center}\n")
}

func latexRow(out *strings.Builder, row []Cell) {
	cells := make([]string, len(row))
	for j, cell := range row {
		cells[j] = LaTeX(cell.Text)
		if cell.Bold {
			cells[j] = `\textbf{` + cells[j] + "}"
		}
	}
	out.WriteString(strings.Join(cells, " & ") + " \\\\\n")
}
