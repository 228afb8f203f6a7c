package reuse

import (
	"context"
	"errors"
	"testing"

	"simbench/matrix"
)

func TestOnlyTheSameCovariatesAndKeyShareAResult(t *testing.T) {
	ctx, computed := new(Archive).Attach(t.Context()), 0
	get := func(ctx context.Context, rows, key int, values ...float64) int {
		x := matrix.Dense{Rows: rows, Cols: len(values) / rows, Data: values}
		value, _, _ := Get(ctx, x, key, func() (int, error) {
			computed++
			return computed, nil
		})
		return value
	}
	for what, c := range []struct{ got, want int }{
		{get(ctx, 2, 0, 1, 2, 3, 4), 1},
		{get(ctx, 2, 0, 1, 2, 3, 5), 2},
		{get(ctx, 1, 0, 1, 2, 3, 4), 3},
		{get(ctx, 2, 1, 1, 2, 3, 4), 4},
		{get(ctx, 2, 0, 1, 2, 3, 4), 1},
		{get(t.Context(), 2, 0, 1, 2, 3, 4), 5},
	} {
		if c.got != c.want {
			t.Errorf("call %d has result %d, not %d", what+1, c.got, c.want)
		}
	}
}

func TestAFailureIsNotKept(t *testing.T) {
	ctx, x := new(Archive).Attach(t.Context()), matrix.New(1, 1)
	_, _, _ = Get(ctx, x, 0, func() (int, error) { return 1, errors.New("cancelled") })
	if value, _, err := Get(ctx, x, 0, func() (int, error) { return 2, nil }); value != 2 || err != nil {
		t.Errorf("it gave %d and %v", value, err)
	}
}

func TestAFullArchiveForgets(t *testing.T) {
	var a Archive
	for key := range 5 {
		a.keep(address{key: key}, entry{}, mostColumns/2)
	}
	if _, found := a.find(address{key: 4}); !found || len(a.entries) != 1 {
		t.Errorf("it holds %v", a.entries)
	}
}
