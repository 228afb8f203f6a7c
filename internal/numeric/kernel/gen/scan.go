package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// scanner holds the registers of a kernel that lists some entries of x in dst.
type scanner struct {
	isa
	dst, x     Register
	found      Register   // the number of items in dst
	allButSign Register   // the bits that |v| keeps of v
	magnitude  VecVirtual // allButSign in every lane
}

func (s isa) scanner() scanner {
	allButSign := GP64()
	MOVQ(U64(1<<63-1), allButSign)
	return scanner{
		isa:        s,
		dst:        argument("dst"),
		x:          argument("x"),
		found:      counter(),
		allButSign: allButSign,
		magnitude:  s.integers(allButSign),
	}
}

func (s scanner) magnitudes(i, mask Register) VecVirtual {
	v := s.load(element(s.x, i, 0), mask)
	VANDPD(s.magnitude, v, v)
	return v
}

// atLeast marks the lanes of v that reach the bound.
func (s scanner) atLeast(v, bound VecVirtual) Register {
	const greaterOrEqual = 0x1d
	var marks Register = s.vector()
	if s.wide() {
		marks = K()
	}
	VCMPPD(U8(greaterOrEqual), bound, v, marks)
	return marks
}

// bits turns marks into a number with one bit per lane.
func (s scanner) bits(marks Register) GPVirtual {
	bits := GP64()
	if s.wide() {
		KMOVB(marks, bits.As32())
	} else {
		VMOVMSKPD(marks, bits.As32())
	}
	return bits
}

// count adds the number of marked lanes to total.
func (s scanner) count(marks, total Register) {
	bits := s.bits(marks)
	POPCNTQ(bits, bits)
	ADDQ(bits, total)
}

// compress appends the marked lanes of v, with AVX-512.
func (s scanner) compress(v VecVirtual, marks Register) {
	VPCOMPRESSQ(v, marks, v)
	VMOVUPD(v, element(s.dst, s.found, 0))
	s.count(marks, s.found)
}

// each appends one item per marked lane, with AVX2. convert turns the entry's position into the item.
func (s scanner) each(i, marks Register, convert func(item Register)) {
	next, done := newLabel("hit"), newLabel("scanned")
	item := GP64()
	bits := s.bits(marks)
	Label(next)
	BSFQ(bits, item)
	JZ(LabelRef(done))
	BTRQ(item, bits)
	ADDQ(i, item)
	convert(item)
	MOVQ(item, element(s.dst, s.found, 0))
	INCQ(s.found)
	JMP(LabelRef(next))
	Label(done)
}

func (s isa) above() {
	s.function("above", "func(dst *int, x *float64, n int, cut float64) int")
	scan := s.scanner()
	scan.listAbove(scan.magnitudes)
}

func (s isa) aboveSum() {
	s.function("aboveSum", "func(dst *int, x *float64, a float64, v *float64, n int, cut float64) int")
	scan := s.scanner()
	a, v := s.scalar("a"), argument("v")
	scan.listAbove(func(i, mask Register) VecVirtual {
		sum := s.load(element(scan.x, i, 0), mask)
		VFMADD231PD(s.load(element(v, i, 0), mask), a, sum)
		VANDPD(scan.magnitude, sum, sum)
		return sum
	})
}

// listAbove is the rest of a kernel that lists the positions at which some magnitudes reach the cut.
func (s scanner) listAbove(magnitudes func(i, mask Register) VecVirtual) {
	cut := s.scalar("cut")
	s.sweep(argument("n"), 1, func(i Register, _ int, mask Register) {
		marks := s.atLeast(magnitudes(i, mask), cut)
		if s.wide() {
			positions := s.vector()
			VPBROADCASTQ(i, positions)
			VPADDQ(laneNumbers, positions, positions)
			s.compress(positions, marks)
		} else {
			s.each(i, marks, func(Register) {})
		}
	})
	Store(s.found, ReturnIndex(0))
	finish()
}

func (s isa) between() {
	s.function("between", "func(dst, x *float64, n int, cut, top float64) (found, beyond int)")
	scan := s.scanner()
	cut := s.scalar("cut")
	top := s.scalar("top")
	beyond := counter()
	s.sweep(argument("n"), 1, func(i Register, _ int, mask Register) {
		v := scan.magnitudes(i, mask)
		marks, high := scan.atLeast(v, cut), scan.atLeast(v, top)
		scan.count(high, beyond)
		if s.wide() {
			KANDNB(marks, high, marks)
			scan.compress(v, marks)
			return
		}
		VANDNPD(marks, high, marks)
		scan.each(i, marks, func(item Register) {
			MOVQ(element(scan.x, item, 0), item)
			ANDQ(scan.allButSign, item)
		})
	})
	Store(scan.found, Return("found"))
	Store(beyond, Return("beyond"))
	finish()
}
