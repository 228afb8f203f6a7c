package penalized

import "simbench/methods"

// SaturationCost is for a method that takes many paths, or many steps on each, where the lasso takes few.
var SaturationCost = saturationFrom(600, 600)

func saturationFrom(rows, columns int) methods.Cost {
	return methods.Cost{
		Rows: rows, Columns: columns, OfPath: true, Reason: "the last fits of a path hold as many columns as they can",
	}
}

// LikelihoodCost is that of a path in the families that are not least squares, from so many rows and columns.
func LikelihoodCost(rows, columns int) methods.Cost {
	return methods.Cost{
		Rows: rows, Columns: columns, OfPath: true, OfLikelihood: true,
		Reason: "its many fits each need a Hessian of their own",
	}
}

var concaveCosts = []methods.Cost{SaturationCost, LikelihoodCost(300, 300), LikelihoodCost(5000, 80)}
