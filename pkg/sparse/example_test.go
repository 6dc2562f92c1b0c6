package sparse_test

import (
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/ozonemap/ozonemap/pkg/sparse"
)

func Example() {
	//  2 -1  0
	// -1  2 -1
	//  0 -1  2
	pattern := sparse.Pattern{Start: []int32{0, 2, 5, 7}, Index: []int32{0, 1, 0, 1, 2, 1, 2}}
	values := []float64{2, -1, -1, 2, -1, -1, 2}

	symbolic, err := sparse.Analyze(pattern, nil)
	if err != nil {
		log.Fatal(err)
	}
	factor := symbolic.NewFactor()
	if err := factor.Factorize(values); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("determinant %.2f\n", math.Exp(factor.LogDet()))

	x := []float64{0, 0, 4}
	factor.Solve(x, 1)
	fmt.Printf("solution %.2f\n", x)

	inverse := make([]float64, len(values))
	factor.Invert(inverse)
	fmt.Printf("inverse on the pattern %.2f\n", inverse)
	// Output:
	// determinant 4.00
	// solution [1.00 2.00 3.00]
	// inverse on the pattern [0.75 0.50 0.50 1.00 0.50 0.50 0.75]
}

// One Factor serves every matrix with its pattern, also after a failure.
func ExampleFactor_Factorize() {
	symbolic, err := sparse.Analyze(sparse.Pattern{Start: []int32{0, 2, 4}, Index: []int32{0, 1, 0, 1}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	factor := symbolic.NewFactor()
	for _, correlation := range []float64{1.5, 0.6} {
		err := factor.Factorize([]float64{1, correlation, correlation, 1})
		if errors.Is(err, sparse.ErrNotPositiveDefinite) {
			fmt.Println(correlation, "is no correlation")
			continue
		}
		fmt.Printf("%g has determinant %.2f\n", correlation, math.Exp(factor.LogDet()))
	}
	// Output:
	// 1.5 is no correlation
	// 0.6 has determinant 0.64
}
