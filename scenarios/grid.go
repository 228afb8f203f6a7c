package scenarios

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/suggest"
	"simbench/param"
	"simbench/scenarios/internal/document"
)

// axis is one key of a grid or a sweep, with its values.
type axis struct {
	key   string
	count float64 // so that a mistyped range cannot overflow it
	value func(i int) *document.Node
}

var rangeParams = []param.Spec{
	{Name: "from", Kind: param.Int, Required: true, Help: "the first value"},
	{Name: "to", Kind: param.Int, Required: true, Help: "the last value"},
}

// spacedParams describe a range of real numbers.
var spacedParams = []param.Spec{
	{Name: "from", Kind: param.Float, Required: true, Help: "the first value"},
	{Name: "to", Kind: param.Float, Required: true, Help: "the last value"},
	{Name: "count", Kind: param.Int, Required: true, Range: "[2, inf)",
		Help: "the number of values, in a range of real numbers"},
	{Name: "scale", Kind: param.Text, Default: "linear", Choices: []string{"linear", "log"},
		Help: "on which they are evenly spaced"},
	{Name: "digits", Kind: param.Int, Default: "6", Range: "[1, 15]",
		Help: "significant digits to which they are rounded, so that a setting spells its value exactly"},
}

// axesOf reads a table whose values are lists, single values, or ranges written { from = 1, to = 100 }.
func axesOf(table *document.Node) (axes []axis, err error) {
	for _, key := range table.Keys {
		field := table.Get(key)
		a, err := axisOf(key, field)
		switch {
		case err != nil:
			return nil, err
		case a.count < 1:
			return nil, field.Errorf("%s has no values; give at least one", key)
		case key == "" || strings.ContainsAny(key, ";=") || strings.Contains(field.JSON(), ";"):
			return nil, field.Errorf("%q: a setting's key cannot be empty or hold ; or =, nor its value ;", key)
		}
		axes = append(axes, a)
	}
	return axes, nil
}

func axisOf(key string, field *document.Node) (axis, error) {
	if field.Kind != document.Table {
		values := field.List()
		return axis{key, float64(len(values)), func(i int) *document.Node { return values[i] }}, nil
	}
	isFraction := func(key string) bool { return strings.ContainsAny(field.At(key).Text, ".e") }
	if field.Without("from", "to").Keys != nil || isFraction("from") || isFraction("to") {
		return spacedAxis(key, field)
	}
	ends, err := field.Parse(rangeParams)
	if err != nil {
		return axis{}, err
	}
	from, to := ends.Int("from"), ends.Int("to")
	a := axis{key: key, value: func(i int) *document.Node { return field.Whole(from + i) }}
	if to >= from {
		a.count = float64(uint(to-from)) + 1
	}
	return a, nil
}

func spacedAxis(key string, field *document.Node) (axis, error) {
	keys, err := field.Parse(spacedParams)
	if err != nil {
		return axis{}, err
	}
	from, to := keys.Float("from"), keys.Float("to")
	count, logarithmic := keys.Int("count"), keys.Text("scale") == "log"
	if logarithmic && min(from, to) <= 0 {
		return axis{}, field.Errorf("%s: a log scale needs from and to above 0", key)
	}
	a := axis{key, float64(count), func(i int) *document.Node {
		value := stats.Spaced(from, to, i, count)
		if logarithmic {
			value = math.Exp(stats.Spaced(math.Log(from), math.Log(to), i, count))
		}
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', keys.Int("digits"), 64), 64) // it was just formatted
		return field.Real(value)
	}}
	for i := 1; i < min(count, mostSwept); i++ {
		if a.value(i).Text == a.value(i-1).Text {
			return axis{}, field.Errorf("%s: two values are both %s; raise digits, or lower count", key, a.value(i).Text)
		}
	}
	return a, nil
}

func countPoints(axes []axis) float64 {
	count := 1.0
	for _, a := range axes {
		count *= a.count
	}
	return count
}

// cross returns one table per combination of values; the last axis varies fastest.
func cross(place *document.Node, axes []axis) []*document.Node {
	points := make([]*document.Node, int(countPoints(axes)))
	for i := range points {
		points[i] = place.Blank()
		stride := len(points)
		for _, a := range axes {
			count := int(a.count)
			stride /= count
			points[i].Set(a.key, a.value(i/stride%count))
		}
	}
	return points
}

// settingOf spells a point as k=v;k=v.
func settingOf(point *document.Node) string {
	var pairs []string
	for _, key := range point.Keys {
		pairs = append(pairs, key+"="+point.Get(key).Spelling())
	}
	return strings.Join(pairs, ";")
}

var reference = regexp.MustCompile(`\$[A-Za-z_][A-Za-z0-9_]*`)

// resolved returns the value with every "$key" replaced by the point's value for that key. A table or a list
// that it returns is a new one.
func resolved(n, point *document.Node) (*document.Node, error) {
	switch n.Kind {
	case document.Text:
		return resolvedText(n, point)
	case document.List:
		list := n.ListOf()
		for _, item := range n.Items {
			value, err := resolved(item, point)
			if err != nil {
				return nil, err
			}
			list.Items = append(list.Items, value)
		}
		return list, nil
	case document.Table:
		table := n.Blank()
		for _, key := range n.Keys {
			value, err := resolved(n.Get(key), point)
			if err != nil {
				return nil, err
			}
			table.Set(key, value)
		}
		return table, nil
	}
	return n, nil
}

func resolvedText(n, point *document.Node) (*document.Node, error) {
	key, marked := strings.CutPrefix(n.Text, "$")
	if !marked || reference.FindString(n.Text) != n.Text {
		return n, nil
	}
	value := point.Get(key)
	if value == nil {
		return nil, n.Errorf("%s names no key of [grid] or [[case]]; %s", n.Text, suggest.Among(key, point.Keys))
	}
	return value.MovedTo(n), nil
}
