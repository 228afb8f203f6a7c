package kernel

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"simbench/matrix"
)

// The properties run from a fixed seed unless -rapid.seed gives another.
func init() { _ = flag.Set("rapid.seed", "1") }

func normals(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

func randomMatrix(r *rand.Rand, n, p int) matrix.Dense {
	return matrix.Dense{Rows: n, Cols: p, Data: normals(r, n*p)}
}

// everyKernel returns all that the kernels write for one seeded problem, with the sentinels around each output.
func everyKernel(seed uint64, n, p int) []float64 {
	r := rand.New(rand.NewPCG(seed, 0))
	a := randomMatrix(r, n, p)
	x, y := normals(r, n), normals(r, n)
	weights := normals(r, p)
	cols := r.Perm(p)[:r.IntN(p+1)]
	out := []float64{Sum(x), Dot(x, y)}
	write := func(size int, kernel func(dst []float64)) {
		padded, offset := normals(r, size+24), r.IntN(9)
		kernel(padded[offset : offset+size])
		out = append(out, padded...)
	}
	write(n, func(dst []float64) { Axpy(0.3, x, dst) })
	write(n, func(dst []float64) { Affine(dst, x, 0.7, 1.3) })
	write(n, func(dst []float64) { Deflate(dst, 0.4, x, 1.1, y) })
	write(2*n, func(dst []float64) { Rotate(dst[:n], dst[n:], 0.6, 0.8) })
	write(n, func(dst []float64) { Combine(dst, a, cols, weights) })
	write(n, func(dst []float64) { MulAdd(dst, a, weights) })
	write(len(cols), func(dst []float64) { Dots(dst, a, cols, x) })
	write(p, func(dst []float64) { MulT(dst, a, x) })
	write(p*p, func(dst []float64) { Product(matrix.Dense{Rows: p, Cols: p, Data: dst}, a, a) })
	write(p*len(cols), func(dst []float64) { ProductWith(matrix.Dense{Rows: p, Cols: len(cols), Data: dst}, a, a, cols) })
	write(n, func(dst []float64) { Affine(dst, x, 0, 400); Exp(dst, dst) })
	write(p*p, func(dst []float64) {
		gram := matrix.Dense{Rows: p, Cols: p, Data: dst}
		Product(gram, a, a)
		completed := Factor(gram, p-r.IntN(min(p, 3)), max(p-2, 0), 1e-6, make([]float64, p))
		clear(dst[completed*p:])
	})
	sketch := NewSketch(a, Norm(a.Data))
	write(sketch.Width(), func(dst []float64) { sketch.Bound(dst, normals(r, len(dst)), x, make([]uint32, n)) })
	ofSum := AboveSum(nil, x, 0.7, y, 1, make([]float64, n))
	for _, i := range slices.Concat(Above(nil, x, 0.5), Above(nil, x, 2), ofSum) {
		out = append(out, float64(i))
	}
	out, beyond := Between(out, x, 0.3, 1.2)
	return Collect(append(out, float64(beyond)), x, 0.5)
}

func TestEveryFormGivesTheSameBits(t *testing.T) {
	defer func(was form) { active = was }(active)
	for n := 1; n <= 1000; n += 1 + n/140*97 {
		p := 1 + n*7%45
		active = portable
		want := everyKernel(uint64(n), n, p)
		for _, name := range Available() {
			if err := Use(name); err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(everyKernel(uint64(n), n, p), want) {
				t.Fatalf("%s differs from the portable form at %d x %d", name, n, p)
			}
		}
	}
	if Use("mmx") == nil {
		t.Error("an unknown form was accepted")
	}
}

func TestProductsMatchGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, shape := range [][2]int{{1, 1}, {7, 33}, {300, 450}, {20, 1100}, {1201, 170}} {
		n, p := shape[0], shape[1]
		a, x, w := randomMatrix(r, n, p), normals(r, n), normals(r, p)
		transposed := mat.NewDense(p, n, a.Data)
		var gram mat.Dense
		var products, combination mat.VecDense
		gram.Mul(transposed, transposed.T())
		products.MulVec(transposed, mat.NewVecDense(n, x))
		combination.MulVec(transposed.T(), mat.NewVecDense(p, w))

		full, lower := matrix.New(p, p), matrix.New(p, p)
		gotProducts, gotCombination := make([]float64, p), make([]float64, n)
		Product(full, a, a)
		LowerGram(lower, a)
		MulT(gotProducts, a, x)
		MulAdd(gotCombination, a, w)
		if !floats.EqualApprox(full.Data, gram.RawMatrix().Data, 1e-11) ||
			!floats.EqualApprox(gotProducts, products.RawVector().Data, 1e-11) ||
			!floats.EqualApprox(gotCombination, combination.RawVector().Data, 1e-11) {
			t.Errorf("%d x %d: a product differs from gonum's", n, p)
		}
		for j := range p {
			if !slices.Equal(lower.Col(j)[j:], full.Col(j)[j:]) {
				t.Fatalf("%d x %d: LowerGram differs in column %d", n, p, j)
			}
		}
	}
}

func TestExpMatchesTheLibrarys(t *testing.T) {
	x := append(floats.Span(make([]float64, 20001), -708, 709), 0, 1e-20)
	got := make([]float64, len(x))
	Exp(got, x)
	for i, v := range x {
		if want := math.Exp(v); !(math.Abs(got[i]-want) <= 5e-16*want) {
			t.Fatalf("e^%g is %g, not %g", v, got[i], want)
		}
	}
	Exp(got, []float64{-710, math.Inf(-1), 710, math.Inf(1), math.NaN()})
	if got[0] != 0 || got[1] != 0 || !math.IsInf(got[2], 1) || !math.IsInf(got[3], 1) || !math.IsNaN(got[4]) {
		t.Errorf("beyond its range it gives %v", got[:5])
	}
}

func TestSketchBoundsAreSafeAndTight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 60).Draw(t, "n")
		entries := rapid.Map(rapid.IntRange(-1e6, 1e6), func(v int) float64 { return float64(v) / 7 })
		a := matrix.Dense{Rows: n, Cols: 3, Data: rapid.SliceOfN(entries, 3*n, 3*n).Draw(t, "a")}
		r := rapid.SliceOfN(entries, n, n).Draw(t, "r")
		norm := max(Norm(a.Col(0)), Norm(a.Col(1)), Norm(a.Col(2)), 1)
		sketch := NewSketch(a, norm)
		bounds := make([]float64, sketch.Width())
		unit := sketch.Bound(bounds, slices.Repeat([]float64{1}, len(bounds)), r, make([]uint32, n))
		for j := range a.Cols {
			if gap := unit*bounds[j] - math.Abs(Dot(a.Col(j), r)); gap < 0 || gap > 1e-3*norm*Norm(r) {
				t.Fatalf("column %d: the bound is off by %g", j, gap)
			}
		}
	})
}

func TestColumnOutOfRangePanicsBeforeTheAssembly(t *testing.T) {
	for _, j := range []int{-1, 4} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("column %d was accepted", j)
				}
			}()
			Combine(make([]float64, 8), matrix.New(8, 4), []int{j}, []float64{1})
		}()
	}
}

func TestFactorMatchesGonumAndLeavesTheUpperTriangle(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, p := range []int{1, 4, 7, 52, 131} {
		a, gram := randomMatrix(r, p+5, p), matrix.New(p, p)
		Product(gram, a, a)
		whole := mat.NewSymDense(p, slices.Clone(gram.Data))
		var want mat.Cholesky
		if !want.Factorize(whole) || Factor(gram, p, p, 0, make([]float64, p)) != p {
			t.Fatalf("order %d: a factor is incomplete", p)
		}
		for j := range p {
			for i, got := range gram.Col(j) {
				if i < j && got != whole.At(i, j) || i >= j && math.Abs(got-want.RawU().At(j, i)) > 1e-10 {
					t.Fatalf("order %d: entry (%d, %d) is %g", p, i, j, got)
				}
			}
		}
	}
}
