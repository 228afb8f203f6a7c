package descent

import "math"

// Shape is the form of the penalty on one coefficient.
type Shape int

// Each shape is given by its slope at |b|, for a level l and a knot k.
const (
	Lasso Shape = iota // l
	SCAD               // min(l, max(k l - |b|, 0) / (k - 1))
	MCP                // max(l - |b|/k, 0)
)

// Penalty is one point of a path. A column's own level and ridge are these times its weights.
type Penalty struct {
	Shape        Shape
	Knot         float64
	Level, Ridge float64
}

// piece is an interval of |b| on which the penalty's slope is base + curvature |b|.
type piece struct{ low, high, base, curvature float64 }

// piece returns the piece that holds |b| = size.
func (p *Penalty) piece(size, level float64) piece {
	flat := p.Knot * level // a concave penalty is constant from here on
	switch {
	case level == 0: // without a penalty there is no kink at zero either
		return piece{low: math.Inf(-1), high: math.Inf(1)}
	case p.Shape == Lasso:
		return piece{high: math.Inf(1), base: level}
	case size >= flat:
		return piece{low: flat, high: math.Inf(1)}
	case p.Shape == MCP:
		return piece{high: flat, base: level, curvature: -1 / p.Knot}
	case size <= level: // SCAD begins as the lasso
		return piece{high: level, base: level}
	default:
		return piece{low: level, high: flat, base: flat / (p.Knot - 1), curvature: -1 / (p.Knot - 1)}
	}
}

// Slope is the derivative of the penalty at |b| = size, for the given level.
func (p *Penalty) Slope(size, level float64) float64 {
	piece := p.piece(size, level)
	return piece.base + piece.curvature*size
}

// barelyConvex is the knot times curvature below which a coordinate's problem counts as not convex.
const barelyConvex = 1 + 1e-9

// minimizer returns the b that minimises a b²/2 - z b + pen(|b|).
func (p *Penalty) minimizer(z, a, level float64) float64 {
	size := math.Abs(z)
	switch {
	case size <= level:
		return 0
	case p.Shape == Lasso || p.Shape == SCAD && size <= level*(1+a): // soft thresholding
		return math.Copysign(size-level, z) / a
	case size >= p.Knot*level*a || p.Knot*a < barelyConvex: // on the flat piece, so not shrunk
		return z / a
	case p.Shape == MCP:
		return math.Copysign(size-level, z) / (a - 1/p.Knot)
	default: // SCAD's middle piece
		return math.Copysign(size-p.Knot*level/(p.Knot-1), z) / (a - 1/(p.Knot-1))
	}
}
