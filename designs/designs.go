// Package designs draws a simulation's data, and is the registry of covariate designs.
//
// A design says how the rows of covariates are distributed; [Register] adds one, which a scenario then names as the
// kind of its [design] section. The coefficients, the noise and the held-out rows are the same for every design.
// [Compile] checks those sections, and the resulting [Model] draws any replicate from a seed.
package designs

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"simbench/internal/numeric/random"
	"simbench/internal/system/registry"
	"simbench/matrix"
	"simbench/param"
)

// Design describes one kind of covariates. Name, Summary and New are required.
type Design struct {
	Name    string // lower-case letters, digits and hyphens
	Summary string // one line, for `simbench list` and the manual

	// Revision is part of every stored record's key. Raise it whenever the design's draws or covariance change.
	Revision int
	Params   []param.Spec

	// New returns the law of the rows. It refuses senseless parameters, best with a *param.Error.
	New func(Setup) (Law, error)

	reads   fileKind
	columns columnUse // for a design that is drawn by columns
}

// Setup is what a design is asked for.
type Setup struct {
	P int // the number of covariates
	param.Values

	matrix matrix.Dense // the content of the file, for a design that reads one
}

// Law is the distribution of a row of covariates. Several goroutines may call its functions at once.
type Law struct {
	// Row fills dst, which starts as zeros, with one row. It must take its randomness from the generator alone.
	Row func(dst []float64, random *rand.Rand)
	// Covariance returns that of columns i <= j, from 0. It is optional. Without it relative_risk is refused,
	// and snr and r2 take the signal's variance from the training rows.
	Covariance func(i, j int) float64
	// Random, in place of both, is for a law that is itself drawn in each replicate, such as one with random loadings.
	// The training, validation and test rows of a replicate share what it returns.
	Random func(random *rand.Rand) Law

	// The built-in laws have faster forms of the three, which never touch a column that no fit uses.
	sampler  func(z *innovations) columnFunc
	variance func(columns []int, weights []float64) float64
	at       func(random.Address) Law
	matrix   func(p int) matrix.Dense // the whole covariance
}

// columnFunc writes column j of some rows. Columns may be asked for in any order, and only some.
type columnFunc func(j int, dst []float64)

// fileKind says what a built-in design takes from the file that its keys name.
type fileKind int

const (
	noFile fileKind = iota
	matrixFile
	dataFile
	scriptFile
)

// bringsRows reports whether the design has rows of its own, and perhaps a response, in place of a law.
func (d Design) bringsRows() bool { return d.reads == dataFile || d.reads == scriptFile }

var registered = registry.Registry[Design]{Noun: "design", Later: []string{"r", "python"}}

// Register makes a design available by name. Call it from init or main; it panics if the design is incomplete,
// its name is taken, or it redefines a key that every design has.
func Register(d Design) {
	if d.Summary == "" || d.New == nil && !d.bringsRows() {
		panic(fmt.Sprintf("design %q needs a Summary and a New", d.Name))
	}
	for _, own := range d.Params {
		if slices.ContainsFunc(commonParams, func(s param.Spec) bool { return s.Name == own.Name }) {
			panic(fmt.Sprintf("design %q declares %s, which every design has; choose another name", d.Name, own.Name))
		}
	}
	registered.Add(d.Name, d)
}

// Names lists the registered designs in alphabetical order.
func Names() []string { return slices.Sorted(slices.Values(registered.Names())) }

// Lookup finds a registered design.
func Lookup(name string) (Design, error) { return registered.Lookup(name) }
