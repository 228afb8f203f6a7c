package designs

import (
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/random"
	"simbench/matrix"
	"simbench/param"
)

// Kind is a family of designs.
type Kind struct {
	Name, Summary string
	Params        []param.Spec

	// build checks the parameters. The function it returns gives a replicate's law, which may itself be random.
	build func(ingredients) (func(random.Address) law, error)
}

type ingredients struct {
	param.Values
	p      int
	matrix matrix.Dense // the content of the file, if any
}

// law is a distribution of rows with mean zero.
type law struct {
	// variance returns w'Σw for weights on some columns.
	variance func(columns []int, weights []float64) float64
	// sampler returns the function that writes column j. Columns may be asked for in any order, and only some.
	sampler func(z *innovations) func(j int, dst []float64)
}

// fixed makes a law from the entries of a covariance matrix that is the same in every replicate.
func fixed(entry func(i, j int) float64, sampler func(*innovations) func(int, []float64)) (func(random.Address) law, error) {
	variance := func(columns []int, weights []float64) (total float64) {
		for a, i := range columns {
			total += weights[a] * weights[a] * entry(i, i)
			for b, j := range columns[:a] {
				total += 2 * weights[a] * weights[b] * entry(min(i, j), max(i, j))
			}
		}
		return total
	}
	return func(random.Address) law { return law{variance, sampler} }, nil
}

func correlationParam(name, help string) param.Spec {
	return param.Spec{Name: name, Kind: param.Float, Required: true, Range: "(-1, 1)", Help: help}
}

var (
	sizesParam    = param.Spec{Name: "sizes", Kind: param.Ints, Required: true, Range: "[1, inf)", Help: "columns in each block; later columns are independent"}
	withinParam   = param.Spec{Name: "within", Kind: param.Floats, Required: true, Range: "(-1, 1)", Help: "correlation inside a block: one value, or one per block"}
	betweenParam  = param.Spec{Name: "between", Kind: param.Float, Default: "0", Range: "(-1, 1)", Help: "correlation between blocks"}
	firstRowParam = param.Spec{Name: "first_row", Kind: param.Floats, Required: true, Help: "the diagonal entry and those after it; the rest are 0"}
)

// Kinds lists every kind of design.
var Kinds = []Kind{
	{Name: "identity", Summary: "independent columns", build: buildIdentity},
	{Name: "exchangeable", Summary: "one correlation between all columns", build: buildExchangeable, Params: []param.Spec{
		correlationParam("rho", "the correlation; a negative one must exceed -1/(p - 1)"),
		{Name: "factor_columns", Kind: param.Ints, Range: "[1, inf)", Help: "columns that are the common factor itself, with correlation sqrt(rho) to the rest"},
		{Name: "independent_columns", Kind: param.Ints, Range: "[1, inf)", Help: "columns that are independent of the rest"}}},
	{Name: "block-exchangeable", Summary: "one correlation inside each block, another between blocks", build: buildBlocks,
		Params: []param.Spec{sizesParam, withinParam, betweenParam}},
	{Name: "ar", Summary: "correlation rho^|i-j|", build: buildAR, Params: []param.Spec{correlationParam("rho", "correlation of neighbours")}},
	{Name: "block-ar", Summary: "two blocks with correlation within^|i-j| inside each and between^|i-j| across", build: buildBlockAR,
		Params: []param.Spec{sizesParam, withinParam, betweenParam,
			{Name: "offset", Kind: param.Int, Default: "0", Range: "[0, inf)", Help: "independent columns before the first block"}}},
	{Name: "toeplitz", Summary: "a banded Toeplitz covariance", build: buildToeplitz, Params: []param.Spec{firstRowParam}},
	{Name: "banded-precision", Summary: "the inverse of a banded Toeplitz matrix", build: buildBandedPrecision, Params: []param.Spec{firstRowParam}},
	{Name: "factor", Summary: "X = FL + E, all standard normal, with loadings L redrawn in each replicate", build: buildFactor,
		Params: []param.Spec{{Name: "factors", Kind: param.Int, Required: true, Range: "[1, inf)", Help: "number of factors"}}},
	{Name: "triangular", Summary: "x = Lz for a lower triangular L with uniform entries and unit rows, redrawn in each replicate", build: buildTriangular},
	{Name: "wishart", Summary: "X = ZH for a square standard normal H, redrawn in each replicate", build: buildWishart},
	{Name: "covariance", Summary: "a covariance matrix from a file", build: buildFromMatrix, Params: slices.Concat([]param.Spec{
		{Name: "file", Kind: param.File, Required: true, Help: "the matrix as CSV, with or without a header"}}, readingParams)},
	{Name: "data", Summary: "rows of a real data set, with its own response unless [coefficients] is given", Params: realParams},
}

func kronecker(i, j int) float64 {
	if i == j {
		return 1
	}
	return 0
}

func buildIdentity(ingredients) (func(random.Address) law, error) {
	return fixed(kronecker, func(z *innovations) func(int, []float64) { return z.own })
}

func buildExchangeable(in ingredients) (func(random.Address) law, error) {
	rho := in.Float("rho")
	if rho < 0 {
		if in.Has("factor_columns") || in.Has("independent_columns") {
			return nil, refuse("design.rho", "a negative correlation has no common factor; remove factor_columns and independent_columns")
		}
		return blockLaw([]int{in.p}, []float64{rho}, 0, "design.rho")
	}
	pure, err := columnSet(in.Values, "factor_columns", in.p)
	if err != nil {
		return nil, err
	}
	apart, err := columnSet(in.Values, "independent_columns", in.p)
	if err != nil {
		return nil, err
	}
	loading := func(j int) float64 {
		if apart[j] {
			return 0
		} else if pure[j] {
			return 1
		}
		return math.Sqrt(rho)
	}
	return fixed(
		func(i, j int) float64 { return max(kronecker(i, j), loading(i)*loading(j)) },
		func(z *innovations) func(int, []float64) {
			factor := z.common(1).Data
			return func(j int, dst []float64) {
				z.own(j, dst)
				kernel.Scale(math.Sqrt(1-loading(j)*loading(j)), dst)
				kernel.Axpy(loading(j), factor, dst)
			}
		})
}
