package methods

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"simbench/internal/numeric/likelihood"
	"simbench/methods/internal/frame"
	"simbench/methods/internal/tuning"
	"simbench/param"
)

// CommonParams returns the keys that every method takes.
func CommonParams() []param.Spec {
	return []param.Spec{
		{Name: "tune", Kind: param.Text, Choices: tuning.Names(),
			Help: "the rule that picks from the path; each method has a default"},
		{Name: "screen", Kind: param.Int, Range: "[1, inf)", Choices: []string{"auto"},
			Help: "first keep this many columns, those most correlated with the response; auto is ceil(n/log n)"},
		{Name: "screen_once", Kind: param.Bool, Default: "false",
			Help: "screen before cross-validation and not in each fold, as many papers do; the folds then overrate the fit"},
		{Name: "fit_share", Kind: param.Float, Range: "(0, 1)",
			Help: "fit on this random share of the rows, and at least 2: the same that tune = split fits on"},
		{Name: "refit", Kind: param.Bool, Default: "false", Help: "refit the selected columns without a penalty"},
		{Name: "intercept", Kind: param.Bool, Default: "true", Help: "false fits no intercept and centres nothing"},
		{Name: "family", Kind: param.Text, Default: "gaussian", Choices: likelihood.Names(),
			Help: "binomial is logistic regression, poisson is for counts, and cox for a time and its status; " +
				"a scenario's methods follow its data"},
	}
}

// Rule describes a tuning rule, which the key `tune` names.
type Rule struct {
	Name, Summary string
	Params        []param.Spec
}

// Rules lists the tuning rules.
func Rules() (rules []Rule) {
	for _, d := range tuning.Declarations {
		rules = append(rules, Rule{string(d.Kind), d.Summary, slices.Clone(d.Params)})
	}
	return rules
}

// Plan is a method with checked parameters: one row of a table. Several goroutines may use it at once.
type Plan struct {
	method Method
	specs  []param.Spec // the method's, the common and the rule's
	params param.Values // of all those
	own    param.Values // of the method's alone

	// The stages, as the keys ask for them.
	model    frame.Model
	fitShare float64 // of the rows; 0 for all
	screen   screen
	rule     tuning.Rule
	refit    bool
}

// screen is the number of columns that reach the method. The zero value keeps all.
type screen struct {
	size int
	auto bool
	once bool // the folds do not screen anew
}

func (s screen) active() bool { return s.size > 0 || s.auto }

func (s screen) kept(rows, columns int) int {
	switch {
	case s.auto:
		n := float64(rows)
		return min(columns, int(math.Ceil(n/math.Log(n))))
	case s.active():
		return min(columns, s.size)
	}
	return columns
}

func declares(specs []param.Spec, name string) bool {
	return slices.ContainsFunc(specs, func(s param.Spec) bool { return s.Name == name })
}

func refuse(key, format string, args ...any) error {
	return &param.Error{Key: key, Problem: fmt.Sprintf(format, args...)}
}

// NewPlan checks a method's parameters, spelt as after `simbench fit --set`. The method need not be registered.
// Errors are of type *param.Error.
func NewPlan(method Method, params map[string]string) (*Plan, error) {
	p := &Plan{method: method}
	own := maps.Clone(params)
	maps.DeleteFunc(own, func(key, _ string) bool { return !declares(method.Params, key) })
	// A misspelt key is the likelier cause of a missing one, so this error waits for the parse of all keys below.
	var err error
	p.own, err = param.Parse(method.Params, own)
	fixed := err == nil && method.Fixed != nil && method.Fixed(p.own)

	usual := tuning.Kind(cmp.Or(method.Tune, "cv"))
	if fixed {
		usual = tuning.None
	}
	kind, err := p.chosenRule(usual, params)
	if err != nil {
		return nil, err
	}
	if err := p.declare(usual, kind); err != nil {
		return nil, err
	}
	if err := p.refuseKeysOfOtherRules(params); err != nil {
		return nil, err
	}
	p.params, err = param.Parse(p.specs, withUsualFreedom(method, kind, params))
	if err != nil {
		return nil, err
	}
	p.readStages(kind)
	if err := cmp.Or(p.checkFamily(), p.checkStages(), p.checkMethod()); err != nil {
		return nil, err
	}
	return p, nil
}

// withUsualFreedom gives ridge its degrees of freedom by the trace, since all its fits have the same count.
func withUsualFreedom(method Method, kind tuning.Kind, params map[string]string) map[string]string {
	if method.Name != "ridge" || !kind.Criterion() || params["criterion_refit"] == "true" {
		return params
	}
	completed := map[string]string{"criterion_df": "trace"}
	maps.Copy(completed, params)
	return completed
}

// penalisedLikelihoods are the methods whose fits are stationary points of the likelihood with a penalty on each
// coefficient, as [frame.Standard.Freedom] needs.
var penalisedLikelihoods = []string{
	"lasso", "ridge", "enet", "alasso", "scad", "mcp", "lars-lasso", "pcs", "prcs",
	"spac-lasso", "spac-alasso", "spac-scad", "sqrt-lasso",
}

// chosenRule returns the rule that the key `tune` names, or else the usual one.
func (p *Plan) chosenRule(usual tuning.Kind, given map[string]string) (tuning.Kind, error) {
	name, named := given["tune"]
	switch {
	case !named:
		return usual, nil
	case usual == tuning.None:
		return "", refuse("tune", "%s has a single fit here, so there is nothing to tune; "+
			"remove tune, or the parameter that fixes the fit", p.method.Name)
	}
	_, err := param.Parse(CommonParams(), map[string]string{"tune": name})
	return tuning.Kind(name), err
}

// declare gathers the keys of the method, the common ones that it does not redefine, and those of the rule.
func (p *Plan) declare(usual, kind tuning.Kind) error {
	p.specs = slices.Clone(p.method.Params)
	for _, spec := range CommonParams() {
		if spec.Name == "tune" {
			spec.Default = string(usual)
		}
		if !declares(p.method.Params, spec.Name) {
			p.specs = append(p.specs, spec)
		}
	}
	if kind.Sequential() && !p.method.Stepwise {
		return refuse("tune", "%s stops a step path, which %s does not have; use validation, split, cv, bic or ebic",
			kind, p.method.Name)
	}
	for _, spec := range kind.Params() {
		if declares(p.specs, spec.Name) {
			return refuse("tune", "%s and the rule %s both have a parameter %s; use another rule",
				p.method.Name, kind, spec.Name)
		}
		p.specs = append(p.specs, spec)
	}
	return nil
}

func (p *Plan) refuseKeysOfOtherRules(given map[string]string) error {
	for _, key := range slices.Sorted(maps.Keys(given)) {
		var owners []string
		for _, rule := range tuning.Declarations {
			if declares(rule.Params, key) {
				owners = append(owners, string(rule.Kind))
			}
		}
		if owners != nil && !declares(p.specs, key) {
			return refuse(key, "applies only with tune = %s; set that or remove the key", strings.Join(owners, " or "))
		}
	}
	return nil
}

// readStages turns the common keys and the rule's into typed values. Nothing reads them by name afterwards.
func (p *Plan) readStages(kind tuning.Kind) {
	p.model = frame.Model{Family: frame.Gaussian, Intercept: p.params.Bool("intercept")}
	family := p.params.Text("family")
	isOwnWord := declares(p.method.Params, "family") && !p.method.handles(Family(family))
	if family == string(Binomial) || slices.Contains(likelihood.Names(), family) && !isOwnWord {
		p.model.Family = frame.Family(family)
	}
	p.model.Intercept = p.model.Intercept || p.model.Family == frame.Cox
	if !declares(p.method.Params, "screen") { // for sis and isis it is the method's own size
		p.screen = screen{size: p.params.Int("screen"), auto: p.params.Text("screen") == "auto"}
	}
	p.screen.once = p.params.Text("screen_once") == "true"
	p.rule = tuning.Parse(kind, p.params)
	if !declares(p.method.Params, "fit_share") {
		p.fitShare = p.params.Float("fit_share")
	}
	p.refit = p.params.Bool("refit")
}

// checkStages refuses stages that make no sense together.
func (p *Plan) checkStages() error {
	name, rule := p.method.Name, p.rule
	gaussianRule := rule.Sequential() || rule.Sigma.Source != tuning.NoSigma || rule.Charge.Refit
	switch {
	case p.model.Family != frame.Gaussian && gaussianRule:
		return refuse("tune",
			"this rule, as set, is for a Gaussian response; use validation, split, cv, or a plain criterion")
	case p.model.Family != frame.Binomial && rule.Loss == frame.Misclassification:
		return refuse("loss", `misclassification needs family = "binomial"`)
	case rule.Charge.Refit && rule.Charge.Trace:
		return refuse("criterion_df", "a refit has no penalty, so its trace is its count; remove one of the two keys")
	case rule.Charge.Trace && !slices.Contains(penalisedLikelihoods, name):
		return refuse("criterion_df", "the trace is defined for %s; remove the key",
			strings.Join(penalisedLikelihoods, ", "))
	case rule.Charge.RIC && rule.Charge.Choose:
		return refuse("ebic_choose", "ric has no gamma; remove one of the two keys")
	case rule.Kind == tuning.TruncatedGaussian && name != "lars" && name != "fr":
		return refuse("tune", "the truncated Gaussian test is defined for lars and fr only; use corr or perm")
	case rule.Kind == tuning.TruncatedGaussian && p.screen.active():
		return refuse("screen", "the truncated Gaussian test does not allow for screening; remove screen")
	case rule.Kind == tuning.Permutation && p.screen.active():
		return refuse("screen", "permutations among screened columns understate the null; remove screen or use corr")
	case rule.Fractions && !p.method.Stepwise:
		return refuse("cv_grid", "the fraction grid needs a step path, which %s does not have; remove the key", name)
	case p.screen.once && !p.screen.active() && !declares(p.method.Params, "screen_once"):
		return refuse("screen_once", "there is no screening before %s; set screen, or remove the key", name)
	case rule.Kind == tuning.Split && p.fitShare > 0:
		return refuse("fit_share", "tune = split has a share of its own; set split")
	case rule.Position != math.Trunc(rule.Position) && !p.method.Stepwise:
		return refuse("position", "only a step path has fits between its candidates; give a whole number")
	case p.method.oracle && p.screen.active():
		return refuse("screen", "%s knows the true columns and cannot be screened; remove the key", name)
	}
	return nil
}

// checkMethod asks the method itself.
func (p *Plan) checkMethod() error {
	if p.method.Check == nil {
		return nil
	}
	return blamed(p.method.Check(p.params))
}

// blamed lays a method's refusal on the key `name`, unless it blames another.
func blamed(err error) error {
	if _, keyed := errors.AsType[*param.Error](err); err != nil && !keyed {
		return refuse("name", "%v", err)
	}
	return err
}

// Method returns the plan's method.
func (p *Plan) Method() Method { return p.method }

// Params returns the values of all the plan's keys: the method's, the common ones and the tuning rule's.
func (p *Plan) Params() param.Values { return p.params }

// Sequential reports whether the plan stops its path by tests, so that its results have steps.
func (p *Plan) Sequential() bool { return p.rule.Sequential() }

// OracleMetric names the metric that the plan tunes by, which [Truth.Error] must give; or is empty.
func (p *Plan) OracleMetric() string { return string(p.rule.Error) }

// Given names the part of the truth that the plan is handed, or is empty.
func (p *Plan) Given() string {
	switch {
	case p.method.oracle:
		return "the true coefficients"
	case p.needsCovariance():
		return "the true covariance"
	case p.rule.Sigma.Source == tuning.TrueSigma:
		return "the true noise level"
	case p.rule.Kind == tuning.Oracle:
		return "the true " + string(p.rule.Error) + " to tune by"
	}
	return ""
}
