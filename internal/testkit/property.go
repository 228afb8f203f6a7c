package testkit

import (
	"flag"

	_ "pgregory.net/rapid" // which declares the flag
)

// A test's result must not depend on the day, so properties run from a fixed seed unless -rapid.seed gives another.
func init() { _ = flag.Set("rapid.seed", "1") }
