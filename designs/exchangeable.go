// Independent columns, and one correlation between all: x_j = sqrt(rho) f + sqrt(1 - rho) z_j.

package designs

import (
	"math"

	"simbench/internal/numeric/kernel"
	"simbench/param"
)

func init() {
	Register(Design{
		Name: "identity", Summary: "independent columns", Revision: 1, New: newIdentity, columns: onDemand,
	})
	Register(Design{
		Name: "exchangeable", Summary: "one correlation between all columns", Revision: 1,
		New: newExchangeable, columns: onDemand,
		Params: []param.Spec{
			correlationParam("the correlation; a negative one must exceed -1/(p - 1)"),
			{Name: "factor_columns", Kind: param.Ints, Range: "[1, inf)",
				Help: "columns that are the common factor itself, with correlation sqrt(rho) to the rest"},
			{Name: "independent_columns", Kind: param.Ints, Range: "[1, inf)",
				Help: "columns that are independent of the rest"},
		},
	})
}

func correlationParam(help string) param.Spec {
	return param.Spec{Name: "rho", Kind: param.Float, Required: true, Range: "(-1, 1)", Help: help}
}

func newIdentity(Setup) (Law, error) {
	law := Law{Covariance: kronecker, sampler: func(z *innovations) columnFunc { return z.own }}
	return law.structured(independentVariance), nil
}

func newExchangeable(s Setup) (Law, error) {
	rho := s.Float("rho")
	if rho < 0 {
		if s.Has("factor_columns") || s.Has("independent_columns") {
			return Law{}, refuse("rho",
				"a negative correlation has no common factor; remove factor_columns and independent_columns")
		}
		return blocks{sizes: []int{s.P}, within: []float64{rho}}.law("rho")
	}
	pure, err := columnSet(s.Values, "factor_columns", s.P)
	if err != nil {
		return Law{}, err
	}
	apart, err := columnSet(s.Values, "independent_columns", s.P)
	if err != nil {
		return Law{}, err
	}
	loading := func(j int) float64 {
		switch {
		case apart[j]:
			return 0
		case pure[j]:
			return 1
		}
		return math.Sqrt(rho)
	}
	return Law{
		Covariance: func(i, j int) float64 { return max(kronecker(i, j), loading(i)*loading(j)) },
		sampler: func(z *innovations) columnFunc {
			factor := z.common(1).Data
			return func(j int, dst []float64) {
				z.own(j, dst)
				kernel.Scale(math.Sqrt(1-loading(j)*loading(j)), dst)
				kernel.Axpy(loading(j), factor, dst)
			}
		},
	}.structured(func(terms []term) float64 { return factorVariance(terms, loading) }), nil
}
