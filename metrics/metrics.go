// Package metrics turns a fit and the truth into numbers, and is the registry of metrics.
//
// A metric is one function of the fit and the truth. [Register] adds one, which a scenario then lists among its
// metrics; its parameters become keys of the scenario's [scoring] section.
package metrics

import (
	"fmt"
	"iter"
	"reflect"
	"slices"

	"simbench/designs"
	"simbench/internal/system/registry"
	"simbench/internal/system/script"
	"simbench/matrix"
	"simbench/param"
)

// Metric describes one kind of number. Name, Summary and Score are required.
type Metric struct {
	Name    string // lower-case letters, digits and underscores
	Summary string // one line, for `simbench list` and the manual

	// Revision is part of the key under which every score is stored. Raise it whenever the scores change.
	Revision int
	Params   []param.Spec

	Better Direction
	// Share is for a score with two values, whose summary is a share of replicates. It is always a mean.
	Share bool
	// Needs is what a scenario must offer for the metric to be accepted. Zero means TrueCoefficients;
	// beside other needs, that must be named too.
	Needs Need

	// Score returns the number for one replicate, or NaN where it is undefined. It must not modify its arguments.
	// Several calls may run at once.
	Score func(fit Fit, truth *Truth, params param.Values) float64

	aggregate string                     // see Measure
	scoreOf   string                     // the metric whose stored score it is computed from, if not its own
	suits     func(*designs.Model) error // says what it needs beyond Needs, where the model lacks that
}

// Direction says which way a metric improves.
type Direction string

// The directions. A metric with neither is not ranked, and the gate only reports its changes.
const (
	Neither Direction = ""
	Lower   Direction = "lower"
	Higher  Direction = "higher"
)

// Need is a set of things that a metric requires of the scenario. Join them with |.
type Need int

// The needs.
const (
	FitOnly          Need = 1 << iota // nothing, so that the metric suits real data too
	TrueCoefficients                  // a simulated response
	Signal                            // a non-zero true coefficient
	TestRows
	GaussianResponse
	BinomialResponse
	Covariance // of the covariates
	NoiseLevel // a true sigma, or the errors' precision
	OneResponse
	TrueSupport // the true columns, if not their coefficients
	CoxResponse
)

// Fit is what is scored, on the scale and in the columns of the raw data.
type Fit struct {
	designs.Linear
	Family    designs.Family // of the loss that it was fitted by
	Intercept bool           // whether one was fitted
	// Supports yields the selected columns of each candidate along the path, on the curve of the chosen fit.
	Supports iter.Seq[[]int]
	// Ranking, for a method that orders more columns than its path holds, returns them, the strongest first.
	Ranking func() []int
	Seconds float64
}

// Truth is what a fit is scored against: the true coefficients, the training and test rows, and the model.
type Truth struct {
	*designs.Replicate

	standardised matrix.Dense  // X, once a metric has needed it
	rows         *script.Value // the data, once a script has needed them
}

var registered = registry.Registry[Metric]{Noun: "metric", Later: laterNames}

// Register makes a metric available by name. Call it from init or main; it panics if the metric is incomplete,
// its name is taken, or it declares a parameter that another metric declares differently.
func Register(m Metric) {
	if m.Summary == "" || m.Score == nil && m.aggregate == "" {
		panic(fmt.Sprintf("metric %q needs a Summary and a Score", m.Name))
	}
	if m.Better != Neither && m.Better != Lower && m.Better != Higher {
		panic(fmt.Sprintf("metric %q: Better must be Lower, Higher or Neither", m.Name))
	}
	for _, theirs := range Params() {
		for _, own := range m.Params {
			if own.Name == theirs.Name && !reflect.DeepEqual(own, theirs) {
				panic(fmt.Sprintf("metric %q: another metric has a different parameter %s; rename it", m.Name, own.Name))
			}
		}
	}
	if m.Needs == 0 {
		m.Needs = TrueCoefficients
	}
	registered.Add(m.Name, m)
}

// Names lists the registered metrics, the built-in ones first and by topic.
func Names() []string { return registered.Names() }

// Params returns the keys of [scoring]: the parameters of all registered metrics.
func Params() (specs []param.Spec) {
	for _, name := range Names() {
		m, _ := Lookup(name)
		for _, own := range m.Params {
			if !slices.ContainsFunc(specs, func(s param.Spec) bool { return s.Name == own.Name }) {
				specs = append(specs, own)
			}
		}
	}
	return specs
}
