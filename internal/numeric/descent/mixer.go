package descent

import (
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// mixerMemory is the number of past steps that are mixed.
const mixerMemory = 8

// mixer accelerates an iteration x → g(x) by Anderson's method (Walker and Ni 2011). From the newest g(x) it takes the
// combination of past changes in g that best cancels its move g(x) - x. The first entries of x count in no move: they
// are affine in the rest, and are carried along.
type mixer struct {
	carried                   int
	move, lastMove, lastImage []float64
	moves, images             matrix.Dense // the differences of successive ones, in a ring
	products                  [mixerMemory * mixerMemory]float64
	remembered                int
	continues                 bool // the last move was of the same g
	factor                    linalg.Cholesky
	mixed                     []float64
}

func resized(values []float64, size int) []float64 { return slices.Grow(values[:0], size)[:size] }

// restart turns to a new g, on a state that may have grown at its end. The past still serves if g has changed little.
func (m *mixer) restart(carried, size int) {
	m.carried, m.continues = carried, false
	m.move, m.lastMove = resized(m.move, size-carried), resized(m.lastMove, size-carried)
	m.lastImage, m.mixed = resized(m.lastImage, size), resized(m.mixed, size)
	m.moves, m.images = lengthened(m.moves, size-carried), lengthened(m.images, size)
}

func (m *mixer) forget() { m.remembered = 0 }

// lengthened pads a ring's columns with zeros.
func lengthened(ring matrix.Dense, rows int) matrix.Dense {
	if rows <= ring.Rows && ring.Data != nil {
		return ring
	}
	longer := matrix.New(2*rows, mixerMemory)
	for j := range ring.Cols {
		copy(longer.Col(j), ring.Col(j))
	}
	return longer
}

// before notes x.
func (m *mixer) before(x []float64) { kernel.Affine(m.move, x[m.carried:], 0, -1) }

// after notes g(x), and returns the mixture, or nil if there is none yet. It is valid until the next call.
func (m *mixer) after(image []float64) []float64 {
	kernel.Axpy(1, image[m.carried:], m.move)
	if m.continues {
		m.remember(image)
	}
	copy(m.lastMove, m.move)
	copy(m.lastImage, image)
	m.continues = true
	held := min(m.remembered, mixerMemory)
	if held == 0 {
		return nil
	}
	const ridge = 1 + 1e-10 // keeps nearly dependent moves apart
	m.factor.Rebuild(held, 0, func(j int, dst []float64) {
		copy(dst, m.products[j*mixerMemory+j:])
		dst[0] *= ridge
	})
	var room [mixerMemory]float64
	weights := room[:m.factor.Size()]
	kernel.MulT(weights, m.moves, m.move)
	m.factor.Solve(weights)
	kernel.Scale(-1, weights)
	copy(m.mixed, image)
	kernel.MulAdd(m.mixed, m.images, weights)
	return m.mixed
}

// remember puts the newest differences in the ring, with their products with the others.
func (m *mixer) remember(image []float64) {
	slot := m.remembered % mixerMemory
	m.remembered++
	moved := m.moves.Col(slot)[:len(m.move)]
	copy(moved, m.move)
	kernel.Axpy(-1, m.lastMove, moved)
	copy(m.images.Col(slot), image)
	kernel.Axpy(-1, m.lastImage, m.images.Col(slot))
	products := m.products[slot*mixerMemory:][:min(m.remembered, mixerMemory)]
	kernel.MulT(products, m.moves, moved)
	for j, product := range products {
		m.products[j*mixerMemory+slot] = product
	}
}
