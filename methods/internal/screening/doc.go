// Package screening registers the methods that rest on marginal, pairwise or partial correlations.
package screening
