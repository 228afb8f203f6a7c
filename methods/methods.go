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
	"fmt"

	"simbench/matrix"
	"simbench/methods/internal/frame"
	"simbench/methods/internal/memo"
	"simbench/methods/internal/tuning"
	"simbench/param"
)

// Method describes one method. Name, Summary and Fit are required.
type Method struct {
	Name      string // lower-case letters, digits and hyphens
	Summary   string // one line, for `simbench list` and the manual
	Reference string // where the method was published
	Details   string // further sentences for the manual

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
	// Suits refuses, in the same way, a shape of data that these parameters cannot work on.
	Suits func(params param.Values, s Shape) error
	// NeedsCovariance reports whether these parameters have it handed the true covariance of the covariates, which
	// the table then says. Nil means never.
	NeedsCovariance func(params param.Values) bool
	// Memory estimates the bytes needed beyond a few copies of the data. Nil means none.
	Memory func(n, p int) float64
	// Headroom estimates the further bytes that a fit may come to need, depending on its data. A run starts fewer
	// workers for them, but is refused only for Memory. Nil means none.
	Headroom func(params param.Values, s Shape) float64
	// Costs are for a method whose time grows much faster than the data.
	Costs []Cost
	// Dense reports whether these parameters have it tune fits that use every column, for which the validation rows
	// must be held whole. Nil means never.
	Dense func(params param.Values) bool

	Binomial      bool // it handles a 0/1 response by logistic regression
	Poisson       bool // it handles counts by log-linear regression
	Cox           bool // it handles survival times by the partial likelihood
	MultiResponse bool // it takes all responses at once; otherwise it is applied to each
	Stepwise      bool // candidate k is the model after k steps, so that sequential tests can stop the path
	Raw           bool // it takes the data unstandardised and answers on that scale
	Tall          bool // it needs more rows than columns
	// Distinct withholds each column that repeats an earlier one in other units. It suits a method that cannot
	// share a coefficient between copies.
	Distinct bool

	// Exceptions gives the reason for each property that the method lacks by its nature.
	Exceptions map[Property]string

	oracle bool // it is handed the true coefficients
}

// Cost says where a fit at a method's defaults takes more than several seconds: from both so many rows and so many
// columns on. The method's page states that, and `simbench validate` warns of it.
type Cost struct {
	Rows, Columns int
	OfPath        bool    // parameters that fix a single fit escape it
	OfLikelihood  bool    // the Gaussian family escapes it
	Correlation   float64 // data with a lower [Shape.Correlation] escape it
	Reason        string  // such as "it works on all p² pairs of columns"
}

func (c Cost) String() string {
	size := fmt.Sprint(c.Columns, " columns")
	if c.Rows > 0 {
		size = fmt.Sprint(c.Rows, " rows and ", size)
	}
	if c.OfLikelihood {
		size += " in a family other than the Gaussian"
	}
	if c.Correlation > 0 {
		size += fmt.Sprint(" with correlations of ", c.Correlation, " or more")
	}
	return fmt.Sprintf("slow at its defaults from about %s: %s", size, c.Reason)
}

// Problem is one training set.
type Problem struct {
	// X has centred columns with x'x = n. Constant columns are left out, but one that is constant only in a fold is
	// all zeros there. Without an intercept nothing is centred.
	X matrix.Dense
	// Y has one column per response, centred if it is Gaussian. Survival times have two: the time and the status.
	Y matrix.Dense

	Family    Family
	Binomial  bool   // the family is
	Intercept bool   // true for survival times, whose columns are centred although their model has none
	Width     int    // the number of columns before screening
	Seed      uint64 // the method's private random stream for this replicate

	// Whole is the training set of which this problem is a cross-validation fold, or else the problem itself.
	// Derive a grid of penalties from it, so that candidate k means the same in every fold. Take nothing else from it:
	// it holds the rows that the fold is scored on and, after screening, other columns.
	Whole *Problem

	// Cache backs Shared. Nil shares nothing.
	Cache *Cache

	frame      *frame.Frame // the data behind the problem; nil if it was built by hand
	truth      *Truth       // nil unless the method is an oracle
	covariance *Covariance  // nil unless the method asks for it
}

// Original returns the number, from 0, that column j has in the data, before any column was left out.
func (p *Problem) Original(j int) int {
	if p.frame == nil {
		return j
	}
	return p.frame.Original(j)
}

// Name returns the name that column j has in the data: x1, x2 and so on, unless they have others.
func (p *Problem) Name(j int) string {
	if p.frame == nil {
		return frame.Data{}.Name(j)
	}
	return p.frame.Raw.Name(p.frame.Original(j))
}

// Validation returns the data's validation rows on the raw scale, in the problem's columns, or nil if there are none.
// They are never the rows that a fold or a split holds out.
func (p *Problem) Validation() *Holdout {
	if p.frame == nil {
		return nil
	}
	return (*Holdout)(p.frame.Given())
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

	// Limits bound every candidate, as those of an initial estimate do.
	Limits []Limit
	// Complete says that its curves could not have gone on. Otherwise, where candidates have no Level, a rule that
	// finds the last one best reports that as a limit, with Lengthen as the remedy: "raise rounds", for instance.
	Complete bool
	Lengthen string
	// Settings returns the method's own parameters that give candidate i without tuning. If it is nil, a choice is
	// reported by its position on the path.
	Settings func(i int) Settings

	// Ranking, for a method that orders more columns than its path can hold, returns them, the strongest first.
	Ranking func() []int

	Evidence *Evidence // optional

	Matching Matching
	Warnings []string // to be counted and quoted under the table; they change no status
	Notes    []string // likewise, for what is no cause for concern, each a clause: "the search is exact"
}

// Matching is how cross-validation finds, for a candidate of the path on all rows, its counterpart in a fold.
type Matching int

// The matchings. Those by Level need levels that fall along each curve.
const (
	ByPosition  = Matching(tuning.ByPosition)  // the method takes its grid from Problem.Whole, or counts steps
	ByLevel     = Matching(tuning.ByLevel)     // the same Level, interpolated in a straight line
	ByThreshold = Matching(tuning.ByThreshold) // the last candidate whose Level is at least as high
	BySize      = Matching(tuning.BySize)      // the nearest number of columns, and then the nearest L1 norm
)

// Candidate is one sparse fit, on the scale of the problem.
type Candidate struct {
	Columns      []int     // distinct, from 0, in any order
	Coefficients []float64 // one per column; with m responses, m consecutive values per column
	Intercepts   []float64 // one per response; nil means zeros

	// Curve tells apart the parts of a path over a grid of several parameters. Candidates of one curve are
	// consecutive and the simplest comes first; the one-standard-error rule stays on the best curve.
	Curve  int
	Status Status
	Limits []Limit // optional: the causes behind its status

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
