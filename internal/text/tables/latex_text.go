package tables

import (
	"fmt"
	"math"
	"regexp"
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
	'−': `$-$`, '∞': `$\infty$`, '²': `$^2$`, '₁': `$_1$`, '₂': `$_2$`,
	'±': `$\pm$`, '×': `$\times$`, '≤': `$\le$`, '≥': `$\ge$`,
	'ℓ': `$\ell$`, '≈': `$\approx$`, '≠': `$\ne$`, '√': `$\surd$`, '∈': `$\in$`, '→': `$\to$`, '·': `$\cdot$`,
	'∼': `$\sim$`, '≪': `$\ll$`, '≫': `$\gg$`, '‖': `$\|$`, '∑': `$\sum$`, '°': `$^\circ$`, '′': `$'$`, 'µ': `$\mu$`,
	'¹': `$^1$`, '³': `$^3$`, '⁻': `$^-$`, '₀': `$_0$`, '₃': `$_3$`, 'ϕ': `$\phi$`, '…': `\dots{}`, '\u00a0': "~",
	'Γ': `$\Gamma$`, 'Δ': `$\Delta$`, 'Θ': `$\Theta$`, 'Λ': `$\Lambda$`, 'Ξ': `$\Xi$`, 'Π': `$\Pi$`,
	'Σ': `$\Sigma$`, 'Φ': `$\Phi$`, 'Ψ': `$\Psi$`, 'Ω': `$\Omega$`,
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
	return hatted.ReplaceAllString(out.String(), `$$\hat{$1$2}$$`)
}

var (
	hatted    = regexp.MustCompile(`(?:\$(\\[A-Za-z]+)\$|([A-Za-z]))\(U\+0302\)`) // as for an estimate
	shownCode = regexp.MustCompile(`\(U\+[0-9A-F]{4,}\)`)
)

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

// latexWidth is at least the points that a text takes in Computer Modern at 8 points, which is wider than Times.
func latexWidth(text string) (width float64) {
	for _, r := range norm.NFC.String(text) {
		switch {
		case strings.ContainsRune(" !',.:;[]`-fijl", r):
			width += 2.9
		case strings.ContainsRune("I()rst_", r):
			width += 3.5
		case r >= '0' && r <= '9' || strings.ContainsRune("acegoz", r):
			width += 4.3
		case strings.ContainsRune("bdhknpquvxy", r):
			width += 4.8
		case strings.HasPrefix(latexCharacter(r), "(U+"):
			width += 48
		case strings.ContainsRune("MWm#%—…→≪≫∑∞", r):
			width += 8.8
		default:
			width += 6.8
		}
	}
	return width
}

// breakable escapes a text for lines of a width. A word that is too long for one may break anywhere.
func breakable(text string, width float64) string {
	words := strings.Fields(norm.NFC.String(Printable(text)))
	for i, word := range words {
		words[i] = LaTeX(word)
		if latexWidth(word) > width {
			var letters []string
			for _, r := range word {
				letters = append(letters, latexCharacter(r))
			}
			words[i] = strings.Join(letters, `\allowbreak{}`)
		}
	}
	return strings.Join(words, " ")
}

// lineCount is at least the number of lines of a width that a text takes.
func lineCount(text string, width float64) int {
	lines, used := 1, 0.0
	for _, word := range strings.Fields(Printable(text)) {
		length := latexWidth(word)
		if used > 0 && used+length > width {
			lines, used = lines+1, 0
		}
		lines += int(length / width)
		used += math.Mod(length, width) + latexWidth(" ")
	}
	return lines
}

// boxed escapes a text, as a paragraph if it is wider than a width. It also returns the lines that it takes.
func boxed(text string, width float64) (tex string, lines int) {
	if latexWidth(text) <= width {
		return LaTeX(text), 1
	}
	tex = fmt.Sprintf(`\parbox[t]{%.1fpt}{\raggedright %s\strut}`, width, breakable(text, width))
	return tex, lineCount(text, width)
}
