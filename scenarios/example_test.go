package scenarios_test

import (
	"fmt"
	"log"

	"simbench/scenarios"
)

func ExampleLoad() {
	table, err := scenarios.Load("pairwise/table1", scenarios.Options{})
	if err != nil {
		log.Fatal(err)
	}
	part, err := table.Select(scenarios.Selection{Where: []string{"p=1000"}, Methods: []string{"LASSO"}})
	if err != nil {
		log.Fatal(err)
	}
	for cell, row := range part.Selected() {
		fmt.Println(cell.Setting, row.Label)
	}
	// Output: example=1;p=1000;sigma=2 LASSO
}

func ExampleParse() {
	_, err := scenarios.Parse("mine.toml", `
data = { n = 50, p = 20 }
coefficients.values = [3, 1.5]
noise.sigma = 1

[[method]]
name = "lasso"
fold = 5
`, scenarios.Options{})
	fmt.Println(err)
	// Output: mine.toml:8: fold: unknown key; did you mean "folds"?
}
