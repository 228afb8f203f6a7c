package methods

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"sync"

	"simbench/internal/text/suggest"
)

var (
	mutex     sync.RWMutex
	registry  = map[string]Method{}
	validName = regexp.MustCompile(`^[a-z][a-z0-9-]*$`)
)

// Register makes a method available by name. Call it from init or main; it panics if the method is incomplete
// or its name is taken.
func Register(m Method) {
	mutex.Lock()
	defer mutex.Unlock()
	if !validName.MatchString(m.Name) || m.Summary == "" || m.Fit == nil {
		panic(fmt.Sprintf(
			"method %q needs a name of lower-case letters, digits and hyphens, a Summary and a Fit", m.Name))
	}
	if _, taken := registry[m.Name]; taken {
		panic(fmt.Sprintf("method %q is already registered; choose another name", m.Name))
	}
	registry[m.Name] = m
}

// Names lists the registered methods in alphabetical order.
func Names() []string {
	mutex.RLock()
	defer mutex.RUnlock()
	return slices.Sorted(maps.Keys(registry))
}

// Lookup finds a registered method.
func Lookup(name string) (Method, error) {
	mutex.RLock()
	m, found := registry[name]
	_, hasBuiltins := registry["lasso"]
	mutex.RUnlock()
	switch {
	case found:
		return m, nil
	case !hasBuiltins:
		return m, fmt.Errorf(`unknown method %q; for the built-in ones, add: import _ "simbench/methods/builtin"`, name)
	}
	return m, fmt.Errorf("unknown method %q; %s", name, suggest.Among(name, Names()))
}
