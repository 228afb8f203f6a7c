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

// foldScores is what the folds say of each candidate of a grid.
type foldScores struct {
	losses   matrix.Dense // the mean held-out loss, with a row per fold and a column per candidate
	stalled  []bool       // its counterpart in some fold is stalled
	warnings []string
}

func (h Holdout) crossValidate(ctx context.Context, r Request) (Choice, error) {
	grid := h.onGrid(r.Path)
	folds := min(h.Folds, r.Frame.X.Rows)
	key := foldLossesKey{r.Key, folds, h.Fractions, h.Loss}
	scores, err := memo.Get(ctx, r.Frame.Work, key, func() (foldScores, error) {
		return h.scoreFolds(ctx, r, grid, folds)
	})
	if err != nil {
		return Choice{}, err
	}
	choice := h.pick(r, grid, scores.losses.Col, scores.stalled)
	choice.FoldWarnings = scores.warnings
	if fractions, interpolated := grid.(models); interpolated {
		choice.Index, choice.Position = Interpolated, fractions[choice.Index].position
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

func (h Holdout) scoreFolds(ctx context.Context, r Request, grid Path, folds int) (foldScores, error) {
	scores := foldScores{losses: matrix.New(folds, grid.Len()), stalled: make([]bool, grid.Len())}
	cards, err := r.Frame.Deal()
	if err != nil {
		return scores, err
	}
	for k := range folds {
		train, held := foldRows(cards, k, folds)
		fold, err := r.Frame.Fold(ctx, train, held)
		if err != nil {
			return scores, err
		}
		path, err := r.PathOn(fold)
		if err != nil {
			return scores, fmt.Errorf("fold %d: %w", k+1, err)
		}
		scores.warnings = append(scores.warnings, path.Warnings...)
		byRow := make([]float64, len(held))
		for i, counterpart := range r.Matching.counterparts(h.onGrid(path), grid) {
			fold.ValidationLoss(byRow, counterpart.Linear, h.Loss)
			scores.losses.Set(k, i, kernel.Sum(byRow)/float64(len(byRow)))
			scores.stalled[i] = scores.stalled[i] || counterpart.Stalled
		}
		fold.Release()
	}
	return scores, nil
}

// foldRows puts row i in fold cards[i] mod folds.
func foldRows(cards []int, k, folds int) (train, held []int) {
	for i, card := range cards {
		if card%folds == k {
			held = append(held, i)
		} else {
			train = append(train, i)
		}
	}
	return train, held
}
