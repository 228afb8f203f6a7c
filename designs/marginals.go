// Marginal laws by a Gaussian copula: a design's column z, with standard deviation s, becomes F⁻¹(Φ(z/s)). That keeps
// the design's dependence between the columns' ranks, though not its covariance.

package designs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"simbench/param"
)

func columnsParam(name, help string) param.Spec {
	return param.Spec{Name: name, Kind: param.Ints, Range: "[1, inf)", Choices: []string{"all"}, Help: help}
}

var marginalParams = []param.Spec{
	columnsParam("binary", "columns that become 0 or 1"),
	{Name: "probability", Kind: param.Float, Default: "0.5", Range: "(0, 1)", Help: "of a 1 in a binary column"},
	columnsParam("genotype", "columns that become 0, 1 or 2, in Hardy-Weinberg proportions"),
	{Name: "maf", Kind: param.Float, Default: "0.3", Range: "(0, 1)", Help: "frequency of a genotype's counted allele"},
	columnsParam("uniform", "columns that become uniform"),
	{Name: "from", Kind: param.Float, Default: "0", Help: "the lower end of a uniform column"},
	{Name: "to", Kind: param.Float, Default: "1", Help: "its upper end"},
	columnsParam("exponential", "columns that become exponential, with mean 1"),
	columnsParam("chi_squared", "columns that become chi-squared"),
	{Name: "df", Kind: param.Float, Default: "3", Range: "(0, inf)", Help: "degrees of freedom of a chi-squared column"},
	columnsParam("lognormal", "columns that become the exponential of a standard normal"),
	{Name: "standardize", Kind: param.Bool, Default: "false",
		Help: "shift and scale all these columns to mean 0 and variance 1, by their laws' own moments"},
}

// marginal is a law, as the increasing function that takes a standard normal to it.
type marginal struct {
	key            string
	parameters     []string // the keys that only it reads
	of             func(z float64) float64
	mean, variance float64
}

func marginalsOf(keys param.Values) []marginal {
	normal := distuv.UnitNormal
	exceeds := func(probability float64) func(z float64) float64 { // is 1 with that probability, and else 0
		threshold := -normal.Quantile(probability)
		return func(z float64) float64 {
			if z > threshold {
				return 1
			}
			return 0
		}
	}
	q, maf, df := keys.Float("probability"), keys.Float("maf"), keys.Float("df")
	from, width := keys.Float("from"), keys.Float("to")-keys.Float("from")
	oneOrTwo, two := exceeds(maf*(2-maf)), exceeds(maf*maf)
	return []marginal{
		{"binary", []string{"probability"}, exceeds(q), q, q * (1 - q)},
		{"genotype", []string{"maf"}, func(z float64) float64 { return oneOrTwo(z) + two(z) },
			2 * maf, 2 * maf * (1 - maf)},
		{"uniform", []string{"from", "to"}, func(z float64) float64 { return from + width*normal.CDF(z) },
			from + width/2, width * width / 12},
		{"exponential", nil, func(z float64) float64 { return -math.Log(normal.CDF(-z)) }, 1, 1},
		{"chi_squared", []string{"df"},
			func(z float64) float64 { return 2 * mathext.GammaIncRegCompInv(df/2, normal.CDF(-z)) }, df, 2 * df},
		{"lognormal", nil, math.Exp, math.Sqrt(math.E), math.E * (math.E - 1)},
	}
}

// compileMarginals finds the law of each column that is given one.
func (m *Model) compileMarginals() error {
	changed := m.marginal.Changed()
	switch {
	case len(changed) == 0:
		return nil
	case m.kind.bringsRows() || !m.HasCovariance || m.design.Has("df"):
		return refuse("", "they need a design of normal columns with a known covariance; use one, or a script")
	case m.marginal.Float("from") >= m.marginal.Float("to"):
		return refuse("from", "must be below to")
	}
	m.marginals, m.HasCovariance = make([]*marginal, m.P), false
	for _, law := range marginalsOf(m.marginal) {
		for _, key := range law.parameters {
			if changed[key] != "" && !m.marginal.Has(law.key) {
				return refuse(key, "goes with %s; list its columns, or remove the key", law.key)
			}
		}
		if err := m.assign(law); err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(m.marginals, func(law *marginal) bool { return law != nil }) {
		return refuse("", `it names no column; list some under a law, such as binary = "all", or remove the table`)
	}
	return nil
}

func (m *Model) assign(law marginal) error {
	chosen, err := columnSet(m.marginal, law.key, m.P)
	for j := range chosen {
		switch {
		case !chosen[j] && m.marginal.Text(law.key) != "all":
		case m.marginals[j] != nil:
			return refuse(law.key, "column %d is %s already; give each column one law", j+1, m.marginals[j].key)
		default:
			m.marginals[j] = &law
		}
	}
	return err
}

// giveMarginals changes the law of a part's columns. variance is that of their combinations before.
func (m *Model) giveMarginals(p *part, variance func(columns []int, weights []float64) float64) {
	normal, standardize := p.column, m.marginal.Bool("standardize")
	p.column = func(j int, dst []float64) {
		normal(j, dst)
		law := m.marginals[j]
		if law == nil {
			return
		}
		deviation := math.Sqrt(variance([]int{j}, []float64{1}))
		for i, v := range dst {
			dst[i] = law.of(v / deviation)
			if standardize {
				dst[i] = (dst[i] - law.mean) / math.Sqrt(law.variance)
			}
		}
	}
}
