package scenario

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"simbench/internal/system/script"
	"simbench/internal/text/suggest"
	"simbench/methods"
	"simbench/param"
)

// Row is one method in one cell.
type Row struct {
	Label    string
	Plan     *methods.Plan
	Identity string          // everything that its answers depend on, in canonical form; files enter by their content
	Program  *script.Program // nil unless it starts one
	Ratio    []string
	Joined   bool // it comes from --with

	Replicates int // to be run; 0 if the row is not selected
}

// methodTable is a [[method]] with the file that it came from.
type methodTable struct {
	*node
	source Source
}

func methodsIn(root *node, source Source) (found []methodTable, err error) {
	tables, err := root.tables("method")
	for _, table := range tables {
		found = append(found, methodTable{table, source})
	}
	return found, err
}

func methodsOfFiles(sources []Source) (all []methodTable, err error) {
	for _, source := range sources {
		root, err := parseDocument(source.Path, source.Text)
		if err != nil {
			return nil, err
		}
		if err := root.checkKeys(slices.Concat(namesOf(TopParams), sectionNames)); err != nil {
			return nil, err
		} else if root.get("include") != nil {
			return nil, root.at("include").errorf("include: a file of methods cannot include others; name them beside it")
		}
		found, err := methodsIn(root, source)
		if err != nil {
			return nil, err
		} else if len(found) == 0 {
			return nil, root.errorf("the file holds no [[method]]; add one")
		}
		all = append(all, found...)
	}
	return all, nil
}

func (l *loader) gatherMethods(with []string) (err error) {
	if l.methods, err = methodsIn(l.root, l.Source); err != nil {
		return err
	}
	sources, err := l.included(l.root)
	if err != nil {
		return err
	}
	included, err := methodsOfFiles(sources)
	if err != nil {
		return err
	}
	l.methods, sources = append(l.methods, included...), make([]Source, len(with))
	for i, name := range with {
		if sources[i], err = Open(name); err != nil {
			return fmt.Errorf("--with: %w", err)
		}
	}
	l.joined, err = methodsOfFiles(sources)
	return err
}

// Shape describes the cell's data to a plan.
func (c *Cell) Shape() methods.Shape {
	m := c.Model
	return methods.Shape{Rows: m.N, Columns: m.P, Responses: m.Responses, Validation: m.Validation, Truth: m.Simulated, Noise: m.HasSigma}
}

func (l *loader) addRows(cell *Cell, c, point *node) error {
	tables, err := methodsIn(c, l.Source)
	if err != nil {
		return err
	} else if tables == nil {
		tables = l.methods
	}
	own := len(tables)
	if l.labels[cell.Setting] == nil { // of cases that share a setting, the first takes the joined methods
		tables = slices.Concat(tables, l.joined)
	}
	var offered []string
	for i, table := range tables {
		variants, err := variantsOf(table.node, point)
		if err != nil {
			return err
		}
		for _, v := range variants {
			if offered = append(offered, v.label); i < own && !wanted(c, v.label) {
				continue
			}
			if slices.Contains(l.labels[cell.Setting], v.label) {
				return table.at("label").errorf("label: two rows of one setting are called %q; give each its own label, and each case its own setting", v.label)
			}
			row, err := v.row(cell, table.source)
			if err != nil {
				return err
			}
			row.Joined, row.Replicates = i >= own, l.Replicates
			cell.Rows, l.labels[cell.Setting] = append(cell.Rows, row), append(l.labels[cell.Setting], v.label)
		}
	}
	mentions := slices.Concat(c.get("methods").list(), c.get("omit").list())
	for _, table := range tables {
		mentions = append(mentions, table.get("ratio").list()...)
	}
	for _, pattern := range mentions {
		if !slices.ContainsFunc(offered, func(label string) bool { return Matches(pattern.text, label) }) {
			return pattern.errorf("no method is labelled %s; %s", pattern.json(), suggest.Among(pattern.text, offered))
		}
	}
	if len(cell.Rows) == 0 {
		return c.errorf(`there is no method to run; add [[method]] with name = "lasso", for instance`)
	}
	return nil
}

// wanted applies a case's lists of labels.
func wanted(c *node, label string) bool {
	matches := func(pattern *node) bool { return Matches(pattern.text, label) }
	return (c.get("methods") == nil || slices.ContainsFunc(c.get("methods").list(), matches)) && !slices.ContainsFunc(c.get("omit").list(), matches)
}

// variant is a [[method]] at one point of its sweep.
type variant struct {
	name, label string
	ratio       []string
	params      *node
}

func variantsOf(table, point *node) (variants []variant, err error) {
	const most = 10_000
	own, err := table.filtered(func(key string, _ *node) bool { return slices.Contains(namesOf(RowParams), key) }).parse(RowParams)
	if err != nil {
		return nil, err
	} else if own.Has("ratio") && len(own.Texts("ratio")) != 2 {
		return nil, table.at("ratio").errorf("ratio: give two labels, the numerator's and the denominator's")
	}
	sweep, err := cmp.Or(table.get("sweep"), table.blank()).resolved(point)
	if err != nil {
		return nil, err
	}
	axes, err := axesOf(sweep)
	if err != nil {
		return nil, err
	} else if countPoints(axes) > most {
		return nil, sweep.errorf("sweep: %.0f rows are more than a table can have (%d); use [grid]", countPoints(axes), most)
	}
	for _, swept := range cross(table, axes) {
		v := variant{name: interpolated(own.Text("name"), point), ratio: own.Texts("ratio")}
		v.label = interpolated(cmp.Or(own.Text("label"), v.name), swept, point)
		if v.params, err = table.without(namesOf(RowParams)...).resolved(point); err != nil {
			return nil, err
		}
		v.params = v.params.without()
		var unnamed []string
		for _, key := range swept.keys {
			if v.params.get(key) != nil {
				return nil, sweep.errorf("%s is both set and swept; keep one", key)
			}
			if v.params.set(key, swept.fields[key]); !strings.Contains(own.Text("label"), "$"+key) {
				unnamed = append(unnamed, key+"="+swept.fields[key].spelling())
			}
		}
		if unnamed != nil {
			v.label += "(" + strings.Join(unnamed, ", ") + ")"
		}
		v.params.line = table.at("name").line
		variants = append(variants, v)
	}
	return variants, nil
}

func (v variant) row(cell *Cell, source Source) (*Row, error) {
	method, err := methods.Lookup(v.name)
	if err != nil {
		return nil, v.params.errorf("name: %w", err)
	}
	if err := v.params.checkTypes(method.Params); err != nil {
		return nil, err
	}
	given := v.params.texts(method.Params)
	if cell.Model.Binomial {
		given["family"] = cmp.Or(given["family"], "binomial")
	} else if given["family"] == "binomial" {
		return nil, v.params.at("family").errorf(`family: the response is not 0/1; set family = "binomial" under [data]`)
	}
	digests, err := locateFiles(method, given, source)
	if err != nil {
		return nil, v.params.locate(err)
	}
	plan, err := methods.NewPlan(method, given)
	if err == nil {
		err = cmp.Or(v.params.checkTypes(plan.Params().Specs()), plan.Suits(cell.Shape()))
	}
	if err != nil {
		return nil, v.params.locate(err)
	}
	identity := fmt.Sprintf("%s/%d %s", method.Name, method.Revision, plan.Params())
	program, _ := script.NewProgram(script.Language(method.Name), plan.Params())
	return &Row{Label: v.label, Plan: plan, Ratio: v.ratio, Program: program,
		Identity: strings.NewReplacer(digests...).Replace(identity)}, nil
}

// locateFiles makes the paths among the parameters absolute, and returns each followed by a digest of its file.
func locateFiles(method methods.Method, given map[string]string, source Source) (digests []string, err error) {
	locate := func(name string) (string, error) {
		path, err := filepath.Abs(source.beside(name))
		if err != nil {
			return name, err
		}
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return name, fmt.Errorf("there is no file %s; paths are relative to the scenario", path)
		}
		content, err := os.ReadFile(path)
		quoted, _ := json.Marshal(path)
		digest := fmt.Sprintf("%x", sha256.Sum256(content))
		digests = append(digests, path, digest, string(quoted[1:len(quoted)-1]), digest)
		return path, err
	}
	for _, spec := range method.Params {
		var words []string
		switch text := given[spec.Name]; {
		case text == "":
		case spec.Kind == param.File:
			if given[spec.Name], err = locate(text); err != nil {
				return nil, &param.Error{Key: spec.Name, Problem: err.Error()}
			}
		case spec.Name == "interpreter" && filepath.Base(text) != text:
			given[spec.Name], err = filepath.Abs(source.beside(text))
		case spec.Name == "command" && json.Unmarshal([]byte(text), &words) == nil:
			for i, word := range words {
				words[i], _ = locate(word) // a word that names no file stays as it is
			}
			located, _ := json.Marshal(words)
			given[spec.Name] = string(located)
		}
	}
	return digests, err
}
