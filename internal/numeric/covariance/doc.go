// Package covariance estimates sparse covariance and precision matrices from standardised columns, with S = X'X/n.
// None of its estimators holds all of S unless its answer is as large.
package covariance
