package scenarios

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"simbench/designs"
	"simbench/internal/files/figures"
	"simbench/internal/files/textfile"
	"simbench/internal/text/suggest"
	"simbench/internal/text/words"
	"simbench/metrics"
)

// paper is the figures that a scenario names.
type paper struct {
	file    string
	figures []figures.Figure
}

// readPublished reads the file of published figures, if the scenario names one.
func (l *loader) readPublished(name string) (p paper, err error) {
	if name == "" {
		return p, nil
	}
	p.file, l.Published, err = l.readBeside(name)
	if err != nil {
		return p, l.root.At("published").Errorf("published: %w", err)
	}
	all, err := figures.Parse(l.Published, l.Replicates)
	if err != nil {
		return p, fmt.Errorf("%s:%w", p.file, err)
	}
	p.figures = figures.Of(l.Name, all)
	if len(p.figures) == 0 {
		return p, l.root.At("published").Errorf("published: no line of %s is of the table %s; "+
			"name the scenario after its table, such as table2.toml for the table 2, or remove that column", name, l.Name)
	}
	return p, nil
}

// readBeside returns the name and the text of a file beside the scenario.
func (l *loader) readBeside(name string) (file, text string, err error) {
	if l.catalogue {
		file = path.Join(path.Dir(l.path), name)
		content, err := Files.ReadFile(file)
		return file, string(content), err
	}
	sum, err := l.digest(l.locate(name))
	if err != nil {
		return "", "", err
	}
	l.list(File{Path: l.absolute(name), Digest: sum})
	content, err := textfile.Read(l.locate(name), largestText)
	if err == nil {
		text, _, err = textfile.Decode(content, "")
	}
	return l.beside(name), text, err
}

// metrics lists those of the figures, each once.
func (p paper) metrics() (names []string) {
	for _, f := range p.figures {
		if !slices.Contains(names, f.Metric) {
			names = append(names, f.Metric)
		}
	}
	return names
}

// blame places an error about a metric at its first figure.
func (p paper) blame(metric string, err error) error {
	first := slices.IndexFunc(p.figures, func(f figures.Figure) bool { return f.Metric == metric })
	return fmt.Errorf("%s:%d: %w", p.file, p.figures[first].Line, err)
}

// indexKeys are the keys that a metric with several numbers adds to its cell's setting.
var indexKeys = map[string]string{"frequency": "variable", "p_value": "step"}

// checkPublished names every figure that matches no cell, with the nearest that would.
func (l *loader) checkPublished(p paper) error {
	const mostNamed = 10
	var problems []error
	lines := map[figures.Place]int{}
	for _, f := range p.figures {
		problem := l.mismatch(f)
		if earlier := lines[f.Place()]; earlier > 0 {
			problem = fmt.Sprintf("line %d has a figure for the same cell; keep one", earlier)
		}
		lines[f.Place()] = f.Line
		if problem != "" {
			problems = append(problems, fmt.Errorf("%s:%d: %s", p.file, f.Line, problem))
		}
	}
	if others := len(problems) - mostNamed; others > 0 {
		problems = append(problems[:mostNamed], fmt.Errorf("and so for %s", words.Count(others, "more figure")))
	}
	return errors.Join(problems...)
}

// mismatch says why a figure matches no cell, or is empty if it does.
func (l *loader) mismatch(f figures.Figure) string {
	listed := l.metricNames(func(m metrics.Measure) bool { return m.Name != "roc" })
	if !slices.Contains(listed, f.Metric) {
		if _, err := metrics.Lookup(f.Metric); err != nil && !isSlipAmong(f.Metric, listed) {
			return err.Error()
		}
		return fmt.Sprintf("%q is not among the scenario's metrics; %s", f.Metric, suggest.Among(f.Metric, listed))
	}
	pairs, key, index := figures.Pairs(f.Setting), indexKeys[f.Metric], ""
	if i := slices.IndexFunc(pairs, func(pair string) bool { return strings.HasPrefix(pair, key+"=") }); i >= 0 {
		index = strings.TrimPrefix(pairs[i], key+"=")
		pairs = slices.Delete(pairs, i, i+1)
	}
	cells := l.cellsWith(pairs)
	var labels []string
	for _, cell := range cells {
		labels = append(labels, cell.labels()...)
	}
	switch {
	case key != "" && index == "":
		return fmt.Sprintf("%s has a figure for each %s; add %[2]s=... to the setting", f.Metric, key)
	case cells == nil:
		return fmt.Sprintf("no cell has the setting %q; the nearest is %q", f.Setting, l.nearestSetting(pairs))
	case !slices.Contains(labels, f.Method):
		return fmt.Sprintf("no method of that cell is labelled %q; %s", f.Method, suggest.Among(f.Method, labels))
	case key == "variable":
		return missingVariable(cells[0].Model, index)
	}
	return ""
}

func isSlipAmong(name string, valid []string) bool {
	_, isSlip := suggest.Slip(name, valid)
	return isSlip
}

func (l *loader) cellsWith(pairs []string) []*Cell {
	if l.bySetting == nil {
		l.bySetting = map[string][]*Cell{}
		for c := range l.Cells {
			key := strings.Join(figures.Pairs(l.Cells[c].Setting), ";")
			l.bySetting[key] = append(l.bySetting[key], &l.Cells[c])
		}
	}
	return l.bySetting[strings.Join(pairs, ";")]
}

func (l *loader) nearestSetting(pairs []string) string {
	nearest, _ := suggest.Slip(strings.Join(pairs, ";"), slices.Sorted(maps.Keys(l.bySetting)))
	return l.bySetting[nearest][0].Setting
}

func missingVariable(model *designs.Model, name string) string {
	names := make([]string, model.P)
	for j := range names {
		names[j] = model.Name(j)
	}
	if slices.Contains(names, name) {
		return ""
	}
	return fmt.Sprintf("there is no variable %q; %s", name, suggest.Among(name, names))
}
