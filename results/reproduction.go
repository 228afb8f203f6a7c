package results

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"simbench/internal/text/tables"
	"simbench/results/internal/published"
)

// Studies lists the catalogue's studies in the order of the manual.
func Studies() []string { return slices.Clone(published.Studies) }

// Reproduction sets runs beside the figures that the papers printed: the catalogue's, or those that a scenario names.
type Reproduction struct {
	catalogue   fs.FS
	options     TableOptions
	output      tables.Output
	comparisons []*published.Comparison
}

// NewReproduction starts a comparison with the figures in catalogue, which is scenarios.Files. Each table is written
// when it is added; CSV and JSON wait for Finish.
func NewReproduction(w io.Writer, catalogue fs.FS, options TableOptions) *Reproduction {
	return &Reproduction{catalogue: catalogue, options: options, output: options.output(w)}
}

// Add compares one run.
func (p *Reproduction) Add(run *Run) error {
	if p.output.ForPrograms() && len(p.options.Across) > 0 {
		return errors.New("a comparison in CSV or JSON has a row for each figure; leave out Across")
	}
	table, err := run.table(p.options)
	if err != nil {
		return err
	}
	c := published.Compare(p.catalogue, table)
	return p.add(c, append(run.Notes(), c.UnmatchedNotes()...))
}

// AddAbsent lists the figures of a scenario whose data set is not at hand, with the way to get it.
func (p *Reproduction) AddAbsent(name, remedy string) error {
	return p.add(published.Absent(p.catalogue, name, remedy), []string{remedy})
}

func (p *Reproduction) add(c *published.Comparison, notes []string) error {
	p.comparisons = append(p.comparisons, c)
	if p.output.ForPrograms() {
		for _, note := range notes {
			p.output.Note(c.Name + ": " + note)
		}
		return nil
	}
	if len(p.comparisons) > 1 {
		fmt.Fprintln(p.output.Writer) // the next write reports a failure
	}
	return p.options.write(p.output.Writer, c.Document(), tables.Records{})
}

// Finish writes what waits for the last table: the rows for programs, or the count of verdicts over all.
func (p *Reproduction) Finish() (err error) {
	tally := published.Tally(p.comparisons...)
	switch {
	case p.output.ForPrograms():
		records := published.Records(p.comparisons, p.options.Versus != "")
		err = p.options.write(p.output.Writer, tables.Document{Notes: []string{tally}}, records)
	case len(p.comparisons) > 1:
		_, err = fmt.Fprintf(p.output.Writer, "\nIn all, %s\n", tally)
	}
	return err
}

// WriteLedger writes the Markdown page that counts the verdicts and gives the reasons for the differences.
// It says that the given command wrote it.
func (p *Reproduction) WriteLedger(w io.Writer, command string) error {
	return published.WriteLedger(w, command, p.comparisons)
}
