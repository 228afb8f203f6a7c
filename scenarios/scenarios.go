// Package scenarios turns TOML into a checked simulation, and holds the catalogue: each study's scenarios beside its
// published figures. docs/scenarios.md describes the format.
//
// [Load] and [Parse] check everything that can be checked before data are drawn, and every error names its file
// and line. [Scenario.Select] narrows a scenario to some cells or methods.
package scenarios

import (
	"cmp"
	"slices"

	"simbench/designs"
	"simbench/internal/system/limits"
	"simbench/methods"
	_ "simbench/methods/builtin" // so that a scenario can name them
	"simbench/metrics"
	"simbench/param"
)

// Scenario is a checked simulation. Its Seed and Replicates may be changed before it is run; the rest is to be read.
type Scenario struct {
	Seed       uint64
	Replicates int

	Name        string   // the catalogue name, or the file's name without its extension
	Path        string   // as it was given, or the catalogue name
	Catalogue   bool     // it is one of the catalogue's
	With        []string // the files whose methods were joined to it
	Text        string   // with the included files written out
	Files       []File
	Substitutes map[string]string // as in the Options

	// Selections holds those that narrowed it, in order, each with only the labels that matched.
	Selections []Selection

	Title, Summary, Layout, RankBy string   // the keys of those names
	AlsoRankBy                     []string // the metrics of rank_by after the first

	Presentations map[string]Presentation // by metric
	Names         map[string]string       // what is printed for a key, a key=value or a metric
	Published     string                  // the text of the file of published figures, or empty

	Metrics []metrics.Measure
	Cells   []Cell
	Gate    Gate
}

// Cell is one data model with the methods applied to it.
type Cell struct {
	Setting string // its case and grid keys, as k=v;k=v
	Spec    designs.Spec
	Model   *designs.Model
	Rows    []Row
}

// Shape describes the cell's data to a plan.
func (c *Cell) Shape() methods.Shape {
	m := c.Model
	return methods.Shape{
		Rows: m.N, Columns: m.P, Responses: m.Responses, Validation: m.Validation, Truth: m.Simulated, Noise: m.HasSigma,
		Support: m.HasSupport, Covariance: m.HasCovariance,
	}
}

// Row is one method in one cell.
type Row struct {
	Label    string
	Plan     *methods.Plan
	Identity string   // everything that its answers depend on, in canonical form; files enter by their content
	Ratio    []string // the labels behind its metric ratio
	// Program is a checksum of the other files that a script may be using: its executable, and what look like its
	// outputs. When it changes, stored fits are confirmed by a replay before they count.
	Program  string
	With     string // the file of Options.With that it comes from, if it does
	Selected bool   // it is to be run
}

// Options say how to load a scenario. The zero value takes the defaults.
type Options struct {
	With          []string // scenario files whose methods join every cell
	CatalogueOnly bool     // a file does not stand in for the catalogue's scenario of the same name
	DataDir       string   // the folder of named data sets; SIMBENCH_DATA if empty

	// Substitutes maps the absolute paths of joined files and of scripts to copies that are read in their place.
	Substitutes map[string]string

	AllowScripts bool // a cell's model may start its script when it is drawn from outside a run

	MaxCells               int
	MaxMemory, MaxFileSize float64 // in bytes

	Notify func(message string) // is told what was assumed in reading a data file, or left out of a joined one
}

// Load reads a scenario by its path or, if there is no such file, by its catalogue name.
func Load(name string, options Options) (*Scenario, error) {
	opener := reader(options.Substitutes).open
	if options.CatalogueOnly {
		opener = openCatalogue
	}
	s, err := opener(name)
	if err != nil {
		return nil, err
	}
	return load(s, options)
}

// Parse reads a scenario's text as if it were the file at path, which need not exist.
func Parse(path, text string, options Options) (*Scenario, error) {
	s, err := reader(options.Substitutes).parse(path, text)
	if err != nil {
		return nil, err
	}
	return load(s, options)
}

// loader carries what the parts of one scenario have in common.
type loader struct {
	*Scenario
	source
	env    *designs.Environment
	limits limits.Limits

	notify func(message string)

	includes, joins []source
	own, joined     []methodTable              // own has the included ones too
	labels          map[string]map[string]bool // by setting
	digests         map[string]string          // by path
	bySetting       map[string][]*Cell         // once published figures have needed it
}

func load(s source, options Options) (*Scenario, error) {
	if err := s.root.CheckKeys(allKeys); err != nil {
		return nil, err
	}
	tables := slices.Concat(sectionNames, s.root.Filtered(isTableByMetric).Keys)
	top, err := s.root.Without(tables...).Parse(topParams)
	if err != nil {
		return nil, err
	}
	if options.Notify == nil {
		options.Notify = func(string) {}
	}
	l := newLoader(s, top, options)
	if err := l.gatherMethods(); err != nil {
		return nil, err
	}
	if err := l.expandCases(); err != nil {
		return nil, err
	}
	if err := l.readOutputs(top); err != nil {
		return nil, err
	}
	if err := l.readGate(); err != nil {
		return nil, err
	}
	return l.Scenario, nil
}

// readOutputs reads what is to be reported, how, and beside which published figures.
func (l *loader) readOutputs(top param.Values) error {
	paper, err := l.readPublished(top.Text("published"))
	if err != nil {
		return err
	}
	if err := l.chooseMetrics(top.Texts("metrics"), paper); err != nil {
		return err
	}
	if err := l.readPresentations(top.Text("spread")); err != nil {
		return err
	}
	return cmp.Or(l.chooseRankings(top.Texts("rank_by")), l.readNames(), l.checkPublished(paper))
}

func newLoader(s source, top param.Values, options Options) *loader {
	return &loader{
		Scenario: &Scenario{
			Seed: uint64(top.Int("seed")), Replicates: top.Int("replicates"),
			Name: s.name(), Path: s.path, Catalogue: s.catalogue, With: slices.Clone(options.With),
			Title: top.Text("title"), Summary: top.Text("summary"), Layout: top.Text("layout"),
			Substitutes: options.Substitutes,
		},
		source: s,
		env: &designs.Environment{
			DataDir: options.DataDir, MaxMemory: options.MaxMemory, MaxFileSize: options.MaxFileSize, Notify: options.Notify,
			AllowScripts: options.AllowScripts,
		},
		limits:  limits.Limits{Cells: options.MaxCells, Memory: limits.Bytes(options.MaxMemory)}.OrDefault(),
		notify:  options.Notify,
		labels:  map[string]map[string]bool{},
		digests: map[string]string{},
	}
}
