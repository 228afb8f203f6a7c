// Package methods fits variable selection methods, and is the contract and the registry for new ones.
//
// A method turns standardised training data into a path: a sequence of sparse candidate fits. The rest of a fit is
// a pipeline that all methods share: screen, path, tune, refit. [Fit] runs it on one matrix; a [Plan] runs it on
// many. [Register] adds a method, which then gets every tuning rule that suits it.
//
// The built-in methods register themselves when simbench/methods/builtin is imported, as the packages scenarios,
// runner and cli do. A program that uses this package alone imports it itself:
//
//	import _ "simbench/methods/builtin"
package methods

import (
	"context"

	"simbench/matrix"
	"simbench/methods/internal/frame"
	"simbench/methods/internal/memo"
	"simbench/param"
)

// Method describes one method. Name, Summary and Fit are required.
type Method struct {
	Name      string // lower-case letters, digits and hyphens
	Summary   string // one line, for `simbench list` and the manual
	Reference string // where the method was published

	// Revision is part of every stored record's key. Raise it whenever the method's answers change.
	Revision int
	Params   []param.Spec

	// Fit computes the path. It must not modify the problem, must give the same path for the same problem,
	// and should return ctx.Err() soon after a cancellation. Several calls may run at once.
	Fit func(ctx context.Context, p *Problem, params param.Values) (Path, error)

	// Tune is the rule that picks from the path when the scenario names none. Empty means "cv".
	Tune string
	// Fixed reports whether these parameters leave a single fit, so that a tuning rule is refused. Nil means never.
	Fixed func(params param.Values) bool
	// Check refuses senseless combinations when the scenario is read, best with a *param.Error.
	// It sees the common and the tuning parameters too.
	Check func(params param.Values) error
	// Memory estimates the bytes needed beyond a few copies of the data. Nil means none.
	Memory func(n, p int) float64
	// Dense reports whether these parameters have it tune fits that use every column, for which the validation rows
	// must be held whole. Nil means never.
	Dense func(params param.Values) bool

	Binomial      bool // it handles a 0/1 response by logistic regression
	MultiResponse bool // it takes all responses at once; otherwise it is applied to each
	Stepwise      bool // candidate k is the model after k steps, so that sequential tests can stop the path
	Raw           bool // it takes the data unstandardised and answers on that scale

	oracle bool // it is handed the true coefficients
}

// Problem is one training set.
type Problem struct {
	// X has centred columns with x'x = n; a constant column is all zeros. Without an intercept nothing is centred.
	X matrix.Dense
	// Y has one centred column per response; a binomial response stays 0/1.
	Y matrix.Dense

	Binomial  bool
	Intercept bool
	Width     int    // the number of columns before screening
	Seed      uint64 // the method's private random stream for this replicate

	// Whole is the training set of which this problem is a cross-validation fold, or else the problem itself.
	// Derive a grid of penalties from it, so that candidate k means the same in every fold.
	Whole *Problem

	// Cache backs Shared. Nil shares nothing.
	Cache *Cache

	frame *frame.Frame // the data behind the problem; nil if it was built by hand
	truth *Truth       // nil unless the method is an oracle
}

// Cache holds what the methods share on one data set. The zero value is empty.
type Cache memo.Store

// Shared returns the result known by key for this data set, computing it only for the first method that asks.
// Every method that uses it is charged its time. The result must depend on the data and the key alone, and must
// not be modified.
func Shared[T any](ctx context.Context, p *Problem, key string, compute func() (T, error)) (T, error) {
	return memo.Get(ctx, (*memo.Store)(p.Cache), key, compute)
}

// Path is a method's answer: at least one candidate, the simplest first.
type Path struct {
	Candidates []Candidate
	Status     Status    // why the path ended early, if it did
	Ordered    bool      // each candidate lists its columns in order of entry
	PValues    []float64 // optional, one per column
}

// Candidate is one sparse fit, on the scale of the problem.
type Candidate struct {
	Columns      []int     // distinct, from 0, in any order
	Coefficients []float64 // one per column; with m responses, m consecutive values per column
	Intercepts   []float64 // one per response; nil means zeros

	// Curve tells apart the parts of a path over a grid of several parameters. Candidates of one curve are
	// consecutive and the simplest comes first; the one-standard-error rule stays on the best curve.
	Curve  int
	Status Status

	// Level is the level of the penalty at which it was fitted, for a method that has one.
	Level float64
}

func (c Candidate) linear() frame.Linear {
	return frame.Linear{Columns: c.Columns, Coefficients: c.Coefficients, Intercepts: c.Intercepts}
}

// with returns the candidate with another model in place of its own.
func (c Candidate) with(l frame.Linear) Candidate {
	c.Columns, c.Coefficients, c.Intercepts = l.Columns, l.Coefficients, l.Intercepts
	return c
}

// Status says why a solver stopped. A fit is scored whatever its status.
type Status int

// The statuses of a fit.
const (
	Converged      Status = iota
	IterationLimit        // the solver ran out of iterations
	WorkLimit             // the method stopped at a declared limit on its work
	Indefinite            // a covariance estimate was not positive definite, which ended a part of the path
)

func (s Status) String() string {
	names := [...]string{"converged", "iteration-limit", "work-limit", "indefinite"}
	if s < 0 || int(s) >= len(names) {
		return "unknown"
	}
	return names[s]
}
