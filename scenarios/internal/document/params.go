package document

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"simbench/internal/text/setting"
	"simbench/internal/text/suggest"
	"simbench/param"
)

// CheckKeys refuses a key that is not among the valid ones.
func (n *Node) CheckKeys(valid []string) error {
	for _, key := range n.Keys {
		if !slices.Contains(valid, key) {
			return n.fields[key].Errorf("%s: unknown key; %s", key, suggest.Among(key, valid))
		}
	}
	return nil
}

// CheckTypes refuses a declared key whose value is of the wrong TOML type.
func (n *Node) CheckTypes(specs []param.Spec) error {
	for _, spec := range specs {
		value := n.Get(spec.Name)
		if value != nil && !value.suits(spec) {
			return value.Errorf("%s: %s is %s, but the key takes: %s%s",
				spec.Name, value.JSON(), value.Kind, spec.Kind, value.remedy(spec))
		}
		if value != nil && spec.Kind == param.File && strings.ContainsFunc(value.Text, unicode.IsControl) {
			return value.Errorf("%s: %s holds a control character; %s", spec.Name, value.JSON(), backslashRemedy)
		}
	}
	return nil
}

func (n *Node) suits(spec param.Spec) bool {
	if slices.Contains(spec.Choices, n.Text) {
		return true
	}
	all := func(kind Kind) bool {
		return !slices.ContainsFunc(n.List(), func(item *Node) bool {
			isRange := spec.Kind == param.Ints && item.Kind == Text && strings.Contains(item.Text, ":")
			return item.Kind != kind && !isRange
		})
	}
	switch spec.Kind {
	case param.Float, param.Int:
		return n.Kind == Number
	case param.Bool:
		return n.Kind == Truth
	case param.Floats, param.Ints:
		return all(Number)
	case param.Texts, param.Files:
		return all(Text)
	case param.Columns:
		return !slices.ContainsFunc(n.List(), func(item *Node) bool { return item.Kind != Text && item.Kind != Number })
	case param.Rows:
		return n.Kind == List && all(List)
	case param.Table:
		return n.Kind == Table
	}
	return n.Kind == Text
}

// remedy guesses what was meant by a value of the wrong type.
func (n *Node) remedy(spec param.Spec) (remedy string) {
	if len(spec.Choices) > 0 && spec.Kind != param.Text {
		remedy = ", or one of " + strings.Join(spec.Choices, ", ")
	}
	_, isNumber := setting.CanonicalNumber(n.Text)
	takesOneValue := slices.Contains([]param.Kind{param.Float, param.Int, param.Bool, param.Text}, spec.Kind)
	switch {
	case n.Kind == Text && (isNumber || spec.Kind == param.Bool):
		remedy += "; remove the quotes"
	case n.Kind == List && takesOneValue:
		remedy += "; to try several values, use [grid] or a method's sweep"
	}
	return remedy
}

// Texts returns a table as param.Parse takes it.
func (n *Node) Texts(specs []param.Spec) map[string]string {
	given := map[string]string{}
	for key, value := range n.fields {
		given[key] = value.Spelling()
	}
	for _, spec := range specs {
		value := n.fields[spec.Name]
		switch {
		case value == nil:
		case slices.Contains([]param.Kind{param.Texts, param.Files, param.Columns}, spec.Kind) && value.Kind == Text:
			given[spec.Name] = "[" + value.JSON() + "]" // one item, whatever commas it holds
		case spec.Kind == param.Table:
			given[spec.Name] = value.TypedJSON()
		}
	}
	return given
}

// Locate reports a parameter's error at that key's line. It leaves other errors, and nil, as they are.
func (n *Node) Locate(err error) error {
	if keyed, ok := errors.AsType[*param.Error](err); ok {
		return n.At(keyed.Key).Errorf("%w", err)
	}
	return err
}

// Parse checks a table against declarations.
func (n *Node) Parse(specs []param.Spec) (param.Values, error) {
	if err := n.CheckTypes(specs); err != nil {
		return param.Values{}, err
	}
	values, err := param.Parse(specs, n.Texts(specs))
	return values, n.Locate(err)
}
