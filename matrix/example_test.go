package matrix_test

import (
	"fmt"

	"simbench/matrix"
)

func ExampleDense() {
	x := matrix.New(3, 2)
	copy(x.Col(0), []float64{1, 2, 3}) // a column shares the matrix's memory
	x.Set(0, 1, 4)

	fmt.Println(x.At(2, 0))
	fmt.Println(x.Data) // one column after another
	// Output:
	// 3
	// [1 2 3 4 0 0]
}
