// Package penalized registers the methods that are a penalty on the descent engine, and lends their paths to others.
//
// Each minimises loss(b) + penalty(b) on standardised columns. The loss is ||y - Xb||²/2n, or for another family its
// deviance over 2n, with an intercept that is not penalised.
package penalized
