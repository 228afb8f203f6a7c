// Stability selection (Meinshausen and Bühlmann 2010), on complementary pairs (Shah and Samworth 2013), takes the
// lasso's support after q steps on many random halves of the rows and on their complements. It selects the columns that
// are found in a share of at least cutoff.

package discovery

import (
	"context"
	"fmt"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/stepwise"
	"simbench/param"
)

func init() {
	kit.RegisterLater(methods.Method{
		Name:    "stability",
		Summary: "stability selection: the columns that the lasso finds on most random halves of the rows",
		Details: "Any two of q, cutoff and pfer give the third; pfer is filled in first, and then cutoff. " +
			"Correlated true columns split their votes, so expect few false positives and many false negatives.",
		Reference: "Meinshausen and Bühlmann (2010); Shah and Samworth (2013)", Revision: 1, Distinct: true,
		Params: []param.Spec{
			{Name: "q", Kind: param.Int, Range: "[1, inf)", Help: "steps of lars-lasso on each half; below n/2"},
			{Name: "cutoff", Kind: param.Float, Range: "(0.5, 1]", Help: "least share of the halves; 0.75 if it is needed"},
			{Name: "pfer", Kind: param.Float, Range: "(0, inf)",
				Help: "bound on the expected number of false selections; 1 if it is needed"},
			{Name: "bound", Kind: param.Text, Default: "unimodal", Choices: []string{"unimodal", "none"},
				Help: "what that bound assumes of the law of a column's share"},
			{Name: "pairs", Kind: param.Int, Default: "50", Range: "[2, 100000]", Help: "number of complementary pairs"},
		},
		Fixed: kit.Always, Check: checkStability, Suits: suitsStability, Fit: fitStability,
	})
}

func checkStability(params param.Values) error {
	if params.Has("q") && params.Has("cutoff") && params.Has("pfer") {
		return &param.Error{Key: "pfer", Problem: "two of q, cutoff and pfer give the third; remove one"}
	}
	return nil
}

func suitsStability(params param.Values, s methods.Shape) error {
	half := s.Rows / 2
	switch {
	case half < 2:
		return fmt.Errorf("stability selection needs at least 4 rows, and there are %d", s.Rows)
	case params.Int("q") >= half:
		return &param.Error{Key: "q", Problem: fmt.Sprintf("it must be below the %d rows of a half; lower it", half)}
	}
	return nil
}

type sharesKey struct{ q, pairs int }

func fitStability(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	if err := suitsStability(params, methods.Shape{Rows: p.X.Rows}); err != nil {
		return methods.Path{}, err
	}
	t := newTerms(params, p.X.Cols, p.X.Rows/2-1)
	shares, err := kit.Shared(ctx, p, sharesKey{t.q, t.pairs}, func() ([]float64, error) {
		stream, halves := random.Root(p.Seed).Stream(), make([][]int, t.pairs)
		for k := range halves {
			halves[k] = stream.Perm(p.X.Rows)[:p.X.Rows/2]
		}
		return selectionShares(ctx, p, halves, t.q)
	})
	if err != nil {
		return methods.Path{}, err
	}
	path, err := selecting(ctx, p, methods.Evidence{Name: "share of the halves", Values: shares}, t.cutoff-rounding)
	path.Notes = []string{fmt.Sprintf("q is %d and the cutoff is %.4g", t.q, t.cutoff)}
	switch {
	case isScreened(p):
		path.Warnings = []string{screeningVoids}
	case t.isCrowded():
		path.Warnings = []string{`the unimodal bound does not hold for q above 0.577 p; lower q, or use bound = "none"`}
	case !t.isValid():
		path.Warnings = []string{`the unimodal bound does not hold at so low a cutoff; raise it, or use bound = "none"`}
	case t.asked > 0 && t.pfer() > t.asked+rounding:
		path.Warnings = []string{fmt.Sprintf("pfer = %g cannot be met: the bound is %.3g", t.asked, t.pfer())}
	default:
		path.Notes[0] += fmt.Sprintf(", so that at most %.3g false selections are expected", t.pfer())
	}
	return path, err
}

// selectionShares returns the share of the halves and their complements on which each column is selected.
func selectionShares(ctx context.Context, p *methods.Problem, halves [][]int, q int) ([]float64, error) {
	counts := make([]float64, p.X.Cols)
	for _, half := range halves {
		half = slices.Sorted(slices.Values(half))
		complement := slices.DeleteFunc(linalg.Every(p.X.Rows), func(i int) bool {
			_, isInHalf := slices.BinarySearch(half, i)
			return isInHalf
		})
		for _, rows := range [][]int{half, complement} {
			support, err := supportOn(ctx, p, rows, q)
			if err != nil {
				return nil, err
			}
			for _, j := range support {
				counts[j]++
			}
		}
	}
	for j := range counts {
		counts[j] /= float64(2 * len(halves))
	}
	return counts, nil
}

// supportOn standardises some rows anew, and returns the lasso's support there after q steps.
func supportOn(ctx context.Context, p *methods.Problem, rows []int, q int) ([]int, error) {
	x := linalg.PickRows(buffers.Matrix(len(rows), p.X.Cols), p.X, rows)
	defer buffers.Put(x.Data)
	for j := range x.Cols {
		linalg.Standardize(x.Col(j), x.Col(j), p.Intercept)
	}
	y := linalg.PickRows(matrix.New(len(rows), 1), p.Y, rows)
	linalg.Standardize(y.Data, y.Data, p.Intercept)
	fit, err := stepwise.LassoAfter(ctx, &methods.Problem{X: x, Y: y, Intercept: p.Intercept}, q)
	return kit.Support(fit), err
}
