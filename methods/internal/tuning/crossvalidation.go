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
	events := make([]float64, folds) // of survival times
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
		loss := h.foldLoss(fold)
		for i, counterpart := range r.Matching.counterparts(h.onGrid(path), grid) {
			scores.losses.Set(k, i, loss(counterpart.Linear))
			scores.stalled[i] = scores.stalled[i] || counterpart.Stalled
		}
		if fold.Family == frame.Cox {
			events[k] = kernel.Sum(fold.Raw.Validation.Y.Col(1))
		}
		fold.Release()
	}
	if r.Frame.Family == frame.Cox {
		perEvent(scores.losses, events)
	}
	return scores, nil
}

// foldLoss returns the function that scores a fit on the rows that a fold holds out: by their mean loss or, for
// survival times, by all that they add to the deviance.
func (h Holdout) foldLoss(fold *frame.Frame) func(frame.Linear) float64 {
	if fold.Family == frame.Cox {
		return fold.AddedDeviance
	}
	byRow := make([]float64, fold.Raw.Validation.Y.Rows)
	return func(l frame.Linear) float64 {
		fold.ValidationLoss(byRow, l, h.Loss)
		return kernel.Sum(byRow) / float64(len(byRow))
	}
}

// perEvent turns the folds' deviances D_k, with d_k events, into terms whose mean is the deviance per event,
// r = ΣD/Σd, and whose standard error is that ratio's: r + (D_k - r d_k)/mean(d). A fold may have no event.
func perEvent(deviances matrix.Dense, events []float64) {
	total := kernel.Sum(events)
	if total == 0 {
		return
	}
	for i := range deviances.Cols {
		terms := deviances.Col(i)
		ratio := kernel.Sum(terms) / total
		for k, d := range events {
			terms[k] = ratio + (terms[k]-ratio*d)*float64(len(events))/total
		}
	}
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
