package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// isa hides the differences between the two instruction sets.
type isa struct {
	name  string
	lanes int // float64 values in a vector
}

var (
	laneNumbers Mem // the integers 0 to 7
	labels      int
)

func declareLaneNumbers() {
	laneNumbers = GLOBL("laneNumbers", RODATA|NOPTR)
	for lane := range 8 {
		DATA(8*lane, U64(lane))
	}
}

func newLabel(name string) string {
	labels++
	return fmt.Sprintf("%s%d", name, labels)
}

// wide reports whether the set is AVX-512, whose masks have registers of their own.
func (s isa) wide() bool { return s.lanes == 8 }

func (s isa) function(name, signature string) {
	TEXT(name+s.name, NOSPLIT, signature)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

func argument(name string) Register { return Load(Param(name), GP64()) }

// counter returns a register that holds zero.
func counter() GPVirtual {
	r := GP64()
	XORQ(r, r)
	return r
}

func (s isa) vector() VecVirtual {
	if s.wide() {
		return ZMM()
	}
	return YMM()
}

func (s isa) zeros(count int) []VecVirtual {
	vectors := make([]VecVirtual, count)
	for i := range vectors {
		vectors[i] = s.vector()
		VXORPD(vectors[i], vectors[i], vectors[i])
	}
	return vectors
}

func (s isa) broadcast(from Op) VecVirtual {
	v := s.vector()
	VBROADCASTSD(from, v)
	return v
}

// scalar loads a float64 argument into every lane.
func (s isa) scalar(name string) VecVirtual { return s.broadcast(Load(Param(name), XMM())) }

// integers copies a register into every lane.
func (s isa) integers(from Register) VecVirtual {
	v := s.vector()
	VMOVQ(from, v.AsX())
	VPBROADCASTQ(v.AsX(), v)
	return v
}

// mask selects the lanes numbered below n - start - skip.
func (s isa) mask(n, start Register, skip int) Register {
	count := GP64()
	LEAQ(Mem{Base: n, Disp: -skip}, count)
	SUBQ(start, count)
	counts := s.integers(count)
	var mask Register = counts
	if s.wide() {
		mask = K()
	}
	VPCMPGTQ(laneNumbers, counts, mask)
	return mask
}

// load reads the masked lanes and zeroes the rest. A nil mask selects all.
func (s isa) load(from Mem, mask Register) VecVirtual {
	v := s.vector()
	switch {
	case mask == nil:
		VMOVUPD(from, v)
	case s.wide():
		VMOVUPD_Z(from, mask, v)
	default:
		VMASKMOVPD(from, mask, v)
	}
	return v
}

func (s isa) store(v VecVirtual, to Mem, mask Register) {
	switch {
	case mask == nil:
		VMOVUPD(v, to)
	case s.wide():
		VMOVUPD(v, mask, to)
	default:
		VMASKMOVPD(v, mask, to)
	}
}

// element addresses base[index+offset], for items of eight bytes.
func element(base, index Register, offset int) Mem {
	return Mem{Base: base, Index: index, Scale: 8, Disp: 8 * offset}
}

// repeat emits: for i := 0; i < n; i += step { body(i) }.
func repeat(n Register, step int, body func(i Register)) {
	loop, done := newLabel("loop"), newLabel("done")
	i := counter()
	CMPQ(i, n)
	JGE(LabelRef(done))
	Label(loop)
	body(i)
	ADDQ(U8(step), i)
	CMPQ(i, n)
	JL(LabelRef(loop))
	Label(done)
}

// sweep visits n elements in groups of parts vectors. Only the last group is masked.
func (s isa) sweep(n Register, parts int, body func(i Register, part int, mask Register)) {
	whole := GP64()
	MOVQ(n, whole)
	ANDQ(I8(-parts*s.lanes), whole)
	repeat(whole, parts*s.lanes, func(i Register) {
		for part := range parts {
			body(i, part, nil)
		}
	})
	done := newLabel("swept")
	CMPQ(whole, n)
	JGE(LabelRef(done))
	for part := range parts {
		body(whole, part, s.mask(n, whole, part*s.lanes))
	}
	Label(done)
}

// blocks visits a number of rows, above zero, in blocks of at most so many vectors, and advances the cursors past each.
// The body is emitted once for each number of vectors, with a mask for each of them; all but the last are nil.
func (s isa) blocks(rows Register, most int, cursors []Register, body func(masks []Register)) {
	next, done := newLabel("block"), newLabel("visited")
	Label(next)
	for vectors := 1; vectors <= most; vectors++ {
		larger := newLabel("larger")
		if vectors < most {
			CMPQ(rows, U8(vectors*s.lanes))
			JG(LabelRef(larger))
		}
		masks := make([]Register, vectors)
		masks[vectors-1] = s.mask(rows, counter(), (vectors-1)*s.lanes)
		body(masks)
		if vectors < most {
			JMP(LabelRef(done))
			Label(larger)
		}
	}
	for _, cursor := range cursors {
		ADDQ(U32(8*most*s.lanes), cursor)
	}
	SUBQ(U8(most*s.lanes), rows)
	JG(LabelRef(next))
	Label(done)
}

// column returns the address of column cols[k+offset] of a, whose stride is in bytes.
func column(a, stride, cols, k Register, offset int) Register {
	address := GP64()
	MOVQ(element(cols, k, offset), address)
	IMULQ(stride, address)
	ADDQ(a, address)
	return address
}

// bytesOf loads an argument that counts float64 values, and turns it into bytes.
func bytesOf(name string) Register {
	r := argument(name)
	SHLQ(U8(3), r)
	return r
}
