package param_test

import (
	"fmt"
	"log"

	"simbench/param"
)

func ExampleParse() {
	specs := []param.Spec{
		{Name: "alpha", Kind: param.Float, Default: "0.5", Range: "(0, 1]", Help: "the lasso's share of the penalty"},
		{Name: "sizes", Kind: param.Ints, Help: "the model sizes to try"},
	}
	values, err := param.Parse(specs, map[string]string{"alpha": ".50", "sizes": "1, 4:6"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(values.Float("alpha"), values.Ints("sizes"))
	fmt.Println(values) // what differs from the defaults, in canonical form

	_, err = param.Parse(specs, map[string]string{"alpha": "2"})
	fmt.Println(err)
	// Output:
	// 0.5 [1 4 5 6]
	// sizes=[1,4,5,6]
	// alpha: 2 is out of range; give a value in (0, 1]
}
