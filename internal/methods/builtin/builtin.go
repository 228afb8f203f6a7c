// Package builtin registers every method that ships with simbench. A new family is added to its imports.
package builtin

import (
	// Each family registers its methods when it is imported.
	_ "simbench/internal/methods/external"
	_ "simbench/internal/methods/multiresponse"
	_ "simbench/internal/methods/penalized"
	_ "simbench/internal/methods/precision"
	_ "simbench/internal/methods/screening"
	_ "simbench/internal/methods/stepwise"
)
