package descent

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// Block is a run of columns whose coefficients, for all responses, are zero or not together.
type Block struct {
	First, Size int
	Weight      float64 // of its penalty, above 0
	Curvature   float64 // at least the largest eigenvalue of X'X/n on its columns, and above 0
}

// Blocks minimises ||Y - XB||²/2n + level Σ w_g ||B_g|| over the blocks B_g of rows of B, for one level after another.
// It sweeps a working set of blocks, admits the others that violate the optimality conditions, and repeats.
type Blocks struct {
	x, y   matrix.Dense
	blocks []Block

	b, earlier          []float64 // B row after row, at the last level and at the one before
	level, earlierLevel float64
	entries             []float64 // by block, the level at which it would be optimal at zero: ||X_g'R|| / (n w_g)

	working       []int // in the order in which they joined
	isWorking     []bool
	state         []float64    // the residuals, and then the working blocks' coefficients
	residual      matrix.Dense // R = Y - XB, in the memory of state
	mixer         mixer
	pull, carried []float64 // workspace
}

// NewBlocks starts at B = 0. The blocks cover the columns, in order.
func NewBlocks(x, y matrix.Dense, blocks []Block) *Blocks {
	size := x.Cols * y.Cols
	s := &Blocks{
		x: x, y: y, blocks: blocks, residual: y,
		b: make([]float64, size), earlier: make([]float64, size), pull: make([]float64, size),
		entries: make([]float64, len(blocks)), isWorking: make([]bool, len(blocks)),
	}
	s.findEntries()
	s.level, s.earlierLevel = s.Top(), s.Top()
	return s
}

// Top is, before the first Solve, the smallest level at which B = 0 is the solution.
func (s *Blocks) Top() float64 { return slices.Max(append(s.entries, 0)) }

// part returns a block's share of something that is held like B.
func (s *Blocks) part(values []float64, g int) []float64 {
	m := s.y.Cols
	return values[s.blocks[g].First*m:][:s.blocks[g].Size*m]
}

func isNonZero(v float64) bool { return v != 0 }

// products sets dst to X'R for some consecutive columns, row after row.
func (s *Blocks) products(dst []float64, first, size int) {
	m := s.y.Cols
	if m == 1 {
		kernel.MulT(dst[:size], linalg.Corner(s.x, 0, first), s.residual.Data)
		return
	}
	for i := range size {
		kernel.MulT(dst[i*m:][:m], s.residual, s.x.Col(first+i))
	}
}

// addFitted adds to R the product of a block's columns with some coefficients.
func (s *Blocks) addFitted(block Block, coefficients []float64) {
	m := s.y.Cols
	if m == 1 {
		kernel.MulAdd(s.residual.Data, linalg.Corner(s.x, 0, block.First), coefficients)
		return
	}
	for i, b := range coefficients {
		kernel.Axpy(b, s.x.Col(block.First+i/m), s.residual.Col(i%m))
	}
}

func (s *Blocks) findEntries() {
	s.products(s.pull, 0, s.x.Cols)
	for g, block := range s.blocks {
		s.entries[g] = kernel.Norm(s.part(s.pull, g)) / (float64(s.x.Rows) * block.Weight)
	}
}

// tieMargin keeps a block that ties with its level from entering by rounding.
const tieMargin = 1 + 1e-12

// Solve moves to the solution for a level.
func (s *Blocks) Solve(ctx context.Context, level float64, limits Limits) Outcome {
	const maxRestarts = 100
	s.continuePath(level)
	s.admit()
	for restarts := 0; restarts < maxRestarts; {
		s.load()
		outcome := Iterate(ctx, limits, func() float64 { return s.mixedSweep(limits.Tolerance) })
		drifted := s.store() > limits.Tolerance
		s.findEntries()
		if drifted {
			s.mixer.forget()
			restarts++
		}
		grown := s.admit()
		if outcome == Cancelled || !grown && (outcome != Converged || !drifted) {
			return outcome
		}
	}
	return OutOfSweeps
}

// continuePath starts each non-zero block where the last two solutions point.
func (s *Blocks) continuePath(level float64) {
	share := pathShare(s.earlierLevel, s.level, level)
	for i, b := range s.b {
		if b != 0 {
			s.b[i] += share * (b - s.earlier[i])
		}
		s.earlier[i] = b
	}
	s.level, s.earlierLevel = level, s.level
}

// admit adds to the working set the blocks that would enter, and reports whether there were any.
func (s *Blocks) admit() bool {
	known := len(s.working)
	for g, entry := range s.entries {
		if entry > s.level*tieMargin && !s.isWorking[g] {
			s.working, s.isWorking[g] = append(s.working, g), true
		}
	}
	return len(s.working) > known
}

// load makes the state from B.
func (s *Blocks) load() {
	s.state = append(s.state[:0], s.y.Data...)
	for _, g := range s.working {
		s.state = append(s.state, s.part(s.b, g)...)
	}
	s.residual.Data = s.state[:len(s.y.Data)]
	for _, g := range s.working {
		negated := s.part(s.pull, g)
		kernel.Affine(negated, s.part(s.b, g), 0, -1)
		s.addFitted(s.blocks[g], negated)
	}
	s.mixer.restart(len(s.y.Data), len(s.state))
}

// store takes B from the state. Mixing magnifies the rounding in the residuals, so it computes them anew, and returns
// the root mean square by which they had drifted.
func (s *Blocks) store() (drift float64) {
	rest := s.state[len(s.y.Data):]
	for _, g := range s.working {
		rest = rest[copy(s.part(s.b, g), rest):]
	}
	s.carried = append(s.carried[:0], s.residual.Data...)
	s.load()
	kernel.Axpy(-1, s.residual.Data, s.carried)
	return kernel.Norm(s.carried) / math.Sqrt(float64(s.x.Rows))
}

// mixedSweep sweeps and then, unless that has converged, moves on to a mixture of the recent sweeps if that is better.
func (s *Blocks) mixedSweep(tolerance float64) float64 {
	s.mixer.before(s.state)
	change := s.sweep()
	if change <= tolerance {
		return change
	}
	mixed := s.mixer.after(s.state)
	if mixed != nil && s.objective(mixed) < s.objective(s.state) {
		copy(s.state, mixed)
	}
	return change
}

// sweep updates each working block in turn, and returns the largest change in units of the gradient. With e its
// curvature, B_g becomes max(0, 1 - level w_g/(e ||Z||)) Z, for Z = B_g + X_g'R/(n e).
func (s *Blocks) sweep() (largest float64) {
	n, rest := float64(s.x.Rows), s.state[len(s.y.Data):]
	for _, g := range s.working {
		block := s.blocks[g]
		z := s.part(s.pull, g)
		b := rest[:len(z)]
		rest = rest[len(z):]

		s.products(z, block.First, block.Size)
		step, square := 1/(n*block.Curvature), 0.0
		for i := range z {
			z[i] = b[i] + step*z[i]
			square += z[i] * z[i]
		}
		shrink := 0.0
		length, threshold := math.Sqrt(square), s.level*block.Weight/block.Curvature
		if length > threshold*tieMargin {
			shrink = 1 - threshold/length
		}
		falls, change := z, 0.0
		for i, old := range b {
			b[i] = shrink * z[i]
			falls[i] = old - b[i]
			if math.Abs(falls[i]) > change {
				change = math.Abs(falls[i])
			}
		}
		if change > 0 {
			s.addFitted(block, falls)
			largest = max(largest, change*block.Curvature)
		}
	}
	return largest
}

func (s *Blocks) objective(state []float64) (total float64) {
	residual, state := state[:len(s.y.Data)], state[len(s.y.Data):]
	for _, g := range s.working {
		size := s.blocks[g].Size * s.y.Cols
		total += s.level * s.blocks[g].Weight * kernel.Norm(state[:size])
		state = state[size:]
	}
	return total + kernel.Dot(residual, residual)/(2*float64(s.x.Rows))
}

// Solution returns the numbers of the non-zero blocks and their coefficients row after row.
func (s *Blocks) Solution() (blocks []int, coefficients []float64) {
	for _, g := range s.working {
		b := s.part(s.b, g)
		if slices.ContainsFunc(b, isNonZero) {
			blocks, coefficients = append(blocks, g), append(coefficients, b...)
		}
	}
	return blocks, coefficients
}
