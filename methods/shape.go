package methods

import (
	"fmt"
	"slices"
	"strings"

	"simbench/methods/internal/frame"
	"simbench/methods/internal/tuning"
)

// Shape is what a plan must know of the data before it sees any.
type Shape struct {
	Rows, Columns, Responses int
	Validation               int  // rows
	Truth, Noise             bool // whether the true coefficients and a single true noise level exist
	Support                  bool // whether the true columns are known, even if their coefficients are not
	Covariance               bool // whether that of the covariates is known
	// Correlation is that which a typical column has with the one most like it, or 0 if it is not known.
	Correlation float64

	Screened int // the columns that screening leaves; the plan fills it in for the method
}

// Suits refuses data that the plan cannot work on, with a *param.Error.
func (p *Plan) Suits(s Shape) error {
	name, sigma := p.method.Name, p.rule.Sigma.Source
	joint := s.Responses > 1 && p.method.MultiResponse
	validatedBy := p.keyThatValidates()
	switch {
	case validatedBy != "" && s.Validation == 0:
		return refuse(validatedBy,
			"there are no validation rows; use cv or split or, in a scenario, add validation = ROWS under [data]")
	case s.Rows < 3:
		return refuse("name", "a fit needs at least 3 rows, and there are %d", s.Rows)
	case p.method.Tall && p.screen.kept(s.Rows, s.Columns) >= s.Rows:
		return refuse("name", "%s needs more rows than columns, and there are %d and %d; set screen, or raise n",
			name, s.Rows, p.screen.kept(s.Rows, s.Columns))
	case p.rule.Kind == tuning.Oracle && (!s.Truth && !s.Support || s.Responses > 1):
		return refuse("tune", "oracle needs the truth behind a single response, which only a simulation has; use cv")
	case p.method.oracle && !s.Truth && !s.Support:
		return refuse("name", "%s needs the true coefficients, which only simulated data have", name)
	case p.method.oracle && !s.Truth && p.method.Raw:
		return refuse("name", "%s needs the true coefficients, and these data give only the support; use oracle", name)
	case sigma == tuning.TrueSigma && !s.Noise:
		return refuse("sigma", "these data have no single true noise level; give a number or an estimate")
	case sigma == tuning.OLSSigma && s.Rows <= p.screen.kept(s.Rows, s.Columns)+1:
		return refuse("sigma", `the least-squares estimate needs n > p + 1; use "lasso" or a number`)
	case joint && (p.screen.active() || p.rule.Criterion()):
		return refuse("name", "screening and criteria are defined for one response; %s fits several at once", name)
	}
	if p.method.Suits != nil {
		s.Screened = p.screen.kept(s.Rows, s.Columns)
		if err := p.method.Suits(p.params, s); err != nil {
			return blamed(err)
		}
	}
	if p.needsCovariance() && !s.Covariance {
		return refuse("name", "%s needs the true covariance, which only some simulated designs have", name)
	}
	return nil
}

// keyThatValidates returns the key that asks for validation rows, if one does: tune, or the key by which the method
// tunes a fit of its own, such as init_tune; or a script's validation.
func (p *Plan) keyThatValidates() string {
	for _, spec := range p.specs {
		value := p.params.Text(spec.Name)
		tunes := strings.HasSuffix(spec.Name, "tune") && value == string(tuning.Validation)
		if tunes || spec.Name == "validation" && value == "true" {
			return spec.Name
		}
	}
	return ""
}

// Memory estimates the bytes that one fit needs beyond the raw and the standardised data.
func (p *Plan) Memory(s Shape) (bytes float64) {
	columns := p.screen.kept(s.Rows, s.Columns)
	if p.method.Memory != nil {
		bytes = p.method.Memory(s.Rows, columns)
	}
	if p.keyThatValidates() != "" {
		used := min(columns, 4*s.Rows) // over a sparse path
		if p.method.Dense != nil && p.method.Dense(p.params) {
			used = columns
		}
		bytes += 18 * float64(s.Validation) * float64(used) // a standardised copy, with room to grow
	}
	switch p.rule.Kind {
	case tuning.CrossValidation, tuning.Split:
		bytes += 18 * float64(s.Rows) * float64(s.Columns) // a raw, a standardised and a 16-bit copy
	case tuning.Permutation:
		bytes += 8 * float64(p.rule.Test.Permutations) * float64(s.Rows+columns)
	}
	return bytes
}

// Headroom estimates the bytes beyond [Plan.Memory] that one fit may come to need, depending on its data.
func (p *Plan) Headroom(s Shape) (bytes float64) {
	s.Screened = p.screen.kept(s.Rows, s.Columns)
	if p.method.Headroom != nil {
		bytes = p.method.Headroom(p.params, s)
	}
	if p.model.Family != frame.Gaussian {
		bytes += 16 * float64(s.Rows) * float64(min(s.Screened, 128)) // a batch of columns, and the same weighted
	}
	isDense := p.method.Dense != nil && p.method.Dense(p.params)
	if p.method.Raw || p.isSingle() && !isDense {
		return bytes
	}
	// The last fits of a path may hold as many columns as they can. Their Gram matrix and its factor have room to grow.
	held := float64(min(s.Rows, s.Screened))
	bytes += 2 * 3 * 8 * held * held
	if isDense {
		held = float64(s.Screened)
	}
	const levels = 100
	return bytes + 24*levels*held*float64(s.Responses) // the fits of a path, and of a fold's
}

// isSingle reports whether the parameters leave a single fit, in place of a path.
func (p *Plan) isSingle() bool { return p.method.Fixed != nil && p.method.Fixed(p.params) }

// anyPathCost is that of every method that works on standardised data.
var anyPathCost = Cost{Rows: 1500, Columns: 1500, OfPath: true, Reason: "a path's work grows as np min(n, p)"}

// Caution says why a fit to data of this shape would be slow, and what to do about it; or is empty.
func (p *Plan) Caution(s Shape) string {
	columns := p.screen.kept(s.Rows, s.Columns)
	costs := p.method.Costs
	if !p.method.Raw {
		costs = append(slices.Clip(costs), anyPathCost)
	}
	for _, cost := range costs {
		isLarge := s.Rows >= cost.Rows && columns >= cost.Columns && s.Correlation >= cost.Correlation
		escapes := cost.OfPath && p.isSingle() || cost.OfLikelihood && p.model.Family == frame.Gaussian
		if isLarge && !escapes {
			return fmt.Sprintf("%s has %d rows and %d columns here, and is %s. The key screen gives it fewer columns",
				p.method.Name, s.Rows, columns, cost)
		}
	}
	return ""
}
