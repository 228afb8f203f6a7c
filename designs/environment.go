package designs

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"reflect"

	"simbench/internal/files/datasets"
	"simbench/internal/files/tabular"
	"simbench/internal/system/limits"
	"simbench/matrix"
	"simbench/param"
)

// Environment is what compiling a spec may draw on. It keeps the files that it has read, so that the cells of a
// scenario share them. The zero value takes the defaults.
type Environment struct {
	DataDir                string               // of named data sets; SIMBENCH_DATA if empty
	MaxMemory, MaxFileSize float64              // in bytes
	Notify                 func(message string) // is told what was assumed in reading a file
	AllowScripts           bool                 // a model may start its script outside a run

	limits limits.Limits
	tables []readTable
	real   map[realKey]*realData
}

// readTable is a file as some options read it.
type readTable struct {
	name, path string
	options    tabular.Options
	*tabular.Table
}

type realKey struct {
	design    string
	simulated bool
	family    Family
}

var readingParams = []param.Spec{
	{Name: "decimal", Kind: param.Text, Choices: []string{"point", "comma"},
		Help: "the file's decimal mark; detected if absent"},
	{Name: "encoding", Kind: param.Text, Help: "the file's encoding; detected if absent"},
	{Name: "separator", Kind: param.Text,
		Help: "between a text's cells: comma, semicolon, tab, space, pipe or one character; detected if absent"},
	{Name: "header", Kind: param.Text, Choices: []string{"yes", "no"},
		Help: "whether the first row names the columns; detected if absent"},
	{Name: "sheet", Kind: param.Text, Help: "of an Excel workbook; the first that is not empty if absent"},
	{Name: "object", Kind: param.Text, Help: "of an R workspace or list that holds several tables"},
}

// readingOptions reads the values of readingParams.
func readingOptions(design param.Values, use tabular.Use) tabular.Options {
	return tabular.Options{
		Decimal: design.Text("decimal"), Encoding: design.Text("encoding"), Separator: design.Text("separator"),
		Header: design.Text("header"), Sheet: design.Text("sheet"), Object: design.Text("object"), Use: use,
	}
}

func (env *Environment) bounds() limits.Limits {
	if env.limits == (limits.Limits{}) {
		env.limits = limits.Limits{Memory: limits.Bytes(env.MaxMemory), FileSize: limits.Bytes(env.MaxFileSize)}.OrDefault()
	}
	return env.limits
}

func (env *Environment) read(d datasets.Description, path string, options tabular.Options) (*tabular.Table, error) {
	for _, held := range env.tables {
		if held.name == d.Name && held.path == path && reflect.DeepEqual(held.options, options) {
			return held.Table, nil
		}
	}
	table, err := d.Read(path, options, env.bounds())
	if err != nil {
		return nil, refuse("file", "%v", err)
	}
	env.tables = append(env.tables, readTable{d.Name, path, options, table})
	for _, note := range table.Notes {
		env.notify(note)
	}
	return table, nil
}

func (env *Environment) notify(note string) {
	if env.Notify != nil && note != "" {
		env.Notify(note)
	}
}

func (env *Environment) readMatrix(design param.Values) (matrix.Dense, error) {
	table, err := env.read(datasets.Description{}, design.Text("file"), readingOptions(design, tabular.SquareMatrix))
	if err != nil {
		return matrix.Dense{}, err
	}
	return table.Values, nil
}

// contentOf identifies numbers that were read from a file, however the file spelt them.
func contentOf(matrices ...matrix.Dense) string {
	hash := sha256.New()
	for _, a := range matrices {
		_ = binary.Write(hash, binary.LittleEndian, a.Data) // a hash does not fail
	}
	return fmt.Sprintf("content=%x", hash.Sum(nil)[:12])
}
