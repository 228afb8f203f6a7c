package rdata

import (
	"cmp"
	"encoding/binary"
	"math"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// The types of item, from the low byte of its flags.
const (
	symbolType      = 1
	pairlistType    = 2
	closureType     = 3
	environmentType = 4
	promiseType     = 5
	callType        = 6
	specialType     = 7
	builtinType     = 8
	stringType      = 9
	logicalType     = 10
	integerType     = 13
	realType        = 14
	complexType     = 15
	textType        = 16
	dotsType        = 17
	listType        = 19
	expressionType  = 20
	bytecodeType    = 21
	pointerType     = 22
	weakType        = 23
	rawType         = 24
	s4Type          = 25

	compactType        = 238 // ALTREP
	markedPairlistType = 239
	markedCallType     = 240
	baseType           = 241
	emptyType          = 242
	repeatType         = 243
	repeatedType       = 244
	persistentType     = 247
	packageType        = 248
	namespaceType      = 249
	baseNamespaceType  = 250
	globalType         = 253
	nullType           = 254
	referenceType      = 255
)

// flags is the word before each item.
type flags int32

func (f flags) itemType() int       { return int(f & 0xff) }
func (f flags) hasAttributes() bool { return f&(1<<9) != 0 }
func (f flags) hasTag() bool        { return f&(1<<10) != 0 }

func (f flags) isPair() bool {
	t := f.itemType()
	return t == pairlistType || t == callType || t == closureType || t == promiseType || t == dotsType
}

// decoder reads items. After its first error it reads only zeros and NULL.
type decoder struct {
	rest       []byte
	order      binary.ByteOrder
	references []*Object
	allowed    int // further values
	depth      int
	err        error
}

func (d *decoder) fail(err error) { d.err, d.rest = cmp.Or(d.err, err), nil }

func (d *decoder) require(holds bool) {
	if !holds {
		d.fail(ErrDamaged)
	}
}

func (d *decoder) take(size int) []byte {
	d.require(size <= len(d.rest))
	taken := d.rest[:min(size, len(d.rest))]
	d.rest = d.rest[len(taken):]
	return taken
}

func (d *decoder) integer() int32 {
	if content := d.take(4); d.err == nil {
		return int32(d.order.Uint32(content))
	}
	return 0
}

// length reads a number of things that follow, each of at least one byte.
func (d *decoder) length() int {
	length := int64(d.integer())
	if length == -1 {
		length = int64(d.integer())<<32 | int64(uint32(d.integer()))
	}
	d.require(length >= 0 && length <= int64(len(d.rest)))
	if d.err != nil {
		return 0
	}
	return int(length)
}

// spend accounts for so many values, and returns how many may be made.
func (d *decoder) spend(values int) int {
	d.allowed -= values
	if d.allowed < 0 {
		d.fail(ErrTooLarge)
	}
	if d.err != nil {
		return 0
	}
	return values
}

// descend guards the stack against a file that nests without end. Defer what it returns.
func (d *decoder) descend() (ascend func()) {
	const deepest = 5000
	d.depth++
	d.require(d.depth < deepest)
	return func() { d.depth-- }
}

func (d *decoder) object() *Object { return d.item(flags(d.integer())) }

func (d *decoder) item(f flags) *Object {
	defer d.descend()()
	d.spend(1)
	t := f.itemType()
	switch {
	case d.err != nil || t == nullType:
		return nil
	case t == baseType || t == emptyType || t >= baseNamespaceType && t <= globalType:
		return &Object{}
	case f.isPair():
		return d.pairlist(f)
	case t == referenceType:
		return d.reference(f)
	case t == symbolType:
		return d.remember(&Object{Texts: d.object().Strings()})
	case t == persistentType || t == packageType || t == namespaceType:
		d.integer()
		d.items(d.length())
		return d.remember(&Object{})
	case t == environmentType:
		d.integer() // whether it is locked
		environment := d.remember(&Object{})
		d.items(4) // its parent, frame, hash table and attributes
		return environment
	case t == compactType:
		return d.compact()
	}
	o := d.body(f.itemType())
	if f.hasAttributes() {
		o.attributes = d.object()
	}
	return o
}

func (d *decoder) remember(o *Object) *Object {
	d.references = append(d.references, o)
	return o
}

func (d *decoder) reference(f flags) *Object {
	number := int(f >> 8)
	if number == 0 {
		number = int(d.integer())
	}
	d.require(number >= 1 && number <= len(d.references))
	if d.err != nil {
		return nil
	}
	return d.references[number-1]
}

func (d *decoder) items(count int) (items []*Object) {
	for len(items) < count && d.err == nil {
		items = append(items, d.object())
	}
	return items
}

// pairlist follows a chain of cells. What ends it, unless that is NULL, becomes its last item.
func (d *decoder) pairlist(f flags) *Object {
	list := &Object{}
	for ; f.isPair() && d.err == nil; f = flags(d.integer()) {
		if f.hasAttributes() {
			d.object()
		}
		name := ""
		if f.hasTag() {
			name = d.object().symbol()
		}
		list.tags, list.Items = append(list.tags, name), append(list.Items, d.object())
	}
	if end := d.item(f); end != nil {
		list.tags, list.Items = append(list.tags, ""), append(list.Items, end)
	}
	return list
}

func (o *Object) symbol() string {
	if o == nil || len(o.Texts) != 1 {
		return ""
	}
	return o.Texts[0]
}

// body reads what comes before an item's attributes.
func (d *decoder) body(itemType int) *Object {
	switch itemType {
	case logicalType:
		return &Object{Kind: Logical, Numbers: d.integers()}
	case integerType:
		return &Object{Kind: Integer, Numbers: d.integers()}
	case realType:
		return &Object{Kind: Real, Numbers: d.reals()}
	case stringType:
		return &Object{Kind: Text, Texts: []string{d.text()}}
	case textType:
		texts := make([]string, d.spend(d.length()))
		for i := range texts {
			d.require(flags(d.integer()).itemType() == stringType)
			texts[i] = d.text()
		}
		return &Object{Kind: Text, Texts: texts}
	case listType, expressionType:
		return &Object{Kind: List, Items: d.items(d.length())}
	case complexType:
		d.take(16 * d.length())
	case rawType, specialType, builtinType:
		d.take(d.length())
	case pointerType:
		d.remember(&Object{})
		d.items(2)
	case weakType:
		d.remember(&Object{})
	case bytecodeType:
		d.integer() // the number of shared cells
		d.bytecode()
	default:
		d.require(itemType == s4Type)
	}
	return &Object{}
}

func (d *decoder) integers() []float64 {
	numbers := make([]float64, d.spend(d.length()))
	for i := range numbers {
		numbers[i] = float64(d.integer())
		if numbers[i] == math.MinInt32 {
			numbers[i] = math.NaN()
		}
	}
	return numbers
}

func (d *decoder) reals() []float64 {
	content := d.take(8 * d.spend(d.length()))
	numbers := make([]float64, len(content)/8)
	for i := range numbers {
		numbers[i] = math.Float64frombits(d.order.Uint64(content[8*i:]))
	}
	return numbers
}

// text takes whatever is not UTF-8 for Latin-1, as R's other encodings mostly are.
func (d *decoder) text() string {
	size := d.integer()
	d.require(size >= -1) // which is NA
	content := d.take(int(max(size, 0)))
	if !utf8.Valid(content) {
		content, _ = charmap.Windows1252.NewDecoder().Bytes(content) // every byte has a meaning
	}
	return string(content)
}

// bytecode passes over a compiled function: its instructions, and then its constants.
func (d *decoder) bytecode() {
	defer d.descend()()
	d.object()
	for count := d.length(); count > 0 && d.err == nil; count-- {
		if constantType := d.integer(); constantType == bytecodeType {
			d.bytecode()
		} else {
			d.constant(constantType)
		}
	}
}

// constant passes over one whose type has been read. The cells of a call may be shared there.
func (d *decoder) constant(constantType int32) {
	defer d.descend()()
	if constantType == repeatedType {
		d.integer()
		constantType = d.integer()
	}
	switch constantType {
	case repeatType:
		d.integer()
	case markedCallType, markedPairlistType:
		d.object() // the attributes
		fallthrough
	case callType, pairlistType:
		d.object() // the tag
		d.constant(d.integer())
		d.constant(d.integer())
	default:
		d.object()
	}
}
