// Package builtin registers every method that ships with simbench. Import it for that effect:
//
//	import _ "simbench/methods/builtin"
package builtin

import (
	// Each family registers its methods when it is imported. A new family is added here.
	_ "simbench/methods/internal/bayes"
	_ "simbench/methods/internal/discovery"
	_ "simbench/methods/internal/external"
	_ "simbench/methods/internal/multiresponse"
	_ "simbench/methods/internal/penalized"
	_ "simbench/methods/internal/precision"
	_ "simbench/methods/internal/screening"
	_ "simbench/methods/internal/stepwise"
	_ "simbench/methods/internal/subset"
)
