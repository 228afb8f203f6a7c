package script

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"
)

// Between simbench and an adapter, a value is its kind, its number of dimensions and each dimension; the texts of
// Names and of Across; and then its numbers, its texts or its items. Counts are little-endian 32-bit integers.
// Texts are their count, their size in bytes, and each in UTF-8 with a zero byte after it.

func appendCounts(dst []byte, counts ...int) []byte {
	for _, count := range counts {
		dst = binary.LittleEndian.AppendUint32(dst, uint32(count))
	}
	return dst
}

func appendTexts(dst []byte, texts []string) []byte {
	var content []byte
	for _, text := range texts {
		content = append(append(content, strings.ReplaceAll(text, "\x00", "")...), 0)
	}
	return append(appendCounts(dst, len(texts), len(content)), content...)
}

func (v Value) appendTo(dst []byte) []byte {
	dst = appendCounts(appendCounts(dst, int(v.Kind), len(v.Dims)), v.Dims...)
	dst = appendTexts(appendTexts(dst, v.Names), v.Across)
	if v.Kind == Texts || v.Kind == Other {
		return appendTexts(dst, v.Texts)
	}
	for _, item := range v.Items {
		dst = item.appendTo(dst)
	}
	return appendNumbers(dst, v.Numbers)
}

// decoder reads a value. Once it is damaged, it reads only zeros.
type decoder struct {
	rest    []byte
	damaged bool
}

func parseValue(content []byte) (Value, error) {
	const deepest = 50
	d := &decoder{rest: content}
	v := d.value(deepest)
	if d.damaged || len(d.rest) > 0 {
		return Value{}, errors.New("the answer cannot be read; return plain vectors, matrices and lists")
	}
	return v, nil
}

func (d *decoder) require(holds bool) {
	if !holds {
		d.damaged, d.rest = true, nil
	}
}

func (d *decoder) take(size int) []byte {
	d.require(size <= len(d.rest))
	taken := d.rest[:min(size, len(d.rest))]
	d.rest = d.rest[len(taken):]
	return taken
}

func (d *decoder) count() int {
	if content := d.take(4); !d.damaged {
		return int(binary.LittleEndian.Uint32(content) & math.MaxInt32)
	}
	return 0
}

func (d *decoder) texts() []string {
	count := d.count()
	texts := strings.Split(strings.ToValidUTF8(string(d.take(d.count())), "?"), "\x00")
	d.require(len(texts) == count+1)
	if count == 0 || d.damaged {
		return nil
	}
	return texts[:count]
}

func (d *decoder) value(depth int) Value {
	v := Value{Kind: Kind(d.count())}
	size := 1
	for rank := d.count(); rank > 0 && !d.damaged; rank-- {
		v.Dims = append(v.Dims, d.count())
		size = min(size*v.Dims[len(v.Dims)-1], math.MaxInt32)
	}
	v.Names, v.Across = d.texts(), d.texts()
	d.require(depth > 0 && v.Kind <= Other)
	d.require(v.Names == nil || len(v.Dims) > 0 && len(v.Names) == v.Dims[0])
	d.require(v.Across == nil || len(v.Dims) > 1 && len(v.Across) == v.Dims[1])
	switch {
	case v.IsNumeric():
		v.Numbers, _ = parseNumbers(d.take(8 * size))
	case v.Kind == Texts || v.Kind == Other:
		v.Texts = d.texts()
		d.require(len(v.Texts) == size && (v.Kind == Texts || size == 1))
	case v.Kind == List:
		d.require(len(v.Dims) == 1)
		for len(v.Items) < size && !d.damaged {
			v.Items = append(v.Items, d.value(depth-1))
		}
	}
	return v
}
