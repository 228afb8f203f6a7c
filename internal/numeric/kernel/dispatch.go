// Package kernel holds the loops that dominate a fit.
//
// Each has a portable form, and forms for AVX2, AVX-512 and, for most, NEON. All perform the same
// fused multiply-adds in the same order, so they give the same bits.
// Reductions keep eight partial sums, element i going to sum i mod 8.
package kernel

//go:generate go run -C gen . -pkg kernel -out ../kernels_amd64.s -stubs ../kernels_amd64.go

import (
	"fmt"
	"slices"
	"strings"
)

// Environment names the variable that forces a form.
const Environment = "SIMBENCH_KERNEL"

// absent is the panic of a form that was built for another processor, which dispatching never reaches.
const absent = "kernel: this form is not built"

// form is one implementation of the kernels.
type form int

const (
	portable form = iota
	neon
	avx2
	avx512
)

var (
	formNames = []string{"portable", "neon", "avx2", "avx512"}
	active    = slices.Max(supported())
)

// Available lists the forms that this processor runs, slowest first.
func Available() (names []string) {
	for _, f := range supported() {
		names = append(names, formNames[f])
	}
	return names
}

// Active names the form in use.
func Active() string { return formNames[active] }

// Use selects a form by name. No kernel may be running.
func Use(name string) error {
	chosen := slices.Index(Available(), name)
	if chosen < 0 {
		return fmt.Errorf("%s=%s is not available on this processor; use one of %s",
			Environment, name, strings.Join(Available(), ", "))
	}
	active = supported()[chosen]
	return nil
}
