package methods

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/words"
	"simbench/methods/internal/frame"
	"simbench/methods/internal/memo"
	"simbench/methods/internal/tuning"
)

// candidates is a path as the tuning rules see it.
type candidates []Candidate

func (c candidates) Len() int { return len(c) }

func (c candidates) At(i int) tuning.Candidate {
	return tuning.Candidate{
		Linear: c[i].linear(), Curve: c[i].Curve, Level: c[i].Level,
		Stalled: c[i].Status == IterationLimit || slices.ContainsFunc(c[i].Limits, isStall),
	}
}

func (p *Plan) pathKey() tuning.PathKey {
	return tuning.PathKey{Method: p.method.Name, Params: p.own.String()}
}

// path returns the method's path on the standardised scale. Rows that differ only in their tuning share it.
func (p pipeline) path(ctx context.Context, f *frame.Frame) (Path, error) {
	return memo.Get(ctx, f.Work, p.pathKey(), func() (Path, error) {
		if err := ctx.Err(); err != nil {
			return Path{}, err
		}
		problem := p.pose(f)
		path, err := p.method.Fit(ctx, problem, p.own)
		if err != nil {
			return path, err
		}
		if err := checkPath(path, problem); err != nil {
			return path, err
		}
		path.Candidates = slices.Clone(path.Candidates)
		dust := f.Dust()
		for i, c := range path.Candidates {
			fit := c.linear()
			if p.method.Raw {
				fit = f.FromRaw(fit)
			}
			if !p.method.oracle {
				fit = fit.WithoutDust(dust)
			}
			path.Candidates[i] = c.with(fit)
		}
		return path, nil
	})
}

// pathOnFold returns a fold's candidates. If a solver behind the whole path has stalled, so have all of them.
func (p pipeline) pathOnFold(ctx context.Context, fold *frame.Frame) (tuning.FoldPath, error) {
	path, err := p.path(ctx, fold)
	if slices.ContainsFunc(withStatus(path.Limits, path.Status), isStall) {
		path.Candidates = slices.Clone(path.Candidates)
		for i := range path.Candidates {
			path.Candidates[i].Status = IterationLimit
		}
	}
	return tuning.FoldPath{Path: candidates(path.Candidates), Warnings: path.Warnings}, err
}

// pose returns a frame as this method sees it.
func (p pipeline) pose(f *frame.Frame) *Problem {
	var whole *Problem
	if f.Whole() != f {
		whole = p.pose(f.Whole())
	}
	problem := problemOf(f, whole)
	problem.Seed = f.Raw.Stream.Named("method " + p.method.Name).Seed()
	if p.method.Raw {
		problem.X, problem.Y = f.Raw.X, f.Raw.Y
	}
	if p.method.oracle {
		problem.truth = p.truth
	}
	if p.needsCovariance() {
		problem.covariance = p.truth.Covariance
	}
	return problem
}

// problemOf is the one place where a frame becomes a problem. whole fixes its grid; nil means itself.
func problemOf(f *frame.Frame, whole *Problem) *Problem {
	problem := &Problem{
		X: f.X, Y: f.Y, Family: Family(f.Family), Binomial: f.Family == frame.Binomial, Intercept: f.Intercept,
		Width: f.Width, Whole: whole, Cache: (*Cache)(f.Work), frame: f,
	}
	if whole == nil {
		problem.Whole = problem
	}
	return problem
}

func checkPath(path Path, p *Problem) error {
	if len(path.Candidates) == 0 {
		return errors.New("the method returned no candidate; an empty model is a candidate without columns")
	}
	m := p.model().Family.Responses(p.Y.Cols)
	for i, c := range path.Candidates {
		switch {
		case len(c.Coefficients) != len(c.Columns)*m || c.Intercepts != nil && len(c.Intercepts) != m:
			return fmt.Errorf("candidate %d has %s and %s for %s and %s",
				i+1, words.Count(len(c.Coefficients), "coefficient"),
				words.Count(len(c.Intercepts), "intercept"), words.Count(len(c.Columns), "column"), words.Count(m, "response"))
		case len(c.Columns) > 0 && (slices.Min(c.Columns) < 0 || slices.Max(c.Columns) >= p.X.Cols):
			return fmt.Errorf("candidate %d names a column outside 0 to %d", i+1, p.X.Cols-1)
		case !stats.Finite(c.Coefficients) || !stats.Finite(c.Intercepts):
			return fmt.Errorf("candidate %d has a coefficient that is NaN or infinite", i+1)
		}
	}
	if path.Matching == ByLevel && m > 1 {
		return errors.New("the folds of a path for several responses cannot be matched ByLevel; use another Matching")
	}
	if !stats.Finite(path.PValues) {
		return errors.New("a p-value is NaN or infinite")
	}
	if len(path.PValues) > 0 && len(path.PValues) != p.X.Cols {
		return fmt.Errorf("the path has %s for %s; give one for each",
			words.Count(len(path.PValues), "p-value"), words.Count(p.X.Cols, "column"))
	}
	return path.Evidence.check(p.X.Cols)
}
