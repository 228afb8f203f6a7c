// The group lasso (Yuan and Lin 2006) minimises ||y - Xb||²/2n + lambda Σ_G sqrt(m) ||X_G b_G||/sqrt(n) over groups G
// of m columns, as in grpreg (Breheny and Huang 2015). Without orthonormalize the norm is ||b_G||, as in gglasso.

package penalized

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/text/words"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	kit.RegisterLater(methods.Method{
		Name: "group-lasso", Summary: "penalty lambda sqrt(m) times a norm of each group of m columns",
		Reference: "Yuan and Lin (2006)", Revision: 1, Costs: []methods.Cost{SaturationCost, saturationFrom(200, 5000)},
		Params: pathParamsAnd(
			param.Spec{Name: "groups", Kind: param.Ints, Range: "[1, inf)",
				Help: "a label for each covariate of the data, in their order; give this or group_size"},
			param.Spec{Name: "group_size", Kind: param.Int, Range: "[1, inf)",
				Help: "make groups of so many consecutive covariates; the last may be shorter"},
			param.Spec{Name: "orthonormalize", Kind: param.Bool, Default: "true",
				Help: "the norm is the root mean square of the group's fitted values; false takes that of its coefficients"},
		),
		Fixed: HasLambda, Check: checkGroups, Suits: suitsGroups, Fit: fitGroupLasso,
		Memory: func(n, p int) float64 { return 16 * float64(n) * float64(p) },
	})
}

func checkGroups(params param.Values) error {
	if params.Has("groups") == params.Has("group_size") {
		return &param.Error{Key: "groups", Problem: "give either groups, a label for each covariate, or group_size"}
	}
	return nil
}

func suitsGroups(params param.Values, s methods.Shape) error {
	labels := len(params.Ints("groups"))
	if labels > 0 && labels != s.Columns {
		return &param.Error{
			Key:     "groups",
			Problem: fmt.Sprintf("it has %s for %d covariates; give one for each", words.Count(labels, "label"), s.Columns),
		}
	}
	return nil
}

// grouping is a problem's columns in a basis in which each group is one block.
type grouping struct {
	x       matrix.Dense
	blocks  []descent.Block
	members [][]int        // by block, its columns of the problem
	axes    []matrix.Dense // by block, the map from its coefficients to those of its members
}

// membersOf lists each group's columns that are not zero, in the order of the labels.
func membersOf(p *methods.Problem, params param.Values) (groups [][]int, err error) {
	labels, byLabel := params.Ints("groups"), map[int][]int{}
	size := max(params.Int("group_size"), 1)
	for j := range p.X.Cols {
		label := p.Original(j) / size
		if labels != nil && label >= len(labels) {
			return nil, fmt.Errorf("groups has no label for covariate %d; give one for each", label+1)
		}
		if labels != nil {
			label = labels[label]
		}
		if kernel.Norm(p.X.Col(j)) > 0 {
			byLabel[label] = append(byLabel[label], j)
		}
	}
	for _, label := range slices.Sorted(maps.Keys(byLabel)) {
		groups = append(groups, byLabel[label])
	}
	return groups, nil
}

type groupingKey struct{ groups, size, orthonormal string }

func groupingOf(ctx context.Context, p *methods.Problem, params param.Values) (*grouping, error) {
	key := groupingKey{params.Text("groups"), params.Text("group_size"), params.Text("orthonormalize")}
	return kit.Shared(ctx, p, key, func() (g *grouping, err error) {
		g = &grouping{x: matrix.Dense{Rows: p.X.Rows, Data: make([]float64, 0, len(p.X.Data))}}
		g.members, err = membersOf(p, params)
		basis := linalg.NewRegression(p.X, p.Y.Col(0))
		defer basis.Factor.Release()
		for _, members := range g.members {
			switch {
			case err != nil:
			case params.Bool("orthonormalize"):
				err = g.addOrthonormal(p.X, members, basis)
			default:
				err = g.addPlain(linalg.Gather(p.X, members))
			}
		}
		return g, err
	})
}

func (g *grouping) add(columns, axes matrix.Dense, curvature float64) {
	weight := math.Sqrt(float64(columns.Cols))
	g.blocks = append(g.blocks, descent.Block{First: g.x.Cols, Size: columns.Cols, Weight: weight, Curvature: curvature})
	g.axes = append(g.axes, axes)
	g.x.Data = append(g.x.Data, columns.Data[:columns.Rows*columns.Cols]...)
	g.x.Cols += columns.Cols
}

func (g *grouping) addPlain(columns matrix.Dense) error {
	values, err := linalg.Eigenvalues(linalg.Cross(columns, columns, 1/float64(columns.Rows)))
	if err == nil {
		g.add(columns, linalg.Identity(columns.Cols), slices.Max(values))
	}
	return err
}

// addOrthonormal adds orthogonal columns with x'x = n that span the members. There are fewer if those are dependent,
// and the members then get the coefficients of least norm.
func (g *grouping) addOrthonormal(x matrix.Dense, members []int, basis *linalg.Regression) error {
	basis.Become(members)
	unit, axes := basis.Basis(), linalg.Identity(len(basis.Columns))
	for k := range axes.Cols { // with X_G = QL', Q = X_G L⁻ᵀ
		basis.Factor.Backward(axes.Col(k))
	}
	if unit.Cols < len(members) {
		spectrum, err := linalg.Decompose(linalg.Gather(x, members))
		if err != nil {
			return err
		}
		unit, axes = spectrum.Scores(len(spectrum.Values)), spectrum.Axes
		for k, value := range spectrum.Values {
			kernel.Scale(1/math.Sqrt(value), unit.Col(k))
			kernel.Scale(1/math.Sqrt(value), axes.Col(k))
		}
	}
	g.add(unit, axes, 1)
	root := math.Sqrt(float64(x.Rows))
	kernel.Scale(root, g.x.Data[(g.x.Cols-unit.Cols)*x.Rows:])
	kernel.Scale(root, axes.Data)
	return nil
}

// restore takes a fit by blocks back to the problem's columns.
func (g *grouping) restore(fit methods.Candidate) methods.Candidate {
	blocks, rest := fit.Columns, fit.Coefficients
	fit.Columns = nil
	for _, block := range blocks {
		fit.Columns = append(fit.Columns, g.members[block]...)
	}
	fit.Coefficients = make([]float64, len(fit.Columns))
	unset := fit.Coefficients
	for _, block := range blocks {
		axes := g.axes[block]
		kernel.MulAdd(unset[:axes.Rows], axes, rest[:axes.Cols])
		unset, rest = unset[axes.Rows:], rest[axes.Cols:]
	}
	return fit
}

func fitGroupLasso(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	whole, err := groupingOf(ctx, p.Whole, params)
	if err != nil {
		return methods.Path{}, err
	}
	own, err := groupingOf(ctx, p, params)
	if err != nil {
		return methods.Path{}, err
	}
	top := descent.NewBlocks(whole.x, p.Whole.Y, whole.blocks).Top()
	path, err := Follow(ctx, p, Grid(p.Whole, params, top), top, descent.NewBlocks(own.x, p.Y, own.blocks))
	for i, fit := range path.Candidates {
		path.Candidates[i] = own.restore(fit)
	}
	return path, err
}
