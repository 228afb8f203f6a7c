package methods

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"simbench/methods/internal/frame"
	"simbench/methods/internal/tuning"
)

// Status says what, other than the data, decided a fit. A fit is scored whatever its status.
type Status int

// The statuses of a fit.
const (
	Converged      Status = iota // nothing did
	IterationLimit               // a solver ran out of iterations
	WorkLimit                    // the method stopped at a cap on its work, its steps or its size
	Indefinite                   // a covariance estimate was not positive definite, which ended a part of the path
	GridEnd                      // the best fit lies at an end of the grid, or beyond it
	Separated                    // the likelihood has no finite optimum, as when the classes are separated
)

func (s Status) String() string {
	names := [...]string{"converged", "iteration-limit", "work-limit", "indefinite", "grid-end", "separated"}
	if s < 0 || int(s) >= len(names) {
		return "unknown"
	}
	return names[s]
}

// gravity ranks the statuses. A fit that met several limits has the status of the gravest.
func (s Status) gravity() int {
	return slices.Index([]Status{Converged, GridEnd, IterationLimit, WorkLimit, Indefinite, Separated}, s)
}

// Limit is one thing that bounded a fit. A table counts the fits by their limits, so the words should hold no number
// that varies with the data.
type Limit struct {
	Status Status
	Cause  string // such as "the best level is the lowest of the grid"
	Remedy string // such as "lower lambda_ratio"; empty if no key lifts it
}

func (l Limit) String() string {
	if l.Remedy == "" {
		return l.Cause
	}
	return l.Cause + "; " + l.Remedy
}

// usualCauses explain a status that a method gives without a limit.
var usualCauses = map[Status]string{
	IterationLimit: "the solver ran out of iterations",
	WorkLimit:      "the method stopped at a limit on its work",
	Indefinite:     "a matrix was not positive definite",
	GridEnd:        "the best fit is at an end of the grid",
	Separated:      "the classes are separated, so the coefficients have no finite optimum",
}

// withStatus returns some limits, and one for a status that none of them has.
func withStatus(limits []Limit, status Status) []Limit {
	if status == Converged || slices.ContainsFunc(limits, func(l Limit) bool { return l.Status == status }) {
		return limits
	}
	limit := Limit{Status: status, Cause: usualCauses[status]}
	if status == Separated {
		limit.Remedy = "use a penalty that keeps growing, such as the lasso's, without refit"
	}
	return append(slices.Clip(limits), limit)
}

// AllLimits returns the candidate's limits, with one for its status if that has none. A method that builds on
// another's fit passes these on.
func (c Candidate) AllLimits() []Limit { return withStatus(c.Limits, c.Status) }

func isStall(l Limit) bool { return l.Status == IterationLimit }

// joinLimits returns each of some limits once, and the gravest status among them.
func joinLimits(lists ...[]Limit) (limits []Limit, status Status) {
	for _, l := range slices.Concat(lists...) {
		if !slices.Contains(limits, l) {
			limits = append(limits, l)
		}
		if l.Status.gravity() > status.gravity() {
			status = l.Status
		}
	}
	return limits, status
}

// bounded gives the final fit all the limits that its stages met.
func (p *Plan) bounded(ctx context.Context, f *frame.Frame, t tuned, final Candidate) Candidate {
	own := final.AllLimits()
	if f.Separated(ctx, final.linear()) {
		own = withStatus(own, Separated)
	}
	final.Limits, final.Status = joinLimits(own, withStatus(t.path.Limits, t.path.Status), p.limitsOfRule(f, t), t.limits)
	for i, l := range final.Limits {
		final.Limits[i].Cause = strings.Replace(l.Cause, usualCauses[Separated], separation(f.Family), 1)
	}
	return final
}

// limitsOfRule words what the tuning rule ran into.
func (p *Plan) limitsOfRule(f *frame.Frame, t tuned) (limits []Limit) {
	add := func(status Status, cause, remedy string) { limits = append(limits, Limit{status, cause, remedy}) }
	ifDeclared := func(verb, key string) string {
		if declares(p.method.Params, key) {
			return verb + " " + key
		}
		return cmp.Or(t.path.Lengthen, "extend the method's path")
	}
	if t.choice.FoldStalled {
		add(IterationLimit, "a solver ran out of iterations in a fold", "")
	}
	switch t.choice.Cap {
	case tuning.MinSize:
		add(WorkLimit, "a model below the least size is better", "lower min_size")
	case tuning.MaxSize:
		remedy := "raise max_size"
		if p.rule.Kind == tuning.BIC && f.Width >= f.X.Rows {
			remedy += ", or use tune = ebic, since BIC admits noise when columns outnumber rows"
		}
		add(WorkLimit, "a model above the cap on the size is better", remedy)
	case tuning.Saturation:
		remedy := "raise ebic_gamma, or use tune = cv"
		if p.rule.Kind != tuning.EBIC {
			remedy = "use tune = ebic"
		}
		add(WorkLimit, "the criterion ran up to max_size, as it does when columns outnumber rows", remedy)
	}
	end := t.choice.End
	switch {
	case end == tuning.LowestLevel:
		add(GridEnd, tuning.BelowGrid, ifDeclared("lower", "lambda_ratio"))
	case end == tuning.HighestLevel || end == tuning.FlatAtTop && p.own.Changed()["lambda_max"] != "":
		add(GridEnd, "the best level is the highest of the grid", ifDeclared("raise", "lambda_max"))
	case end == tuning.Inside || end == tuning.FlatAtTop || p.complete(f, t.path):
	case p.method.Stepwise:
		add(WorkLimit, "the best fit is at the cap on the steps, or beyond it", ifDeclared("raise", "max_steps"))
	default:
		add(GridEnd, "the best fit is the last of the path", cmp.Or(t.path.Lengthen, "extend the method's path"))
	}
	return limits
}

// complete reports whether a path could not have gone on.
func (p *Plan) complete(f *frame.Frame, path Path) bool {
	last := path.Candidates[len(path.Candidates)-1]
	return path.Complete || p.method.Stepwise && !declares(p.method.Params, "max_steps") &&
		len(last.Columns) >= min(f.X.Cols, f.X.Rows-2)
}
