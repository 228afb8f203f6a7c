package frame

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods/internal/memo"
)

// The fewest rows of each class that a logistic fit needs, and of those or of events if some are held out.
const (
	fewestToFit     = 2
	fewestToHoldOut = 3
)

// strata is what the folds are balanced by, if it is 0 or 1: a single response, or the status of survival times.
func (f *Frame) strata() []float64 { return f.Raw.Y.Col(f.Raw.Y.Cols - 1) }

// classes returns the numbers of zeros and ones among the strata, and reports whether there is nothing else.
func (f *Frame) classes() (zeros, ones int, binary bool) {
	for _, y := range f.strata() {
		switch y {
		case 0:
			zeros++
		case 1:
			ones++
		}
	}
	return zeros, ones, f.Responses() == 1 && zeros+ones == f.Y.Rows
}

// requireEvents refuses a response with too little in it for a purpose: so many rows of each class, so many events,
// or so many counts above zero. It speaks of the user's data, so it lets the tuning inside a fold make do.
func (f *Frame) requireEvents(fewest int, purpose string) error {
	zeros, ones, _ := f.classes()
	events := f.Y.Rows - zeros
	switch {
	case f.inner || f.Responses() > 1:
	case f.Family == Binomial && min(zeros, ones) < fewest:
		return fmt.Errorf("too few events: the response has %d of class 1 and %d of class 0, and %s needs at least "+
			"%d of each; add rows", ones, zeros, purpose, fewest)
	case f.Family == Poisson && events < fewest:
		return fmt.Errorf("too few events: the count is above 0 in %d of %d rows, and %s needs at least %d; add rows",
			events, f.Y.Rows, purpose, fewest)
	case f.Family == Cox && events < fewest:
		return fmt.Errorf("too few events: the status is 1 in %d of %d rows, and %s needs at least %d; add rows",
			events, f.Y.Rows, purpose, fewest)
	}
	return nil
}

// CheckEvents refuses a response that has next to no rows in one class, no event, or no count but 0.
func (f *Frame) CheckEvents() error {
	if f.Family == Binomial {
		return f.requireEvents(fewestToFit, "a logistic fit")
	}
	return f.requireEvents(1, "a fit")
}

// Deal gives each row a card, from 0 to n - 1, at random. The rows of one stratum get consecutive
// cards, so dealing the cards round stratifies the folds.
func (f *Frame) Deal() ([]int, error) {
	cards := f.Raw.Stream.Named("folds").Stream().Perm(f.X.Rows)
	if _, _, binary := f.classes(); binary {
		y, rows := f.strata(), linalg.Every(f.X.Rows)
		slices.SortFunc(rows, func(i, j int) int { return cmp.Or(cmp.Compare(y[i], y[j]), cards[i]-cards[j]) })
		for card, row := range rows {
			cards[row] = card
		}
	}
	return cards, f.requireEvents(fewestToHoldOut, "cross-validation")
}

// Fold returns a cross-validation fold. It has memory of its own, which its Release returns.
func (f *Frame) Fold(ctx context.Context, train, held []int) (*Frame, error) {
	fold, err := cmp.Or(f.unscreened, f).onRows(train, held)
	if err != nil {
		return nil, err
	}
	if f.unscreened != nil {
		fold = fold.Screened(ctx, f.X.Cols, false)
	}
	fold.whole = f
	return fold, nil
}

type splitKey struct{ rows int }

// Split returns a frame that trains on a random share of the rows and validates on the rest, of which there is at
// least one. It is stratified as the folds are.
func (f *Frame) Split(ctx context.Context, share float64) (*Frame, error) {
	rows := shareOf(f.X.Rows, share)
	return memo.Get(ctx, f.Work, splitKey{rows}, func() (*Frame, error) {
		if err := f.requireEvents(fewestToHoldOut, "a split"); err != nil {
			return nil, err
		}
		part, err := f.onRows(f.splitRows(rows))
		if err != nil {
			return nil, err
		}
		// It is shared, so it lives as long as f.
		*f.leases = append(*f.leases, *part.leases...)
		part.leases = f.leases
		return part, nil
	})
}

func shareOf(count int, share float64) int {
	return min(max(int(math.Round(share*float64(count))), fewestToFit), count-1)
}

func (f *Frame) splitRows(rows int) (train, held []int) {
	order := f.Raw.Stream.Named("split").Stream().Perm(f.X.Rows)
	zeros, ones, binary := f.classes()
	if !binary || min(zeros, ones) < fewestToHoldOut {
		return order[:rows], order[rows:]
	}
	share := float64(rows) / float64(f.X.Rows)
	wanted := [2]int{shareOf(zeros, share), shareOf(ones, share)}
	for _, row := range order {
		class := int(f.strata()[row])
		if wanted[class] > 0 {
			train = append(train, row)
			wanted[class]--
		} else {
			held = append(held, row)
		}
	}
	return train, held
}

// onRows returns a frame that trains on some rows, standardised anew, and validates on the others.
func (f *Frame) onRows(train, held []int) (*Frame, error) {
	x, y := f.Raw.X, f.Raw.Y
	heldColumn := make([]float64, len(held))
	data := Data{
		X: linalg.PickRows(buffers.Matrix(len(train), x.Cols), x, train),
		Y: linalg.PickRows(matrix.New(len(train), y.Cols), y, train),
		Validation: &Holdout{
			Col: func(j int) []float64 { return linalg.Pick(heldColumn, x.Col(j), held) },
			Y:   linalg.PickRows(matrix.New(len(held), y.Cols), y, held),
		},
		Stream: f.Raw.Stream.Named("inner"),
		Names:  f.Raw.Names,
	}
	part, err := New(data, f.Model)
	if err != nil {
		return nil, err
	}
	*part.leases = append(*part.leases, data.X.Data)
	part.kept, part.Width, part.Total = f.kept, f.Width, f.Total
	part.cut, part.inner, part.given = true, true, f.given
	return part, nil
}
