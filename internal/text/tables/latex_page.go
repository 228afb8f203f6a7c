package tables

import (
	"cmp"
	"fmt"
	"strings"
)

// Page says how LaTeX sets a document. The zero value sets it in the running text of an article.
type Page struct {
	Float bool    // it is a numbered table, with the title as its caption
	Label string  // of that table, for \ref
	Width float64 // of the text, in points
}

// Lengths in points. Tables have a fixed size of type, so that their extent is known whatever the document's class.
const (
	articleWidth = 345 // the narrowest of the standard classes
	pageHeight   = 520 // a little below their least
	lineHeight   = 9.5
	ruleHeight   = 5.5 // with the space around it
	blockGap     = 12

	// Titles and captions are in the document's own type, which may have 12 points.
	captionScale, captionLineHeight = 1.45, 14.5
)

// Bold that is no wider than the plain type keeps the decimal points in line.
const latexPreamble = `% Needs \usepackage{booktabs}. With graphicx, a table also shrinks to fit a narrower column.
\providecommand{\simbenchtype}{\linespread{1}\fontsize{8}{9.5}\selectfont\frenchspacing
  \setlength{\tabcolsep}{4pt}\renewcommand{\arraystretch}{1}\def\bfseries{\fontseries{b}\selectfont}}
\providecommand{\simbenchfit}[1]{\sbox0{#1}\ifdim\wd0>\linewidth
  \ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi\usebox0}
`

// latexRoom starts a page for a tabular that this one has no room for. Waiting floats go first, since they would
// take the top of the new page.
const latexRoom = `\providecommand{\simbenchroom}[1]{\par\ifinner\else\penalty0\ifdim\dimexpr\vsize-\pagetotal<#1\relax
  \expandafter\ifx\csname @deferlist\endcsname\empty\newpage\else\clearpage\fi\fi\fi}
`

// block is LaTeX that no page break may divide.
type block struct {
	tex    string
	height float64
}

// latex writes tabulars that need only booktabs, and that are divided so that each fits a page.
func (d Document) latex(out *strings.Builder) {
	out.WriteString(latexPreamble)
	d.Page.Width = cmp.Or(d.Page.Width, articleWidth)
	if d.Page.Float {
		d.latexFloats(out)
		return
	}
	out.WriteString(latexRoom)
	var heading block
	text := strings.TrimSpace(sentence(d.Title) + " " + d.Subtitle)
	if text != "" {
		tex := breakable(text, d.Page.Width/captionScale)
		heading = block{"\\begin{flushleft}\n" + tex + "\n\\end{flushleft}\n", d.captionHeight(text)}
	}
	for _, tabular := range d.tabulars(pageHeight - heading.height - blockGap) {
		fmt.Fprintf(out, "\\simbenchroom{%.0fpt}\n", heading.height+tabular.height+blockGap)
		fmt.Fprintf(out, "%s\\begin{center}\\simbenchtype\n%s\\end{center}\n", heading.tex, tabular.tex)
		heading = block{}
	}
	out.WriteString(heading.tex) // of a document without sheets
	out.WriteString(d.latexNotes(d.Notes).tex)
}

// sentence ends a text with a full stop, unless it is empty or has an end already.
func sentence(text string) string {
	if text == "" || strings.ContainsAny(text[len(text)-1:], ".?!") {
		return text
	}
	return text + "."
}

func (d Document) captionHeight(text string) float64 {
	return float64(lineCount(text, d.Page.Width/captionScale))*captionLineHeight + 2*blockGap
}

func (d Document) latexNotes(notes []string) (b block) {
	for _, note := range notes {
		if note != "" {
			b.tex += "{\\simbenchtype\\raggedright\\noindent " + breakable(note, d.Page.Width) + "\\par}\n"
			b.height += float64(lineCount(note, d.Page.Width)) * lineHeight
		}
	}
	return b
}

// latexFloats writes one numbered table, which goes on in further floats if it is longer than a page.
func (d Document) latexFloats(out *strings.Builder) {
	const mostWaiting = 8 // floats, of the 18 that LaTeX can keep
	room := pageHeight - d.captionHeight("Table 99: "+d.Title+" (continued)")
	subtitle := d.latexNotes([]string{d.Subtitle})
	blocks := d.tabulars(room - blockGap - subtitle.height - ruleHeight)
	for i, tabular := range blocks {
		blocks[i].tex = "{\\simbenchtype\n" + tabular.tex + "\\par}\n"
	}
	if len(blocks) > 0 {
		blocks[0] = joined(blocks[0], block{"\\smallskip\n", ruleHeight}, subtitle)
	}
	notes := d.latexNotes(d.Notes)
	if notes.height > 0 && notes.height+blockGap <= room {
		blocks, notes = append(blocks, notes), block{}
	}
	for i, page := range packed(blocks, room) {
		if i > 0 && i%mostWaiting == 0 {
			out.WriteString("\\clearpage\n")
		}
		fmt.Fprintf(out, "\\begin{table}[tbp]\n\\centering\\linespread{1}\\selectfont\n%s\n%s\\end{table}\n",
			d.latexCaption(i > 0), page.tex)
	}
	out.WriteString(notes.tex)
}

func (d Document) latexCaption(continued bool) string {
	caption := breakable(d.Title, d.Page.Width/captionScale)
	switch {
	case continued:
		return `\addtocounter{table}{-1}\caption[]{` + caption + " (continued)}"
	case d.Page.Label != "":
		return `\caption{` + caption + `}\label{` + d.Page.Label + "}"
	}
	return `\caption{` + caption + "}"
}

// packed joins blocks into as few as will each fit a height.
func packed(blocks []block, room float64) (pages []block) {
	for i, b := range blocks {
		if i == 0 || pages[len(pages)-1].height+blockGap+b.height > room {
			pages = append(pages, block{})
		}
		page := &pages[len(pages)-1]
		page.tex += "\\medskip\n" + b.tex
		page.height += blockGap + b.height
	}
	return pages
}
