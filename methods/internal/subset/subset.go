// Package subset registers best subset selection: for each size, the set of columns with the least RSS.
// Few columns are searched exactly, and many by swaps.
package subset

import (
	"context"
	"strconv"

	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

// mostExact is the number of columns up to which the search is exact.
const mostExact = 30

func init() {
	kit.RegisterLater(methods.Method{
		Name: "best-subset", Summary: "least squares on the set of each size that has the least RSS",
		Costs: []methods.Cost{{Rows: 1000, Columns: 1000, OfPath: true, Reason: "it searches anew at each size"}},
		Details: "Up to 30 columns the search is exact, by branch and bound. Beyond that it exchanges one column at " +
			"a time, up through the sizes and down again, which may miss the optimum. A note says which was used.",
		Reference: "Furnival and Wilson (1974); Hazimeh and Mazumder (2020)", Revision: 1, Distinct: true, Tune: "ebic",
		Params: []param.Spec{
			{Name: "size", Kind: param.Int, Range: "[0, inf)", Help: "number of columns, in place of tuning"},
			{Name: "largest_size", Kind: param.Int, Range: "[1, inf)",
				Help: "the largest that is searched; min(p, n/2), or else size + 5, when it is not given"},
		},
		Fixed: hasSize, Check: check, Fit: fit,
	})
}

func hasSize(params param.Values) bool { return params.Has("size") }

func check(params param.Values) error {
	if params.Has("largest_size") && params.Int("size") > params.Int("largest_size") {
		return &param.Error{Key: "size", Problem: "it is above largest_size; lower it, or remove largest_size"}
	}
	return nil
}

// room is the most columns that a set may have.
func room(p *methods.Problem) int { return max(min(p.X.Cols, p.X.Rows-2), 0) }

func largestSize(p *methods.Problem, params param.Values) int {
	const overshoot = 5 // from which the sweep down may improve on the sweep up
	switch {
	case params.Has("largest_size"):
		return min(params.Int("largest_size"), room(p))
	case hasSize(params):
		return min(min(params.Int("size"), room(p))+overshoot, room(p))
	}
	return min(p.Whole.X.Rows/2, room(p))
}

// record is the best set of some size that has been found.
type record struct {
	columns []int
	rss     float64
}

func fit(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	top := largestSize(p, params)
	short := p
	if top > p.X.Cols/8 {
		short = kit.Compressed(ctx, p)
	}
	x, y := short.X, short.Y.Col(0)
	records := searchBySwaps(ctx, x, y, top)
	path.Complete, path.Lengthen = len(records) <= top || top == room(p), "raise largest_size"
	fewest := 0
	if hasSize(params) {
		fewest = min(params.Int("size"), len(records)-1)
		records = records[:fewest+1]
	}
	isExact := p.X.Cols <= mostExact
	if isExact {
		searchExactly(ctx, x, y, records, fewest)
		path.Notes = []string{"the search for the best subset is exact"}
	} else {
		path.Notes = []string{"the subset comes from a swap search, which may miss the optimum"}
	}
	if isExact && p.X.Cols < p.Width {
		path.Notes[0] += " among the screened columns"
	}
	if params.Int("size") > room(p) && room(p) < p.X.Cols {
		path.Limits = []methods.Limit{
			{Status: methods.WorkLimit, Cause: "a subset can have at most n - 2 columns", Remedy: "lower size"},
		}
	}
	set := linalg.NewRegression(x, y)
	for _, r := range records[fewest:] {
		set.Match(r.columns)
		path.Candidates = append(path.Candidates, kit.Snapshot(set))
	}
	path.Settings = func(i int) methods.Settings {
		settings := methods.Settings{}
		if !hasSize(params) {
			settings["size"] = strconv.Itoa(i)
		}
		if !hasSize(params) && !isExact { // whose answer depends on where it turns
			settings["largest_size"] = strconv.Itoa(top)
		}
		return settings
	}
	return path, ctx.Err()
}
