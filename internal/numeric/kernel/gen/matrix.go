package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// dots takes four columns at a time, so count is a multiple of four.
func (s isa) dots() {
	s.function("dots", "func(dst, a *float64, stride int, cols *int, count int, r *float64, n int)")
	r, n := argument("r"), argument("n")
	repeat(argument("count"), 4, func(k Register) {
		a, stride, cols := argument("a"), bytesOf("stride"), argument("cols")
		var columns [4]Register
		var sums [4][]VecVirtual
		for c := range columns {
			columns[c] = column(a, stride, cols, k, c)
			sums[c] = s.zeros(sumLanes / s.lanes)
		}
		s.sweep(n, sumLanes/s.lanes, func(i Register, part int, mask Register) {
			v := s.load(element(r, i, part*s.lanes), mask)
			for c := range columns {
				VFMADD231PD(s.load(element(columns[c], i, part*s.lanes), mask), v, sums[c][part])
			}
		})
		dst := argument("dst")
		for c := range columns {
			VMOVSD(s.fold(sums[c]), element(dst, k, c))
		}
	})
	finish()
}

// combine keeps up to eight vectors of y in registers while all the columns pass.
func (s isa) combine() {
	const most = 8
	s.function("combine", "func(y *float64, n int, a *float64, stride int, cols *int, weights *float64, count int)")
	y := argument("y")
	a := argument("a")
	stride := bytesOf("stride")
	cols := argument("cols")
	weights := argument("weights")
	count := argument("count")
	s.blocks(argument("n"), most, []Register{y, a}, func(masks []Register) {
		sums := make([]VecVirtual, len(masks))
		for v := range sums {
			sums[v] = s.load(Mem{Base: y, Disp: 8 * v * s.lanes}, masks[v])
		}
		repeat(count, 1, func(k Register) {
			source := column(a, stride, cols, k, 0)
			weight := s.broadcast(element(weights, k, 0))
			for v := range sums {
				var entries Op = Mem{Base: source, Disp: 8 * v * s.lanes}
				if masks[v] != nil {
					entries = s.load(entries.(Mem), masks[v])
				}
				VFMADD231PD(entries, weight, sums[v])
			}
		})
		for v := range sums {
			s.store(sums[v], Mem{Base: y, Disp: 8 * v * s.lanes}, masks[v])
		}
	})
	finish()
}

// tile computes 16 by 8 entries of a product, in as many parts as the registers demand. It adds to c if keep is not 0.
func (s isa) tile() {
	const rows, cols = 16, 8
	s.function("tile", "func(c *float64, cStride int, panel, b *float64, bStride int, cols *int, depth, keep int)")
	for firstCol := 0; firstCol < cols; firstCol += s.lanes {
		for firstRow := 0; firstRow < rows; firstRow += 2 * s.lanes {
			sums := s.zeros(2 * s.lanes)
			// eachSum visits the sums with their places in c.
			eachSum := func(visit func(sum VecVirtual, place Mem)) {
				c, stride, offset := argument("c"), bytesOf("cStride"), GP64()
				for j := range s.lanes {
					IMUL3Q(U8(firstCol+j), stride, offset)
					visit(sums[2*j], Mem{Base: c, Index: offset, Scale: 1, Disp: 8 * firstRow})
					visit(sums[2*j+1], Mem{Base: c, Index: offset, Scale: 1, Disp: 8 * (firstRow + s.lanes)})
				}
			}
			eachSum(func(_ VecVirtual, place Mem) { PREFETCHT0(place) }) // a large product is written to cold memory
			fresh, keep := newLabel("fresh"), argument("keep")
			TESTQ(keep, keep)
			JZ(LabelRef(fresh))
			eachSum(func(sum VecVirtual, place Mem) { VMOVUPD(place, sum) })
			Label(fresh)

			b, stride, numbers, zero := argument("b"), bytesOf("bStride"), argument("cols"), counter()
			columns := make([]Register, s.lanes)
			for j := range columns {
				columns[j] = column(b, stride, numbers, zero, firstCol+j)
			}
			panel := argument("panel")
			repeat(argument("depth"), 1, func(k Register) {
				top := s.load(Mem{Base: panel, Disp: 8 * firstRow}, nil)
				bottom := s.load(Mem{Base: panel, Disp: 8 * (firstRow + s.lanes)}, nil)
				for j := range columns {
					v := s.broadcast(element(columns[j], k, 0))
					VFMADD231PD(top, v, sums[2*j])
					VFMADD231PD(bottom, v, sums[2*j+1])
				}
				ADDQ(U32(8*rows), panel)
			})
			eachSum(func(sum VecVirtual, place Mem) { s.store(sum, place, nil) })
		}
	}
	finish()
}

// sketch takes two panels of 16 columns at a time. A 32-bit word holds two rows of one column.
func (s isa) sketch() {
	s.function("sketch", "func(dst, gains *float64, count int, words, r *uint32, pairs, slack int)")
	dst := argument("dst")
	gains := argument("gains")
	words := argument("words")
	r := argument("r")
	pairs := argument("pairs")
	slack := s.vector()
	panelBytes := argument("pairs")
	VMOVQ(argument("slack"), slack.AsX())
	VPBROADCASTD(slack.AsX(), slack)
	SHLQ(U8(6), panelBytes) // a pair of rows takes 64 bytes of a panel
	perPanel := 8 / s.lanes // vectors that hold a panel's 16 sums
	repeat(argument("count"), 32, func(j Register) {
		sums := s.zeros(2 * perPanel)
		repeat(pairs, 1, func(k Register) {
			pair, product := s.vector(), s.vector()
			VPBROADCASTD(Mem{Base: r, Index: k, Scale: 4}, pair)
			for v := range sums {
				source := Mem{Base: words, Disp: 8 * s.lanes * (v % perPanel)}
				if v >= perPanel {
					source = source.Idx(panelBytes, 1)
				}
				VPMADDWD(source, pair, product)
				VPADDD(product, sums[v], sums[v])
			}
			ADDQ(U8(64), words)
		})
		ADDQ(panelBytes, words)
		// dst = (|sum| + slack) gains. A vector of 32-bit sums widens to two of float64.
		for v, sum := range sums {
			VPABSD(sum, sum)
			VPADDD(slack, sum, sum)
			high := s.vector()
			halves := [2]Register{sum.AsX(), high.AsX()}
			if s.wide() {
				halves = [2]Register{sum.AsY(), high.AsY()}
				VEXTRACTI64X4(U8(1), sum, halves[1])
			} else {
				VEXTRACTI128(U8(1), sum, halves[1])
			}
			for h, half := range halves {
				bound := s.vector()
				VCVTDQ2PD(half, bound)
				VMULPD(element(gains, j, (2*v+h)*s.lanes), bound, bound)
				s.store(bound, element(dst, j, (2*v+h)*s.lanes), nil)
			}
		}
	})
	finish()
}

// peak issues twelve independent fused multiply-adds a round and touches no memory.
func (s isa) peak() {
	s.function("spin", "func(rounds int)")
	sums := s.zeros(13)
	repeat(argument("rounds"), 1, func(Register) {
		for _, sum := range sums[1:] {
			VFMADD231PD(sums[0], sums[0], sum)
		}
	})
	finish()
}
