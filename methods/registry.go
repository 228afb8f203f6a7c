package methods

import (
	"fmt"
	"slices"

	"simbench/internal/system/registry"
)

var registered = registry.Registry[Method]{Noun: "method", Later: laterNames}

// laterNames are the built-in methods that came after programs could register their own. Such a program keeps its
// method of the same name.
var laterNames = []string{
	"ols", "relaxed-lasso", "best-subset", "sqrt-lasso", "dantzig", "slope", "holp", "group-lasso", "susie", "stability",
	"knockoff",
}

// Register makes a method available by name. Call it from init or main; it panics if the method is incomplete
// or its name is taken.
func Register(m Method) {
	if m.Summary == "" || m.Fit == nil {
		panic(fmt.Sprintf("method %q needs a Summary and a Fit", m.Name))
	}
	registered.Add(m.Name, m)
}

// Names lists the registered methods in alphabetical order.
func Names() []string { return slices.Sorted(slices.Values(registered.Names())) }

// Lookup finds a registered method.
func Lookup(name string) (Method, error) {
	m, err := registered.Lookup(name)
	if err != nil && !slices.Contains(registered.Names(), "lasso") {
		return m, fmt.Errorf(`unknown method %q; for the built-in ones, add: import _ "simbench/methods/builtin"`, name)
	}
	return m, err
}
