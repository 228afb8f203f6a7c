// Package datasets finds, checks and registers real data sets by name.
package datasets

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"simbench/internal/files/atomicfile"
	"simbench/internal/files/tabular"
	"simbench/internal/system/limits"
	"simbench/internal/text/suggest"
)

// Environment names the variable that points at a folder of data sets.
const Environment = "SIMBENCH_DATA"

// Description says what a data set is and where to get it.
type Description struct {
	Name, Credit, Source string
	Rows, Columns        int    // zero if the study does not pin them down
	Response             string // empty means the first column

	// checksums are Σ asinh(x) over all cells, and the same with each row weighted by asinh(response).
	// Neither depends on the order of rows or columns.
	checksums [2]float64
}

// Describe returns what is known of a name; for a user's own data set, that is the name alone.
func Describe(name string) Description {
	if i := slices.IndexFunc(Known, func(d Description) bool { return d.Name == name }); i >= 0 {
		return Known[i]
	}
	return Description{Name: name}
}

// AbsentError says that a data set is not on this machine, and how to get it.
type AbsentError struct{ Description }

func (e *AbsentError) Error() string {
	remedy := fmt.Sprintf("run `simbench data add %s FILE`, or put %[1]s.csv in the folder named by --data-dir or %s", e.Name, Environment)
	if e.Source == "" {
		var names []string
		for _, d := range Known {
			names = append(names, d.Name)
		}
		return fmt.Sprintf("no data set is named %q (%s); if it is your own, %s", e.Name, suggest.Among(e.Name, names), remedy)
	}
	return fmt.Sprintf("the data set %s is not on this machine. Get it (%s), then %s", e.Name, e.Source, remedy)
}

// Home is the folder in which Add keeps its copies.
func Home() (string, error) {
	config, err := os.UserConfigDir()
	if err != nil {
		return "", fmt.Errorf("there is no folder for registered data (%w); use --data-dir", err)
	}
	return filepath.Join(config, "simbench", "data"), nil
}

// Locate returns a data set's file: in the given folder or else the environment's, or where Add put it.
func Locate(name, folder string) (string, error) {
	home, _ := Home()
	for _, folder := range []string{cmp.Or(folder, os.Getenv(Environment)), home} {
		for _, extension := range []string{".csv", ".csv.gz"} {
			path := filepath.Join(folder, name+extension)
			if _, err := os.Stat(path); err == nil && folder != "" && validName.MatchString(name) {
				return path, nil
			}
		}
	}
	return "", &AbsentError{Describe(name)}
}

// Read reads a file and checks that it is the data set described.
func (d Description) Read(path string, options tabular.Options, bounds limits.Limits) (*tabular.Table, error) {
	table, err := tabular.Read(path, options, bounds)
	if err != nil || d.Rows == 0 {
		return table, err
	}
	mismatch := func(problem string) error {
		return fmt.Errorf("%s is not the %s data: %s. The source is %s", path, d.Name, problem, d.Source)
	}
	if table.Values.Rows != d.Rows || table.Values.Cols != d.Columns {
		return nil, mismatch(fmt.Sprintf("it has %d rows and %d columns, not %d and %d", table.Values.Rows, table.Values.Cols, d.Rows, d.Columns))
	}
	response, err := tabular.Find(table.Names, d.Response)
	if err != nil {
		return nil, mismatch(err.Error())
	}
	rowSums := make([]float64, d.Rows)
	for k, v := range table.Values.Data {
		rowSums[k%d.Rows] += math.Asinh(v)
	}
	var sums [2]float64
	for i, sum := range rowSums {
		sums[0], sums[1] = sums[0]+sum, sums[1]+sum*math.Asinh(table.Values.At(i, response))
	}
	for k, want := range d.checksums {
		if math.Abs(sums[k]-want) > 1e-7*math.Abs(want) {
			return nil, mismatch("its shape is right but its values differ; do not round, scale or transform them")
		}
	}
	return table, nil
}

var validName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]*$`)

// Add checks a file and keeps a clean copy under the name, in the given folder or else in Home.
func Add(name, path, folder string, options tabular.Options, bounds limits.Limits) (copyPath string, table *tabular.Table, err error) {
	if !validName.MatchString(name) {
		return "", nil, fmt.Errorf("%q cannot name a data set; use letters, digits, dots, hyphens and underscores", name)
	}
	if table, err = Describe(name).Read(path, options, bounds); err != nil {
		return "", nil, err
	}
	if folder == "" {
		if folder, err = Home(); err != nil {
			return "", nil, err
		}
	}
	copyPath = filepath.Join(folder, name+".csv")
	source, _ := os.Stat(path)
	if existing, err := os.Stat(copyPath); err == nil && os.SameFile(source, existing) {
		return copyPath, table, nil // never rewrite the user's original
	}
	return copyPath, table, atomicfile.Write(copyPath, func(w io.Writer) error {
		out, cells := csv.NewWriter(w), slices.Clone(table.Names)
		_ = out.Write(cells) // Error reports every failure
		for i := range table.Values.Rows {
			for j := range cells {
				cells[j] = strconv.FormatFloat(table.Values.At(i, j), 'g', -1, 64)
			}
			_ = out.Write(cells)
		}
		out.Flush()
		return out.Error()
	})
}
