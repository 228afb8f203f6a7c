package tuning

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"simbench/internal/kernel"
	"simbench/internal/methods/frame"
	"simbench/internal/stats"
	"simbench/matrix"
	"simbench/methods"
)

// pick applies the min or one-se rule. losses(i) gives the terms whose mean is means[i].
func pick(r Request, candidates []methods.Candidate, means []float64, losses func(i int) []float64) Choice {
	best := 0
	for i, mean := range means {
		if mean < means[best] || math.IsNaN(means[best]) {
			best = i
		}
	}
	if r.Params.Text("rule") == "one-se" {
		_, se := stats.MeanSE(losses(best))
		for i := range best {
			if candidates[i].Curve == candidates[best].Curve && means[i] <= means[best]+se {
				best = i
				break
			}
		}
	}
	return Choice{Candidate: candidates[best], Index: best}
}

func validate(_ context.Context, r Request) (Choice, error) {
	if r.Frame.Raw.Validation == nil {
		return Choice{}, errors.New("there are no validation rows; tune by cv or split")
	}
	candidates, rows := r.Path.Candidates, make([]float64, r.Frame.Raw.Validation.Y.Rows)
	losses := func(i int) []float64 {
		r.Frame.ValidationLoss(rows, candidates[i], r.Params.Text("loss") == "class")
		return rows
	}
	means := make([]float64, len(candidates))
	for i := range means {
		means[i] = kernel.Sum(losses(i)) / float64(len(rows))
	}
	return pick(r, candidates, means, losses), nil
}

func crossValidate(ctx context.Context, r Request) (Choice, error) {
	onGrid := func(path methods.Path) []methods.Candidate {
		if r.Params.Text("cv_grid") == "fraction" {
			return byFraction(path.Candidates)
		}
		return path.Candidates
	}
	candidates, folds := onGrid(r.Path), min(r.Params.Int("folds"), r.Frame.Problem.X.Rows)
	key := fmt.Sprint("cv ", folds, " ", r.Params.Text("cv_grid"), " ", r.Params.Text("loss"), " ", r.Key)
	losses, err := methods.Shared(ctx, r.Frame.Problem, key, func() (matrix.Dense, error) {
		losses := matrix.New(folds, len(candidates))
		order := r.Frame.Raw.Stream.Named("folds").Stream().Perm(r.Frame.Problem.X.Rows)
		for k := range folds {
			fold, err := r.Frame.Fold(foldRows(order, k, folds))
			if err != nil {
				return losses, err
			}
			path, err := r.PathOn(fold)
			if err != nil {
				return losses, fmt.Errorf("fold %d: %w", k+1, err)
			}
			for i, loss := range alignedLosses(fold, onGrid(path), candidates, r.Params.Text("loss") == "class") {
				losses.Set(k, i, loss)
			}
			fold.Release()
		}
		return losses, nil
	})
	if err != nil {
		return Choice{}, err
	}
	means := make([]float64, len(candidates))
	for i := range means {
		means[i] = kernel.Sum(losses.Col(i)) / float64(folds)
	}
	return pick(r, candidates, means, losses.Col), nil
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

// alignedLosses returns, for each candidate of the whole path, the mean loss of the fold's candidate at the same place
// on the same curve. Where the fold's curve is shorter its last candidate stands in, and where absent the empty model.
func alignedLosses(fold *frame.Frame, own, whole []methods.Candidate, misclassification bool) []float64 {
	curves := map[int][]methods.Candidate{}
	for start, end := 0, 0; start < len(own); start = end {
		for end < len(own) && own[end].Curve == own[start].Curve {
			end++
		}
		curves[own[start].Curve] = own[start:end]
	}
	means, rows, place := make([]float64, len(whole)), make([]float64, fold.Raw.Validation.Y.Rows), 0
	for i, c := range whole {
		if place++; i == 0 || c.Curve != whole[i-1].Curve {
			place = 0
		}
		var counterpart methods.Candidate
		if curve := curves[c.Curve]; len(curve) > 0 {
			counterpart = curve[min(place, len(curve)-1)]
		}
		fold.ValidationLoss(rows, counterpart, misclassification)
		means[i] = kernel.Sum(rows) / float64(len(rows))
	}
	return means
}

// byFraction interpolates a step path at 100 equally spaced fractions of its final L1 norm.
func byFraction(knots []methods.Candidate) []methods.Candidate {
	const points = 100
	norms, width := make([]float64, len(knots)), 0
	for k, c := range knots {
		for i, b := range c.Coefficients {
			norms[k], width = norms[k]+math.Abs(b), max(width, c.Columns[i]+1)
		}
	}
	grid, dense, k := make([]methods.Candidate, points), make([]float64, width), 1
	for g := 1; g < points && len(knots) > 1; g++ {
		target := norms[len(knots)-1] * float64(g) / (points - 1)
		for k < len(knots)-1 && norms[k] < target {
			k++
		}
		share := 1.0
		if norms[k] > norms[k-1] {
			share = min(1, (target-norms[k-1])/(norms[k]-norms[k-1]))
		}
		for side, weight := range [2]float64{1 - share, share} {
			for i, j := range knots[k-1+side].Columns {
				dense[j] += weight * knots[k-1+side].Coefficients[i]
			}
		}
		for _, j := range slices.Concat(knots[k].Columns, knots[k-1].Columns) {
			if dense[j] != 0 {
				grid[g].Columns, grid[g].Coefficients, dense[j] = append(grid[g].Columns, j), append(grid[g].Coefficients, dense[j]), 0
			}
		}
	}
	return grid
}
