package datasets

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"

	"simbench/internal/files/digest"
	"simbench/internal/files/tabular"
	"simbench/internal/numeric/linalg"
	"simbench/internal/system/limits"
	"simbench/matrix"
)

// original is one of the files in which a data set was published.
type original struct {
	address string // below the host, and pinned to a commit
	size    int64
	sum     string // SHA-256
}

func (o original) name() string { return path.Base(o.address) }

// recipe is how the originals, one above the other, become the data set. The response goes first.
type recipe struct {
	transpose bool
	response  string // as they call it, if that is another name
	stem      string // if set, the covariates are called by it and their number
}

// Public reports whether the data set can be fetched.
func (d Description) Public() bool { return d.originals != nil }

// findOriginals returns the paths of the originals in their order, if the given files are some of them. One that is
// not given is looked for beside the first.
func (d Description) findOriginals(given []string) (paths []string, err error) {
	bySum := map[string]string{}
	for _, file := range given {
		sum, _ := digest.File(file) // whoever reads it will report that it cannot be read
		if !slices.ContainsFunc(d.originals, func(o original) bool { return o.sum == sum }) {
			return nil, nil
		}
		bySum[sum] = file
	}
	for _, o := range d.originals {
		file, isGiven := bySum[o.sum]
		if !isGiven {
			file = filepath.Join(filepath.Dir(given[0]), o.name())
		}
		if sum, _ := digest.File(file); sum != o.sum {
			return nil, fmt.Errorf("%s is a part of the %s data; give %s too", given[0], d.Name, o.name())
		}
		paths = append(paths, file)
	}
	return paths, nil
}

// assemble makes the data set of its originals.
func (d Description) assemble(paths []string, bounds limits.Limits) (*tabular.Table, error) {
	whole := &tabular.Table{Values: matrix.New(d.Rows, d.Columns)}
	filled := 0
	for _, file := range paths {
		part, err := tabular.Read(file, tabular.Options{Transpose: d.recipe.transpose}, bounds)
		if err != nil {
			return nil, err
		}
		// Their checksums vouch for their shape and their names.
		response := max(slices.Index(part.Names, d.recipe.response), slices.Index(part.Names, d.Response))
		order := slices.Insert(slices.Delete(linalg.Every(d.Columns), response, response+1), 0, response)
		whole.Names = nil
		for k, j := range order {
			copy(whole.Values.Col(k)[filled:], part.Values.Col(j))
			whole.Names = append(whole.Names, part.Names[j])
			if d.recipe.stem != "" {
				whole.Names[k] = fmt.Sprint(d.recipe.stem, k)
			}
		}
		filled += part.Values.Rows
	}
	whole.Names[0] = d.Response
	return whole, d.check(whole)
}
