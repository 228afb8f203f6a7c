package main

import (
	"slices"
	"strings"
	"testing"
)

// BenchmarkCompetitors times our side of each rivalry, and the tuned forms that have no rival, over three data sets.
func BenchmarkCompetitors(b *testing.B) {
	tuned := []rival{{row: "dantzig"}, {row: "slope"}, {row: "group-lasso group_size=5"}, {row: "sqrt-lasso tune=cv"},
		{row: "scad family=poisson"}, {row: "scad family=cox"}}
	for _, r := range slices.Concat(rivals, tuned) {
		name, _, _ := strings.Cut(r.String(), ", against")
		b.Run(name, func(b *testing.B) {
			works := []func(){r.work().on(r.draw(1)), r.work().on(r.draw(2)), r.work().on(r.draw(3))}
			for i := 0; b.Loop(); i++ {
				works[i%len(works)]()
			}
		})
	}
}
