// Package registry keeps the methods, the designs and the metrics by name.
package registry

import (
	"fmt"
	"regexp"
	"slices"
	"sync"

	"simbench/internal/text/suggest"
)

// Registry holds items of one kind. Several goroutines may use it at once.
type Registry[T any] struct {
	Noun string // such as "design", for messages
	// Later lists built-in names that came after programs could add their own. A program may take each over, once.
	Later []string

	mutex     sync.RWMutex
	names     []string
	takenOver []string
	items     map[string]T
}

var validName = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)

// Add panics if the name is invalid or taken, since that is a mistake in the program.
func (r *Registry[T]) Add(name string, item T) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !validName.MatchString(name) {
		panic(fmt.Sprintf("%s %q needs a name of lower-case letters, digits, hyphens and underscores", r.Noun, name))
	}
	if slices.Contains(r.names, name) && slices.Contains(r.Later, name) && !slices.Contains(r.takenOver, name) {
		r.items[name], r.takenOver = item, append(r.takenOver, name)
		return
	}
	if slices.Contains(r.names, name) {
		panic(fmt.Sprintf("%s %q is already registered; choose another name", r.Noun, name))
	}
	if r.items == nil {
		r.items = map[string]T{}
	}
	r.names = append(r.names, name)
	r.items[name] = item
}

// Names lists the names in the order in which they were added.
func (r *Registry[T]) Names() []string {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return slices.Clone(r.names)
}

// Lookup finds an item, or names the nearest.
func (r *Registry[T]) Lookup(name string) (T, error) {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	item, found := r.items[name]
	if !found {
		names := slices.Sorted(slices.Values(r.names))
		return item, fmt.Errorf("unknown %s %q; %s", r.Noun, name, suggest.Among(name, names))
	}
	return item, nil
}
