package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// sumLanes is the number of partial sums in a reduction, whatever the vector width.
const sumLanes = 8

// fold adds eight partial sums as a tree: lane l with l+4, then l+2, then l+1.
func (s isa) fold(sums []VecVirtual) Register {
	low, high := sums[0], s.vector()
	if s.wide() {
		VEXTRACTF64X4(U8(1), low, high.AsY())
	} else {
		high = sums[1]
	}
	VADDPD(high.AsY(), low.AsY(), low.AsY())
	VEXTRACTF128(U8(1), low.AsY(), high.AsX())
	VADDPD(high.AsX(), low.AsX(), low.AsX())
	VPERMILPD(U8(1), low.AsX(), high.AsX())
	VADDSD(high.AsX(), low.AsX(), low.AsX())
	return low.AsX()
}

func (s isa) sum() {
	s.function("sum", "func(x *float64, n int) float64")
	x := argument("x")
	sums := s.zeros(sumLanes / s.lanes)
	s.sweep(argument("n"), len(sums), func(i Register, part int, mask Register) {
		VADDPD(s.load(element(x, i, part*s.lanes), mask), sums[part], sums[part])
	})
	total := s.fold(sums)
	VZEROUPPER()
	Store(total, ReturnIndex(0))
	RET()
}

func (s isa) dot() {
	s.function("dot", "func(x, y *float64, n int) float64")
	x, y := argument("x"), argument("y")
	sums := s.zeros(sumLanes / s.lanes)
	s.sweep(argument("n"), len(sums), func(i Register, part int, mask Register) {
		VFMADD231PD(s.load(element(x, i, part*s.lanes), mask), s.load(element(y, i, part*s.lanes), mask), sums[part])
	})
	total := s.fold(sums)
	VZEROUPPER()
	Store(total, ReturnIndex(0))
	RET()
}

func (s isa) axpy() {
	s.function("axpy", "func(a float64, x, y *float64, n int)")
	a := s.scalar("a")
	x, y := argument("x"), argument("y")
	s.sweep(argument("n"), 1, func(i Register, _ int, mask Register) {
		v := s.load(element(y, i, 0), mask)
		VFMADD231PD(s.load(element(x, i, 0), mask), a, v)
		s.store(v, element(y, i, 0), mask)
	})
	finish()
}

func (s isa) affine() {
	s.function("affine", "func(dst, x *float64, n int, shift, scale float64)")
	dst, x := argument("dst"), argument("x")
	shift, scale := s.scalar("shift"), s.scalar("scale")
	s.sweep(argument("n"), 1, func(i Register, _ int, mask Register) {
		v := s.load(element(x, i, 0), mask)
		VSUBPD(shift, v, v)
		VMULPD(scale, v, v)
		s.store(v, element(dst, i, 0), mask)
	})
	finish()
}

func (s isa) deflate() {
	s.function("deflate", "func(x, v, scales *float64, n int, a, b float64)")
	x, v, scales := argument("x"), argument("v"), argument("scales")
	a, b := s.scalar("a"), s.scalar("b")
	s.sweep(argument("n"), 1, func(i Register, _ int, mask Register) {
		value, scale := s.load(element(x, i, 0), mask), s.load(element(scales, i, 0), mask)
		VFNMADD231PD(s.load(element(v, i, 0), mask), a, value)
		VMULPD(b, scale, scale)
		VMULPD(scale, value, value)
		s.store(value, element(x, i, 0), mask)
	})
	finish()
}

func (s isa) rotate() {
	s.function("rotate", "func(x, y *float64, n int, cos, sin float64)")
	x, y := argument("x"), argument("y")
	cos, sin := s.scalar("cos"), s.scalar("sin")
	s.sweep(argument("n"), 1, func(i Register, _ int, mask Register) {
		u, v := s.load(element(x, i, 0), mask), s.load(element(y, i, 0), mask)
		first, second := s.vector(), s.vector()
		VMULPD(cos, u, first)
		VMULPD(cos, v, second)
		VFMADD231PD(sin, v, first)
		VFNMADD231PD(sin, u, second)
		s.store(first, element(x, i, 0), mask)
		s.store(second, element(y, i, 0), mask)
	})
	finish()
}

// exp follows the steps of the portable form, with its constants.
func (s isa) exp() {
	const low, high, log2E, rounder, ln2High, ln2Low, first, count = 0, 1, 2, 3, 4, 5, 6, 20
	s.function("exp", "func(dst, x *float64, n int, constants *float64)")
	dst, x, constants := argument("dst"), argument("x"), argument("constants")
	constant := func(k int) VecVirtual { return s.broadcast(Mem{Base: constants, Disp: 8 * k}) }
	s.sweep(argument("n"), 1, func(i Register, _ int, mask Register) {
		r, scale, k := s.load(element(x, i, 0), mask), constant(rounder), s.vector()
		VMAXPD(r, constant(low), r) // in this order a NaN passes
		VMINPD(r, constant(high), r)
		VFMADD231PD(constant(log2E), r, scale)
		VSUBPD(constant(rounder), scale, k)
		VFNMADD231PD(constant(ln2High), k, r)
		VFNMADD231PD(constant(ln2Low), k, r)
		sum := constant(first)
		for term := first + 1; term < count; term++ {
			VFMADD213PD(constant(term), r, sum)
		}
		VPSLLQ(U8(52), scale, scale)
		VMULPD(scale, sum, sum)
		s.store(sum, element(dst, i, 0), mask)
	})
	finish()
}
