package tuning

import (
	"context"
	"fmt"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
	"simbench/methods/internal/frame"
	"simbench/methods/internal/memo"
)

// foldLossesKey leaves out the min or one-se rule, so that rows which differ only in that share their folds.
type foldLossesKey struct {
	path      PathKey
	folds     int
	fractions bool
	loss      frame.Loss
}

func (h Holdout) crossValidate(ctx context.Context, r Request) (Choice, error) {
	grid := h.onGrid(r.Path)
	folds := min(h.Folds, r.Frame.X.Rows)
	key := foldLossesKey{r.Key, folds, h.Fractions, h.Loss}
	losses, err := memo.Get(ctx, r.Frame.Work, key, func() (matrix.Dense, error) { return h.foldLosses(r, grid, folds) })
	if err != nil {
		return Choice{}, err
	}
	choice := h.pick(grid, losses.Col)
	if h.Fractions {
		choice.Index = Interpolated
	}
	return choice, nil
}

// onGrid returns the candidates at which the folds are compared.
func (h Holdout) onGrid(path Path) Path {
	if h.Fractions {
		return byFraction(path)
	}
	return path
}

// foldLosses returns the mean held-out loss, with a row per fold and a column per candidate of the grid.
func (h Holdout) foldLosses(r Request, grid Path, folds int) (matrix.Dense, error) {
	losses := matrix.New(folds, grid.Len())
	order := r.Frame.Raw.Stream.Named("folds").Stream().Perm(r.Frame.X.Rows)
	for k := range folds {
		fold, err := r.Frame.Fold(foldRows(order, k, folds))
		if err != nil {
			return losses, err
		}
		path, err := r.PathOn(fold)
		if err != nil {
			return losses, fmt.Errorf("fold %d: %w", k+1, err)
		}
		for i, loss := range h.alignedLosses(fold, h.onGrid(path), grid) {
			losses.Set(k, i, loss)
		}
		fold.Release()
	}
	return losses, nil
}

// foldRows deals the rows out like cards: row i belongs to fold order[i] mod folds.
func foldRows(order []int, k, folds int) (train, held []int) {
	for i, card := range order {
		if card%folds == k {
			held = append(held, i)
		} else {
			train = append(train, i)
		}
	}
	return train, held
}

// span is the candidates of one curve.
type span struct{ first, last int }

func curvesOf(path Path) map[int]span {
	curves := map[int]span{}
	first := 0
	for i := range path.Len() {
		curve := path.At(i).Curve
		if i+1 == path.Len() || path.At(i+1).Curve != curve {
			curves[curve] = span{first, i}
			first = i + 1
		}
	}
	return curves
}

// alignedLosses returns, for each candidate of the whole path, the mean loss of the fold's candidate at the same place
// on the same curve. Where the fold's curve is shorter its last candidate stands in, and where absent the empty model.
func (h Holdout) alignedLosses(fold *frame.Frame, own, whole Path) []float64 {
	curves := curvesOf(own)
	means := make([]float64, whole.Len())
	byRow := make([]float64, fold.Raw.Validation.Y.Rows)
	curveStart := 0
	for i := range means {
		number := whole.At(i).Curve
		if number != whole.At(curveStart).Curve {
			curveStart = i
		}
		var counterpart frame.Linear
		if curve, present := curves[number]; present {
			counterpart = own.At(min(curve.first+i-curveStart, curve.last)).Linear
		}
		fold.ValidationLoss(byRow, counterpart, h.Loss)
		means[i] = kernel.Sum(byRow) / float64(len(byRow))
	}
	return means
}
