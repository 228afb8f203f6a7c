package external

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"simbench/matrix"
	"simbench/methods"
)

const protocolVersion = "1"

// The first number of a reply.
const (
	coefficientsReply = 1
	selectionReply    = 2
)

func appendNumbers(dst []byte, values []float64) []byte {
	dst = slices.Grow(dst, 8*len(values))
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}

// appendRequest writes n, p, the seed and whether the response is binomial, then X by columns and y.
func appendRequest(dst []byte, p *methods.Problem) []byte {
	header := []float64{float64(p.X.Rows), float64(p.X.Cols), float64(p.Seed >> 33), 0}
	if p.Binomial {
		header[3] = 1
	}
	return appendNumbers(appendNumbers(appendNumbers(dst, header), p.X.Data), p.Y.Data)
}

// reply holds either coefficients, with optional intercepts, or a selection.
type reply struct {
	beta       matrix.Dense
	intercepts []float64
	selected   []int
}

// parseReply reads the kind, the rows and columns of the values and the number of intercepts, then those numbers.
func parseReply(content []byte, p int) (r reply, err error) {
	const headerSize = 4
	numbers := make([]float64, len(content)/8)
	for i := range numbers {
		numbers[i] = math.Float64frombits(binary.LittleEndian.Uint64(content[8*i:]))
		if math.IsNaN(numbers[i]) || math.IsInf(numbers[i], 0) {
			return r, errors.New("the answer holds NaN, NA or an infinite value")
		}
	}
	notCount := func(v float64) bool { return v < 0 || v != math.Trunc(v) || v > math.MaxInt32 }
	if len(content)%8 != 0 || len(numbers) < headerSize || slices.ContainsFunc(numbers[:headerSize], notCount) ||
		numbers[1]*numbers[2]+numbers[3] != float64(len(numbers)-headerSize) {
		return r, fmt.Errorf("the reply's %d bytes do not match its header; see the script protocol", len(content))
	}
	rows, cols := int(numbers[1]), int(numbers[2])
	values, intercepts := numbers[headerSize:][:rows*cols], numbers[headerSize+rows*cols:]
	switch {
	case numbers[0] == selectionReply:
		r.selected = []int{}
		for _, v := range values {
			if notCount(v) || v < 1 || int(v) > p {
				return r, fmt.Errorf("selected names a column that does not exist (number %g of %d, counting from 1)", v, p)
			}
			r.selected = append(r.selected, int(v)-1)
		}
	case numbers[0] != coefficientsReply:
		return r, fmt.Errorf("the reply is of unknown kind %g; see the script protocol", numbers[0])
	case rows != p || cols == 0:
		return r, fmt.Errorf("beta has the wrong shape, %d x %d; return p = %d values, or p x k for a path, and the intercept apart", rows, cols, p)
	case len(intercepts) > 1 && len(intercepts) != cols:
		return r, fmt.Errorf("there are %d intercepts for %d fits; return one, or one per fit", len(intercepts), cols)
	case len(intercepts) > 0:
		r.intercepts = intercepts
	}
	r.beta = matrix.Dense{Rows: rows, Cols: cols, Data: values}
	return r, nil
}
