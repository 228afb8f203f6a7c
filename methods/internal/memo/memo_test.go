package memo

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"
	"time"
	"weak"
)

// The clock in a synctest bubble is simulated, so these durations are exact.
func TestEveryFitIsChargedAsIfAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var store Store
		computed := 0
		work := func(ctx context.Context, key string, cost time.Duration, first func()) {
			_, _ = Get(ctx, &store, key, func() (int, error) {
				first()
				computed++
				time.Sleep(cost)
				return 0, nil
			})
		}
		for range 2 {
			ctx, meter := Start(context.Background())
			base := func() { work(ctx, "base", 100, func() {}) }
			work(ctx, "left", 10, base)
			work(ctx, "right", 1, base)
			if meter.Elapsed() != 111 || computed != 3 {
				t.Errorf("charged %d for %d computations", meter.Elapsed(), computed)
			}
		}
	})
}

func TestACostMetElsewhereIsChargedToEveryUser(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var store Store
		for range 2 {
			ctx, meter := Start(context.Background())
			Value(ctx, &store, "outer", func() int {
				time.Sleep(time.Second)
				return Value(ctx, &store, "inner", func() int {
					Charge(ctx, 100*time.Second)
					time.Sleep(10 * time.Second)
					return 0
				})
			})
			if meter.Elapsed() != 111*time.Second {
				t.Errorf("charged %v", meter.Elapsed())
			}
		}
	})
}

// A fold's work must be free to go once the fold is, though the result that used it stays.
func TestAResultDoesNotHoldThoseThatItUsed(t *testing.T) {
	ctx, _ := Start(t.Context())
	var whole Store
	var used weak.Pointer[[64]float64]
	Value(ctx, &whole, "losses", func() int {
		used = weak.Make(Value(ctx, &Store{}, "path", func() *[64]float64 { return new([64]float64) }))
		return 0
	})
	runtime.GC()
	if used.Value() != nil {
		t.Error("the fold's path is still held")
	}
	runtime.KeepAlive(&whole)
}
