package kernel

import (
	"math"

	"simbench/matrix"
)

const (
	sketchPanel = 16              // columns stored side by side
	sketchGroup = 2 * sketchPanel // columns that the assembly takes at a time
	// sketchNorm is the length to which vectors are scaled before rounding. Entries then fit 16 bits and,
	// by Cauchy-Schwarz, every partial sum of products fits 32.
	sketchNorm = 32000
)

// Sketch is a 16-bit copy of a matrix. It bounds |A'r| from above while reading a quarter of the bytes,
// which rules out most columns of an optimality check.
type Sketch struct {
	rows, cols, pairs int
	norm              float64
	words             []uint32 // panels of sketchPanel columns; a word holds two rows of one column
}

// NewSketch copies a, none of whose columns is longer than norm.
func NewSketch(a matrix.Dense, norm float64) *Sketch {
	s := &Sketch{rows: a.Rows, cols: a.Cols, pairs: (a.Rows + 1) / 2, norm: norm}
	s.words = make([]uint32, s.Width()*s.pairs)
	for j := range a.Cols {
		panel := s.words[roundDown(j, sketchPanel)*s.pairs:]
		quantize(panel[j%sketchPanel:], sketchPanel, a.Col(j), sketchNorm/norm)
	}
	return s
}

// Width is the number of columns rounded up to whole groups: the length of the slices that Bound takes.
func (s *Sketch) Width() int { return roundUp(s.cols, sketchGroup) }

// quantize rounds scale x to 16-bit integers, and stores them two to a word in every stride-th word of dst.
func quantize(dst []uint32, stride int, x []float64, scale float64) {
	// Adding 1.5 * 2^52 leaves the nearest integer in the low bits.
	round := func(v float64) uint32 { return uint32(uint16(math.Float64bits(float64(v*scale) + 0x1.8p52))) }
	at := 0
	for len(x) >= 2 {
		dst[at] = round(x[0]) | round(x[1])<<16
		x = x[2:]
		at += stride
	}
	if len(x) == 1 {
		dst[at] = round(x[0])
	}
}

// Bound fills dst so that gains[j] |a_j'r| <= unit dst[j], and returns unit. work needs one word per two rows.
func (s *Sketch) Bound(dst, gains, r []float64, work []uint32) (unit float64) {
	dst, gains, work = dst[:s.Width()], gains[:s.Width()], work[:s.pairs]
	length := Norm(r[:s.rows])
	if !(length > 1e-300) {
		clear(dst)
		return 1
	}
	quantize(work, 1, r[:s.rows], sketchNorm/length)
	// Rounding moves each vector by at most e = sqrt(rows)/2, and so their product by at most 2 e sketchNorm + e².
	slack := int(sketchNorm*math.Sqrt(float64(s.rows))) + s.rows + 1
	switch active {
	case avx512:
		sketchAVX512(&dst[0], &gains[0], len(dst), &s.words[0], &work[0], s.pairs, slack)
	case avx2:
		sketchAVX2(&dst[0], &gains[0], len(dst), &s.words[0], &work[0], s.pairs, slack)
	default:
		s.boundByPanels(dst, gains, work, int32(slack))
	}
	return s.norm * length / (sketchNorm * sketchNorm)
}

// boundByPanels sets dst[j] = (|a_j'r| + slack) gains[j], for the rounded columns a_j and the rounded r.
func (s *Sketch) boundByPanels(dst, gains []float64, r []uint32, slack int32) {
	for first := 0; first < len(dst); first += sketchPanel {
		var sums [sketchPanel]int32
		panel := s.words[first*s.pairs:]
		if active == neon {
			sketchNEON(&sums, &panel[0], &r[0], len(r))
		} else {
			addProducts(&sums, panel, r)
		}
		for c, sum := range sums {
			dst[first+c] = float64(max(sum, -sum)+slack) * gains[first+c]
		}
	}
}

func addProducts(sums *[sketchPanel]int32, panel, r []uint32) {
	for k, pair := range r {
		low, high := lowHalf(pair), highHalf(pair)
		for c, word := range (*[sketchPanel]uint32)(panel[k*sketchPanel:]) {
			sums[c] += lowHalf(word)*low + highHalf(word)*high
		}
	}
}

func lowHalf(word uint32) int32  { return int32(int16(word)) }
func highHalf(word uint32) int32 { return int32(word) >> 16 }
