package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// panelCols is the number of columns of a Cholesky factor that one call completes.
const panelCols = 4

// panel is the address of the diagonal entry of its first column, and of that row in each of the others.
type panel [panelCols]Register

func (p panel) at(row, col int) Mem { return Mem{Base: p[col], Disp: 8 * row} }

// locatePanel finds the panel that follows the count columns which begin at a.
func locatePanel() (p panel) {
	stride := bytesOf("stride")
	p[0] = argument("count")
	IMULQ(stride, p[0])
	ADDQ(argument("a"), p[0])
	for c := 1; c < panelCols; c++ {
		p[c] = GP64()
		LEAQ(Mem{Base: p[c-1], Index: stride, Scale: 1}, p[c])
	}
	return p
}

// factor completes a panel of n rows. a is the first of those rows in the first of the count finished columns.
func (s isa) factor() {
	s.function("factor", "func(a *float64, stride, n, count int, pivots *float64)")
	s.subtractFinished()
	p := locatePanel()
	l := s.factorCorner(p)
	// Every row x of the panel becomes x L⁻ᵀ, where L is the corner's factor.
	s.sweep(argument("n"), 1, func(i Register, _ int, mask Register) {
		var x [panelCols]VecVirtual
		for c := range x {
			x[c] = s.load(element(p[c], i, 0), mask)
			for k := range c {
				VFNMADD231PD(x[k], l[c][k], x[c])
			}
			VMULPD(l[c][c], x[c], x[c])
		}
		for c := range x {
			s.store(x[c], element(p[c], i, 0), mask)
		}
	})
	finish()
}

// subtractFinished takes l_k l_k' out of the panel for each finished column k, a block of rows at a time.
func (s isa) subtractFinished() {
	p := locatePanel()
	block := argument("a") // the block's first row, in the first finished column
	stride := bytesOf("stride")
	most := s.lanes / 2 // vectors in a block: as many as leave registers for the operands
	s.blocks(argument("n"), most, append(p[:], block), func(masks []Register) {
		var sums [panelCols][]VecVirtual
		for c := range sums {
			for v, mask := range masks {
				sums[c] = append(sums[c], s.load(p.at(v*s.lanes, c), mask))
			}
		}
		top, offset := argument("a"), counter()
		repeat(argument("count"), 1, func(Register) {
			entries := make([]VecVirtual, len(masks))
			for v, mask := range masks {
				entries[v] = s.load(Mem{Base: block, Index: offset, Scale: 1, Disp: 8 * v * s.lanes}, mask)
			}
			for c := range sums {
				weight := s.broadcast(Mem{Base: top, Index: offset, Scale: 1, Disp: 8 * c})
				for v := range entries {
					VFNMADD231PD(entries[v], weight, sums[c][v])
				}
			}
			ADDQ(stride, offset)
		})
		for c := range sums {
			for v, mask := range masks {
				s.store(sums[c][v], p.at(v*s.lanes, c), mask)
			}
		}
	})
}

// factorCorner factors the panel's leading square in registers, and writes out its pivots. It returns the entries
// below the diagonal and the inverses of those on it, each in every lane.
func (s isa) factorCorner(p panel) (l [panelCols][panelCols]VecVirtual) {
	pivots, one := argument("pivots"), GP64()
	MOVQ(U64(0x3ff<<52), one)
	for c := range panelCols {
		for r := c; r < panelCols; r++ {
			l[r][c] = s.vector()
			VMOVSD(p.at(r, c), l[r][c].AsX())
			for k := range c {
				VFNMADD231SD(l[r][k].AsX(), l[c][k].AsX(), l[r][c].AsX())
			}
		}
		diagonal, unit := l[c][c].AsX(), XMM()
		VMOVSD(diagonal, Mem{Base: pivots, Disp: 8 * c})
		VSQRTSD(diagonal, diagonal, diagonal)
		VMOVQ(one, unit)
		VDIVSD(diagonal, unit, diagonal)
		for r := c + 1; r < panelCols; r++ {
			VMULSD(diagonal, l[r][c].AsX(), l[r][c].AsX())
		}
	}
	for r := range l {
		for _, entry := range l[r][:r+1] {
			VBROADCASTSD(entry.AsX(), entry)
		}
	}
	return l
}
