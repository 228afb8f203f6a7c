// Package descent is the coordinate-descent engine behind every penalised method.
//
// Quadratic minimises b'Gb/2 - c'b + Σ_j pen(|b_j|; level_j) + ridge_j b_j²/2 for an explicit G. Between sweeps, a
// Newton step solves exactly for the non-zero coefficients, which makes the speed nearly independent of the
// correlation between columns. Solver fits a regression of any family with it, on a working set of columns.
//
// Dual solves the lasso when only G⁻¹ is known, Blocks penalises whole groups of coefficients, and Sorted their
// sorted sizes. All of them sweep under Iterate, and say why they stopped with an Outcome.
package descent
