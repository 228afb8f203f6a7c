package datasets

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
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

// validName keeps a name from reaching outside its folder.
var validName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]*$`)

// AbsentError says that a data set is not on this machine, and how to get it.
type AbsentError struct{ Description }

func (e *AbsentError) Error() string {
	remedy := fmt.Sprintf("run `simbench data add %s FILE`, or put %[1]s.csv in the folder named by --data-dir or %s",
		e.Name, Environment)
	switch {
	case e.Public():
		return fmt.Sprintf("the data set %s is not on this machine; get it with `simbench data fetch %[1]s`", e.Name)
	case e.Source != "":
		return fmt.Sprintf("the data set %s is not on this machine. Get it (%s), then %s", e.Name, e.Source, remedy)
	}
	var names []string
	for _, d := range Known {
		names = append(names, d.Name)
	}
	hint := suggest.Among(e.Name, names)
	return fmt.Sprintf("no data set is named %q (%s); if it is your own, %s", e.Name, hint, remedy)
}

// Home is the folder in which Register keeps its copies.
func Home() (string, error) {
	config, err := os.UserConfigDir()
	if err != nil {
		return "", fmt.Errorf("there is no folder for registered data (%w); use --data-dir", err)
	}
	return filepath.Join(config, "simbench", "data"), nil
}

// Locate returns a data set's file: in the given folder or else the environment's, or where Register put it.
func Locate(name, folder string) (string, error) {
	if !validName.MatchString(name) {
		return "", &AbsentError{Describe(name)}
	}
	chosen := cmp.Or(folder, os.Getenv(Environment))
	home, _ := Home() // without one, nothing was registered
	for _, place := range []string{chosen, home} {
		if place == "" {
			continue
		}
		for _, extension := range []string{".csv", ".csv.gz"} {
			path := filepath.Join(place, name+extension)
			if _, err := os.Stat(path); err == nil {
				return path, nil
			}
		}
	}
	return "", &AbsentError{Describe(name)}
}

// ReadGiven reads and checks the files that a user gives for a name: one table, or a public set's files as published.
func ReadGiven(name string, files []string, options tabular.Options, bounds limits.Limits) (*tabular.Table, error) {
	if !validName.MatchString(name) {
		return nil, fmt.Errorf("%q cannot name a data set; use letters, digits, dots, hyphens and underscores", name)
	}
	d := Describe(name)
	originals, err := d.findOriginals(files)
	switch {
	case err != nil:
		return nil, err
	case originals != nil && !reflect.DeepEqual(options, tabular.Options{}):
		return nil, fmt.Errorf("these are the published files of %s, which are read in one way only; give no flags", name)
	case originals != nil:
		return d.assemble(originals, bounds)
	case len(files) > 1:
		return nil, errors.New("only a public data set's files, as they were published, can be joined; give one file")
	}
	return d.Read(files[0], options, bounds)
}

func copyPath(name, folder string) (path string, err error) {
	if folder == "" {
		folder, err = Home()
	}
	return filepath.Join(folder, name+".csv"), err
}

// Register keeps a clean copy of a table under a name, in the given folder or else in Home, and returns its path.
// It never rewrites one of the files that the table came from.
func Register(name string, table *tabular.Table, folder string, sources []string) (string, error) {
	path, err := copyPath(name, folder)
	if err != nil {
		return "", err
	}
	if !slices.ContainsFunc(sources, func(source string) bool { return sameFile(source, path) }) {
		return path, atomicfile.Write(path, func(w io.Writer) error { return writeCSV(w, table) })
	}
	asItIs, err := tabular.Read(path, tabular.Options{}, limits.Default())
	if err != nil || !slices.Equal(asItIs.Names, table.Names) || !slices.Equal(asItIs.Values.Data, table.Values.Data) {
		return "", fmt.Errorf("the clean copy would replace %s itself; choose another name, or move the file", path)
	}
	return path, nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// writeCSV writes a table at full precision.
func writeCSV(w io.Writer, table *tabular.Table) error {
	out := csv.NewWriter(w)
	_ = out.Write(table.Names) // Error reports every failure
	cells := make([]string, len(table.Names))
	for i := range table.Values.Rows {
		for j := range cells {
			cells[j] = strconv.FormatFloat(table.Values.At(i, j), 'g', -1, 64)
		}
		_ = out.Write(cells)
	}
	out.Flush()
	return out.Error()
}
