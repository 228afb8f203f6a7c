package report

import (
	_ "embed"
	"html/template"
	"io"
	"strings"

	"simbench/internal/text/charts"
	"simbench/internal/text/words"
	"simbench/results/internal/plots"
)

//go:embed report.html
var page string

// inline returns the figure as an svg element, in which its texts are escaped.
func inline(f *plots.Figure) (template.HTML, error) {
	var svg strings.Builder
	err := f.Write(&svg, charts.SVG, charts.Size{})
	_, element, _ := strings.Cut(svg.String(), "<svg")
	return template.HTML("<svg role=\"img\"" + element), err
}

// WriteHTML writes the page.
func (r *Report) WriteHTML(w io.Writer) error {
	functions := template.FuncMap{"inline": inline, "list": words.List, "count": words.Count[int]}
	parsed, err := template.New("report").Funcs(functions).Parse(page)
	if err != nil {
		return err
	}
	return parsed.Execute(w, r)
}
