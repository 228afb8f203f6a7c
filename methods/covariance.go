package methods

import (
	"sync"

	"simbench/matrix"
)

// Covariance is the true covariance of the raw covariates.
type Covariance struct {
	Matrix    func() matrix.Dense
	NotNormal bool // the rows are known not to be normal
	// Shared holds what methods have derived from the matrix, for all the replicates that have the same one.
	// Nil shares nothing.
	Shared *sync.Map
}

// Covariates returns the problem's columns as they are in the data, and the covariance of all the data's columns.
// That is nil unless the method's NeedsCovariance asks for it.
func (p *Problem) Covariates() (raw matrix.Dense, covariance *Covariance) {
	if p.frame == nil {
		return p.X, nil
	}
	return p.frame.Raw.X, p.covariance
}

func (p *Plan) needsCovariance() bool {
	return p.method.NeedsCovariance != nil && p.method.NeedsCovariance(p.own)
}
