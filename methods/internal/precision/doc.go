// Package precision registers the methods that use an estimate of the covariates' covariance or precision matrix.
package precision
