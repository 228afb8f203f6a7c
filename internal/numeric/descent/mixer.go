package descent

import (
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// mixerMemory is the number of past steps that are mixed.
const mixerMemory = 8

// mixer accelerates an iteration x → g(x) by Anderson's method (Walker and Ni 2011). Of the affine combinations of the
// recent g(x), it takes the one whose moves g(x) - x combine to the shortest. Only the first entries of x count in a
// move; the rest are affine in those, and are carried along.
type mixer struct {
	move, lastMove, lastImage []float64
	moves, images             matrix.Dense // the differences of successive ones, in a ring
	products                  [mixerMemory * mixerMemory]float64
	steps                     int
	factor                    linalg.Cholesky
	mixed                     []float64
}

func resized(values []float64, size int) []float64 { return slices.Grow(values[:0], size)[:size] }

// reset forgets the past, for a state of some size whose first entries are free.
func (m *mixer) reset(free, size int) {
	m.move, m.lastMove = resized(m.move, free), resized(m.lastMove, free)
	m.lastImage, m.mixed = resized(m.lastImage, size), resized(m.mixed, size)
	m.moves = matrix.Dense{Rows: free, Cols: mixerMemory, Data: resized(m.moves.Data, free*mixerMemory)}
	m.images = matrix.Dense{Rows: size, Cols: mixerMemory, Data: resized(m.images.Data, size*mixerMemory)}
	m.steps = 0
}

// before notes x.
func (m *mixer) before(x []float64) { kernel.Affine(m.move, x[:len(m.move)], 0, -1) }

// after notes g(x), and returns the mixture, or nil if there is none yet. It is valid until the next call.
func (m *mixer) after(image []float64) []float64 {
	kernel.Axpy(1, image[:len(m.move)], m.move)
	held := min(m.steps, mixerMemory)
	if held > 0 {
		m.remember((m.steps-1)%mixerMemory, held, image)
	}
	copy(m.lastMove, m.move)
	copy(m.lastImage, image)
	m.steps++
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

// remember puts the newest differences in a slot of the ring, with their products with the others.
func (m *mixer) remember(slot, held int, image []float64) {
	copy(m.moves.Col(slot), m.move)
	kernel.Axpy(-1, m.lastMove, m.moves.Col(slot))
	copy(m.images.Col(slot), image)
	kernel.Axpy(-1, m.lastImage, m.images.Col(slot))
	products := m.products[slot*mixerMemory:][:held]
	kernel.MulT(products, m.moves, m.moves.Col(slot))
	for j, product := range products {
		m.products[j*mixerMemory+slot] = product
	}
}
