// Package pipeline runs a method the way a table's row does: screen, path, tune, refit.
package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"simbench/internal/methods/tuning"
	"simbench/methods"
	"simbench/param"
)

// CommonParams are the parameters that every method takes.
var CommonParams = []param.Spec{
	{Name: "tune", Kind: param.Text, Choices: tuning.Names(), Help: "the rule that picks from the path; each method has a default"},
	{Name: "screen", Kind: param.Int, Range: "[1, inf)", Choices: []string{"auto"},
		Help: "first keep this many columns, those most correlated with the response; auto is ceil(n/log n)"},
	{Name: "refit", Kind: param.Bool, Default: "false", Help: "refit the selected columns without a penalty"},
	{Name: "intercept", Kind: param.Bool, Default: "true", Help: "false fits no intercept and centres nothing"},
	{Name: "family", Kind: param.Text, Default: "gaussian", Choices: []string{"gaussian", "binomial"},
		Help: "binomial is logistic regression; a scenario's methods follow its data"},
}

// Plan is a method with checked parameters.
type Plan struct {
	Method methods.Method
	Specs  []param.Spec // the method's, the common and the rule's
	Params param.Values

	own  param.Values // the method's alone
	rule *tuning.Rule // nil if the parameters fix the fit
}

// Shape is what a plan must know of the data before it sees any.
type Shape struct {
	Rows, Columns, Responses, Validation int
	Truth, Noise                         bool // whether the true coefficients and noise level exist
}

func declares(specs []param.Spec, name string) bool {
	return slices.ContainsFunc(specs, func(s param.Spec) bool { return s.Name == name })
}

func refuse(key, format string, args ...any) error {
	return &param.Error{Key: key, Problem: fmt.Sprintf(format, args...)}
}

// NewPlan checks the parameters of a registered method.
func NewPlan(name string, given map[string]string) (*Plan, error) {
	method, err := methods.Lookup(name)
	if err != nil {
		return nil, refuse("name", "%v", err)
	}
	return PlanFor(method, given)
}

// PlanFor checks the parameters of any method. Its errors are of type *param.Error.
func PlanFor(method methods.Method, given map[string]string) (plan *Plan, err error) {
	plan = &Plan{Method: method, Specs: slices.Clone(method.Params)}
	own := maps.Clone(given)
	maps.DeleteFunc(own, func(key, _ string) bool { return !declares(method.Params, key) })
	// A misspelt key is the likelier cause of a missing one, so that error waits for the full parse below.
	plan.own, err = param.Parse(method.Params, own)
	fixed := err == nil && method.Fixed != nil && method.Fixed(plan.own)
	if fixed && given["tune"] != "" {
		return nil, refuse("tune", "%s has a single fit here, so there is nothing to tune; remove tune, or the parameter that fixes the fit", method.Name)
	}
	for _, spec := range CommonParams {
		if spec.Name == "tune" && !fixed {
			spec.Default = cmp.Or(method.Tune, "cv")
			plan.rule = tuning.Find(cmp.Or(given["tune"], spec.Default))
		}
		if !declares(method.Params, spec.Name) {
			plan.Specs = append(plan.Specs, spec)
		}
	}
	if err := plan.addRuleParams(given); err != nil {
		return nil, err
	}
	if plan.Params, err = param.Parse(plan.Specs, given); err != nil {
		return nil, err
	}
	return plan, plan.check()
}

func (p *Plan) addRuleParams(given map[string]string) error {
	if name, ok := given["tune"]; ok && p.rule == nil {
		_, err := param.Parse(CommonParams, map[string]string{"tune": name})
		return err
	}
	if p.rule != nil {
		if p.rule.Sequential && !p.Method.Stepwise {
			return refuse("tune", "%s stops a step path, which %s does not have; use validation, split, cv, bic or ebic", p.rule.Name, p.Method.Name)
		}
		for _, spec := range p.rule.Params {
			if declares(p.Specs, spec.Name) {
				return refuse("tune", "%s and the rule %s both have a parameter %s; use another rule", p.Method.Name, p.rule.Name, spec.Name)
			}
		}
		p.Specs = append(p.Specs, p.rule.Params...)
	}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		var owners []string
		for _, rule := range tuning.Rules {
			if declares(rule.Params, key) && !declares(p.Specs, key) {
				owners = append(owners, rule.Name)
			}
		}
		if owners != nil {
			return refuse(key, "applies only with tune = %s; set that or remove the key", strings.Join(owners, " or "))
		}
	}
	return nil
}

// Is reports whether a parameter exists and has the given spelling.
func (p *Plan) Is(name, text string) bool { return p.Params.Has(name) && p.Params.Text(name) == text }

func (p *Plan) check() error {
	binomial, name := p.Is("family", "binomial"), p.Method.Name
	switch {
	case binomial && !p.Method.Binomial:
		return refuse("family", `%s has no logistic form; set family = "gaussian" to fit least squares to the 0/1 response`, name)
	case binomial && p.rule != nil && (p.rule.Sequential || p.Params.Has("sigma") || p.Is("criterion_refit", "true")):
		return refuse("tune", "this rule, as set, is for a Gaussian response; use validation, split, cv, or a plain bic or ebic")
	case !binomial && p.Is("loss", "class"):
		return refuse("loss", `misclassification needs family = "binomial"`)
	case p.Is("tune", "tg") && name != "lars" && name != "fr":
		return refuse("tune", "the truncated Gaussian test is defined for lars and fr only; use corr or perm")
	case p.Is("tune", "tg") && p.screens():
		return refuse("screen", "the truncated Gaussian test does not allow for screening; remove screen")
	case p.Is("tune", "perm") && p.screens():
		return refuse("screen", "permutations among screened columns understate the null; remove screen or use corr")
	case p.Is("cv_grid", "fraction") && !p.Method.Stepwise:
		return refuse("cv_grid", "the fraction grid needs a step path, which %s does not have; remove the key", name)
	case p.Method.Check == nil:
		return nil
	}
	err := p.Method.Check(p.Params)
	if keyed := (*param.Error)(nil); err != nil && !errors.As(err, &keyed) {
		return refuse("name", "%v", err)
	}
	return err
}

func (p *Plan) screens() bool { return p.Params.Has("screen") && !p.own.Has("screen") }

// kept is the number of columns that reach the method.
func (p *Plan) kept(rows, columns int) int {
	switch {
	case !p.screens():
		return columns
	case p.Is("screen", "auto"):
		return min(columns, int(math.Ceil(float64(rows)/math.Log(float64(rows)))))
	}
	return min(columns, p.Params.Int("screen"))
}

// Sequential reports whether the plan stops its path by tests.
func (p *Plan) Sequential() bool { return p.rule != nil && p.rule.Sequential }

// Given names the part of the truth that the plan is handed, or is empty.
func (p *Plan) Given() string {
	switch {
	case oracles[p.Method.Name]:
		return "the true coefficients"
	case p.Is("sigma", "true") && !p.own.Has("sigma"):
		return "the true noise level"
	}
	return ""
}

// Suits refuses data that the plan cannot work on.
func (p *Plan) Suits(s Shape) error {
	for _, spec := range p.Specs {
		if strings.HasSuffix(spec.Name, "tune") && p.Is(spec.Name, "validation") && s.Validation == 0 {
			return refuse(spec.Name, "there are no validation rows; add validation = ROWS under [data], or use cv or split")
		}
	}
	switch joint := s.Responses > 1 && p.Method.MultiResponse; {
	case s.Rows < 3:
		return refuse("name", "a fit needs at least 3 rows, and there are %d", s.Rows)
	case oracles[p.Method.Name] && !s.Truth:
		return refuse("name", "%s needs the true coefficients, which only simulated data have", p.Method.Name)
	case p.Given() != "" && !oracles[p.Method.Name] && !s.Noise:
		return refuse("sigma", "these data have no single true noise level; give a number or an estimate")
	case p.Is("sigma", "ols") && s.Rows <= p.kept(s.Rows, s.Columns)+1:
		return refuse("sigma", `the least-squares estimate needs n > p + 1; use "lasso" or a number`)
	case joint && (p.screens() || p.rule != nil && p.rule.Criterion):
		return refuse("name", "screening, bic and ebic are defined for one response; %s fits several at once", p.Method.Name)
	}
	return nil
}

// Memory estimates the bytes that one fit needs beyond the raw and the standardised data.
func (p *Plan) Memory(s Shape) float64 {
	columns, bytes := p.kept(s.Rows, s.Columns), 0.0
	if p.Method.Memory != nil {
		bytes = p.Method.Memory(s.Rows, columns)
	}
	switch {
	case p.Is("tune", "cv") || p.Is("tune", "split"):
		bytes += 18 * float64(s.Rows) * float64(columns)
	case p.Is("tune", "perm"):
		bytes += 8 * p.Params.Float("permutations") * float64(s.Rows+columns)
	}
	return bytes
}
