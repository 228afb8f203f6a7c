package external

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"simbench/matrix"
	"simbench/methods"
)

// request is n, p, a seed below 2^31 and whether the response is binomial; then X by columns, and y.
func request(p *methods.Problem) [][]float64 {
	binomial := 0.0
	if p.Binomial {
		binomial = 1
	}
	return [][]float64{{float64(p.X.Rows), float64(p.X.Cols), float64(p.Seed >> 33), binomial}, p.X.Data, p.Y.Data}
}

// The first number of a reply.
const (
	coefficientsReply = 1
	selectionReply    = 2
)

// reply holds either coefficients, with optional intercepts, or a selection.
type reply struct {
	beta       matrix.Dense
	intercepts []float64
	selected   []int
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
func notCount(v float64) bool  { return v < 0 || v != math.Trunc(v) || v > math.MaxInt32 }

// parseReply reads the kind, the rows and columns of the values and the number of intercepts, then those numbers.
func parseReply(numbers []float64, p int) (reply, error) {
	const headerSize = 4
	if slices.ContainsFunc(numbers, notFinite) {
		return reply{}, errors.New("the answer holds NaN, NA or an infinite value")
	}
	hasHeader := len(numbers) >= headerSize && !slices.ContainsFunc(numbers[:headerSize], notCount)
	if !hasHeader || numbers[1]*numbers[2]+numbers[3] != float64(len(numbers)-headerSize) {
		return reply{}, fmt.Errorf(
			"the reply's %d bytes do not match its header; see the script protocol", 8*len(numbers))
	}
	kind, rows, cols := numbers[0], int(numbers[1]), int(numbers[2])
	values, intercepts := numbers[headerSize:][:rows*cols], numbers[headerSize+rows*cols:]
	switch kind {
	case selectionReply:
		return parseSelection(values, p)
	case coefficientsReply:
		return parseCoefficients(matrix.Dense{Rows: rows, Cols: cols, Data: values}, intercepts, p)
	}
	return reply{}, fmt.Errorf("the reply is of unknown kind %g; see the script protocol", kind)
}

func parseSelection(values []float64, p int) (reply, error) {
	selected := []int{}
	for _, v := range values {
		if notCount(v) || v < 1 || int(v) > p {
			return reply{}, fmt.Errorf(
				"selected names a column that does not exist (number %g of %d, counting from 1)", v, p)
		}
		selected = append(selected, int(v)-1)
	}
	return reply{selected: selected}, nil
}

func parseCoefficients(beta matrix.Dense, intercepts []float64, p int) (reply, error) {
	switch {
	case beta.Rows != p || beta.Cols == 0:
		return reply{}, fmt.Errorf("beta has the wrong shape, %d x %d; "+
			"return p = %d values, or p x k for a path, and the intercept apart", beta.Rows, beta.Cols, p)
	case len(intercepts) == 0:
		return reply{beta: beta}, nil
	case len(intercepts) > 1 && len(intercepts) != beta.Cols:
		return reply{}, fmt.Errorf(
			"there are %d intercepts for %d fits; return one, or one per fit", len(intercepts), beta.Cols)
	}
	return reply{beta: beta, intercepts: intercepts}, nil
}
