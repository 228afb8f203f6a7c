// Package kernel holds the loops that dominate a fit.
//
// Each has an AVX2, an AVX-512 and a portable form. All three perform the same fused multiply-adds in the
// same order, so they give the same bits. Reductions keep eight partial sums, element i going to sum i mod 8.
package kernel

//go:generate go run -C gen . -pkg kernel -out ../kernels_amd64.s -stubs ../kernels_amd64.go

import (
	"fmt"
	"slices"
	"strings"
)

// Environment names the variable that forces a form.
const Environment = "SIMBENCH_KERNEL"

// form is one implementation of the kernels. A processor that runs a form runs those before it too.
type form int

const (
	portable form = iota
	avx2
	avx512
)

var (
	formNames = []string{"portable", "avx2", "avx512"}
	active    = widest()
)

// Available lists the forms that this processor runs, slowest first.
func Available() []string { return slices.Clone(formNames[:widest()+1]) }

// Active names the form in use.
func Active() string { return formNames[active] }

// Use selects a form by name. No kernel may be running.
func Use(name string) error {
	chosen := slices.Index(Available(), name)
	if chosen < 0 {
		return fmt.Errorf("%s=%s is not available on this processor; use one of %s",
			Environment, name, strings.Join(Available(), ", "))
	}
	active = form(chosen)
	return nil
}
