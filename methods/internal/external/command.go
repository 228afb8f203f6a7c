package external

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/stats"
	"simbench/internal/system/script"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
)

// askCommand returns the path of a program that speaks the protocol itself.
func askCommand(ctx context.Context, program *script.Program, p *methods.Problem) (methods.Path, error) {
	var answer reply
	err := program.Exchange(ctx, request(p), func(numbers []float64) (err error) {
		answer, err = parseReply(numbers, p.X.Cols)
		return err
	})
	if err != nil {
		return methods.Path{}, err
	}
	return answer.path(ctx, p)
}

// request is n, p, a seed below 2^31 and the family's number; then X and y by columns.
func request(p *methods.Problem) [][]float64 {
	families := []methods.Family{methods.Gaussian, methods.Binomial, methods.Poisson, methods.Cox}
	family := float64(slices.Index(families, kit.Family(p)))
	header := []float64{float64(p.X.Rows), float64(p.X.Cols), float64(script.SmallSeed(p.Seed)), family}
	return [][]float64{header, p.X.Data, p.Y.Data}
}

// The first number of a reply.
const (
	coefficientsReply = 1
	selectionReply    = 2
	levelsReply       = 3 // coefficients, with each fit's level after the intercepts
)

func notCount(v float64) bool { return v < 0 || v != math.Trunc(v) || v > math.MaxInt32 }

// parseReply reads the kind, the rows and columns of the values and the number of intercepts, then those numbers.
func parseReply(numbers []float64, p int) (reply, error) {
	const headerSize = 4
	if !stats.Finite(numbers) {
		return reply{}, errors.New("the answer holds NaN, NA or an infinite value")
	}
	hasHeader := len(numbers) >= headerSize && !slices.ContainsFunc(numbers[:headerSize], notCount)
	if !hasHeader || bodySize(numbers) != float64(len(numbers)-headerSize) {
		return reply{}, fmt.Errorf(
			"the reply's %d bytes do not match its header; see the script protocol", 8*len(numbers))
	}
	kind, rows, cols := numbers[0], int(numbers[1]), int(numbers[2])
	values, rest := numbers[headerSize:][:rows*cols], numbers[headerSize+rows*cols:]
	intercepts, levels := rest[:int(numbers[3])], rest[int(numbers[3]):]
	switch kind {
	case selectionReply:
		return parseSelection(values, p)
	case coefficientsReply, levelsReply:
		return parseCoefficients(matrix.Dense{Rows: rows, Cols: cols, Data: values}, intercepts, levels, p)
	}
	return reply{}, fmt.Errorf("the reply is of unknown kind %g; see the script protocol", kind)
}

func bodySize(header []float64) float64 {
	size := header[1]*header[2] + header[3]
	if header[0] == levelsReply {
		size += header[2]
	}
	return size
}

func parseSelection(values []float64, p int) (reply, error) {
	selected := []int{}
	for _, v := range values {
		if notCount(v) || v < 1 || int(v) > p {
			return reply{}, fmt.Errorf(
				"selected names a column that does not exist (number %g of %d, counting from 1)", v, p)
		}
		if !slices.Contains(selected, int(v)-1) {
			selected = append(selected, int(v)-1)
		}
	}
	return reply{selections: [][]int{selected}}, nil
}

func parseCoefficients(beta matrix.Dense, intercepts, levels []float64, p int) (r reply, err error) {
	if beta.Rows != p || beta.Cols == 0 {
		return r, script.WrongShape("beta", beta, p)
	}
	r.beta = beta
	if len(intercepts) > 0 {
		r.intercepts = intercepts
	}
	if len(levels) > 0 {
		r.levels = levels
	}
	return r, nil
}
