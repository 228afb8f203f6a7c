package tabular

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"simbench/internal/files/rdata"
	"simbench/internal/text/suggest"
)

// rObjects reads a data frame or a matrix from an RDS file or a workspace, with any vectors that go with it.
func (src source) rObjects() (*sheet, error) {
	if err := src.refuseUnused("an R data file", "object"); err != nil {
		return nil, err
	}
	affordable := (float64(src.bounds.Memory) - memoryPerByte*float64(len(src.content))) / memoryPerSpeltCell
	objects, err := rdata.Read(src.content, int(min(affordable, 1<<50)))
	if errors.Is(err, rdata.ErrTooLarge) {
		err = fmt.Errorf("%w for the limit of %s of memory; raise --max-memory", err, src.bounds.Memory)
	}
	if err != nil {
		return nil, err
	}
	chosen := slices.IndexFunc(objects, func(o rdata.Named) bool { return o.Name == src.Object && isList(o.Object) })
	if chosen >= 0 {
		objects, src.Object = objects[chosen:chosen+1], ""
	}
	objects = opened(objects)
	table, err := src.chooseTable(objects)
	if err != nil {
		return nil, err
	}
	b := &rBuilder{rows: rowsOf(table.Object), levels: map[string][]string{}}
	if names := rowNamesOf(table.Object); src.Transpose && len(names) == b.rows {
		b.columns = []column{{"", names}}
	}
	if err := b.add(table.Object, "", 0); err != nil {
		return nil, err
	}
	joined := b.join(objects, src.Options)
	s, err := sheetOf(b.columns, src.Options)
	if err != nil {
		return nil, err
	}
	s.levels, s.joined = b.levels, b.responses
	if len(objects) > 1 {
		s.note("read %s of its %d objects", someOf(append([]string{table.Name}, joined...)), len(objects))
	}
	return s, nil
}

// opened replaces a lone list, such as list(x = x, y = y), by its items.
func opened(objects []rdata.Named) []rdata.Named {
	if len(objects) != 1 || !isList(objects[0].Object) {
		return objects
	}
	names := slices.Concat(objects[0].Attribute("names").Strings(), numberedNames("item", objects[0].Len()))
	var items []rdata.Named
	for i, item := range objects[0].Items {
		items = append(items, rdata.Named{Name: names[i], Object: item})
	}
	return items
}

func dimsOf(o *rdata.Object) []float64 {
	if dim := o.Attribute("dim"); dim != nil {
		return dim.Numbers
	}
	return nil
}

func isFrame(o *rdata.Object) bool { return o.Inherits("data.frame") && o.Kind == rdata.List }

func isMatrix(o *rdata.Object) bool {
	dims := dimsOf(o)
	return len(dims) == 2 && o.Kind != rdata.List && min(dims[0], dims[1]) >= 1 && dims[0]*dims[1] == float64(o.Len()) &&
		dims[0] == math.Trunc(dims[0])
}

func isList(o *rdata.Object) bool { return o != nil && o.Kind == rdata.List && !isFrame(o) }

// vectorOf returns the one column of a data frame that has no more, and anything else as it is.
func vectorOf(o *rdata.Object) *rdata.Object {
	if isFrame(o) && o.Len() == 1 {
		return o.Items[0]
	}
	return o
}

func isTable(o *rdata.Object) bool { return isFrame(o) || isMatrix(o) }

func rowsOf(o *rdata.Object) int {
	for isFrame(o) && o.Len() > 0 {
		o = o.Items[0]
	}
	if isMatrix(o) {
		return int(dimsOf(o)[0])
	}
	return o.Len()
}

// dimNames returns the names of a matrix's rows (0) or columns (1).
func dimNames(o *rdata.Object, dimension int) []string {
	if names := o.Attribute("dimnames"); names != nil && len(names.Items) == 2 {
		return names.Items[dimension].Strings()
	}
	return nil
}

func rowNamesOf(o *rdata.Object) []string {
	if isFrame(o) {
		return o.Attribute("row.names").Strings()
	}
	return dimNames(o, 0)
}

func (src source) chooseTable(objects []rdata.Named) (rdata.Named, error) {
	// A table of one column beside a wider table is a vector that goes with it, as x %*% beta + noise is.
	tables := slices.DeleteFunc(slices.Clone(objects), func(o rdata.Named) bool {
		isVector := rowsOf(o.Object) == vectorOf(o.Object).Len() && !isFrame(vectorOf(o.Object))
		return !isTable(o.Object) || len(objects) > 1 && isVector
	})
	var names []string
	for _, table := range tables {
		names = append(names, table.Name)
	}
	chosen := slices.Index(names, src.Object)
	switch {
	case len(tables) == 0:
		return rdata.Named{}, fmt.Errorf("it holds no data frame or plain matrix; save one, by as.matrix if need be, "+
			"or name the list that holds it with %s", src.Use.spell("object", "NAME"))
	case src.Object != "" && chosen < 0:
		return rdata.Named{}, fmt.Errorf("it holds no table called %q; %s", src.Object, suggest.Among(src.Object, names))
	case src.Object != "":
		return tables[chosen], nil
	case len(tables) > 1:
		return rdata.Named{}, fmt.Errorf("it holds several tables (%s); bind them into one, or choose one, such as %s",
			someOf(names), src.Use.spell("object", names[0]))
	}
	return tables[0], nil
}

// rBuilder gathers the columns of a table.
type rBuilder struct {
	rows      int
	columns   []column
	levels    map[string][]string // of the factors, by name
	responses []column            // that go beside the table once it has been turned
}

// add takes a vector, or the columns of a matrix or a data frame, which may themselves be such.
func (b *rBuilder) add(o *rdata.Object, name string, depth int) error {
	const deepest = 10
	switch {
	case rowsOf(o) != b.rows || depth > deepest:
		b.columns = append(b.columns, column{name, slices.Repeat([]string{"(no vector)"}, b.rows)})
	case isFrame(o):
		names := o.Attribute("names").Strings()
		if len(names) != len(o.Items) {
			return rdata.ErrDamaged
		}
		for j, item := range o.Items {
			if err := b.add(item, names[j], depth+1); err != nil {
				return err
			}
		}
	case isMatrix(o) && (o.Len() > b.rows || name == ""):
		cells, names := cellsOf(o), dimNames(o, 1)
		if len(names)*b.rows != len(cells) {
			names = numberedNames(cmp.Or(name, "x"), len(cells)/b.rows)
		}
		for j, name := range names {
			name = cmp.Or(name, fmt.Sprint("x", j+1)) // as after cbind(x, y)
			b.columns = append(b.columns, column{name, cells[j*b.rows : (j+1)*b.rows]})
		}
	default:
		b.columns = append(b.columns, column{name, cellsOf(o)})
		b.levels[name] = o.Attribute("levels").Strings()
	}
	return nil
}

// join adds the responses that are vectors beside the table, and returns their names. No other vector is added,
// since one of the right length may be anything.
func (b *rBuilder) join(objects []rdata.Named, options Options) (joined []string) {
	for _, o := range objects {
		o.Object = vectorOf(o.Object)
		_, absent := Find(options.Responses, o.Name)
		isTaken := slices.ContainsFunc(b.columns, func(c column) bool { return c.name == o.Name })
		if absent == nil && !isTaken && o.Len() > 0 && o.Kind != rdata.List && rowsOf(o.Object) == o.Len() {
			b.responses = append(b.responses, column{o.Name, cellsOf(o.Object)})
			b.levels[o.Name] = o.Attribute("levels").Strings()
			joined = append(joined, o.Name)
		}
	}
	return joined
}

// cellsOf spells a vector's values as they would print: a factor by its labels, and a date as no number.
func cellsOf(o *rdata.Object) []string {
	if o == nil {
		return nil
	}
	if o.Kind == rdata.Text {
		return o.Texts
	}
	spell := spellNumber
	levels := o.Attribute("levels").Strings()
	switch {
	case o.Kind == rdata.List:
		return slices.Repeat([]string{"(a list)"}, o.Len())
	case o.Inherits("integer64"): // the package bit64 keeps their bits in doubles
		return wholesOf(o.Numbers)
	case o.Inherits("Date", "POSIXct"):
		spell = func(float64) string { return aDate }
	case o.Kind == rdata.Logical:
		spell = func(v float64) string { return strings.ToUpper(strconv.FormatBool(v != 0)) }
	case o.Inherits("factor"):
		spell = func(code float64) string {
			if code < 1 || code > float64(len(levels)) {
				return ""
			}
			return levels[int(code)-1]
		}
	}
	cells := make([]string, o.Len())
	for i, v := range o.Numbers[:min(len(o.Numbers), len(cells))] {
		if !math.IsNaN(v) {
			cells[i] = spell(v)
		}
	}
	return cells
}

// aDate stands for a date or a time, whose number would depend on the program that stored it.
const aDate = "(a date)"

func wholesOf(bits []float64) []string {
	cells := make([]string, len(bits))
	for i, v := range bits {
		if whole := int64(math.Float64bits(v)); whole != math.MinInt64 {
			cells[i] = strconv.FormatInt(whole, 10)
		}
	}
	return cells
}
