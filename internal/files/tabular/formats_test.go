package tabular

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"simbench/internal/files/rdata"
	"simbench/internal/files/textfile"
)

// shown spells a table by its columns and its notes, or else the error.
func shown(table *Table, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	var columns []string
	for j, name := range table.Names {
		columns = append(columns, fmt.Sprint(name, table.Values.Col(j)))
	}
	return "= " + strings.Join(columns, " ") + " | " + strings.Join(table.Notes, " | ")
}

const (
	sampleY = "y[1.5 0.25 7]"
	sampleX = "a[1 2 3] b[3.141592653589793 -1e-300 9.007199254740992e+15]"
	sample  = "= " + sampleY + " " + sampleX + " |"
)

var withY = Options{Responses: []string{"y"}}

// testdata/write.R and write.py wrote these files, with R 4.2 and openpyxl 3.0.
func TestFilesOfROrExcel(t *testing.T) {
	lenient := Options{Responses: []string{"y"}, DropRows: true, DropColumns: true}
	for _, c := range []struct {
		files   string
		options Options
		want    string
	}{
		{"gzip.rds bzip2.rds xz.rds gzip.RData bzip2.RData xz.RData version2.rds native.rds matrix.rds", withY, sample},
		{"turned.rds", Options{Transpose: true}, sample},
		{"nested.rds", withY, sample},
		{"list.rds workspace.RData", withY, "= " + sampleX + " " + sampleY + " |"},
		{"workspace.RData", withY, "read x, y of its 7 objects"},
		{"two.RData", withY, "several tables (frame, x); bind them into one, or choose one, such as --object frame"},
		{"two.RData", Options{Object: "frame"}, sample},
		{"two.RData", Options{Object: "fram"}, `did you mean "frame"`},
		{"ascii.rds", withY, "ascii = TRUE"},
		{"compact.rds", withY, "= y[4 3 2 1] a[11 12 13 14] b[1 2.5 3 9] c[21 22 23 24] |"},
		{"types.rds", withY, `row 3, column "flag": the value is missing`},
		{"types.rds", lenient, "= y[0 1] flag[1 0] dose[10 50] count[1 2] |"},
		{"types.rds", lenient, "2 columns lacking numbers: day, site"},
		{"gzip.rds", Options{Sheet: "a"}, "--sheet a does not apply to an R data file"},
		{"book.xlsx", withY, `column "day": "(a date)" is not a number`},
		{"book.xlsx", Options{Exclude: []string{"day"}}, sample},
		{"book.xlsx", lenient, "read the sheet Data, of Empty, Data, Other"},
		{"book.xlsx", Options{Sheet: "Mixed", DropRows: true}, "= y[3.625] a[4] |"},
		{"bound.rds", withY, "= x1[1 2 3] x2[3.14"},
		{"book.xlsx", Options{Responses: []string{"y"}, Sheet: "other", DropRows: true}, "= y[0 1] a[1 0] |"},
		{"book.xlsx", Options{Sheet: "Dat"}, `did you mean "Data"`},
	} {
		for file := range strings.FieldsSeq(c.files) {
			if got := shown(Read(filepath.Join("testdata", file), c.options, bounds)); !strings.Contains(got, c.want) {
				t.Errorf("%s with %+v: %s\nwant %s", file, c.options, got, c.want)
			}
		}
	}
}

func parquetSample(t testing.TB) []byte {
	type row struct {
		Y     bool      `parquet:"y"`
		Small float32   `parquet:"small"`
		Gap   *float64  `parquet:"gap,optional"`
		Price int64     `parquet:"price,decimal(2:12)"`
		Count uint32    `parquet:"count,dict"`
		Day   time.Time `parquet:"day,timestamp"`
		Tags  []int32   `parquet:"tags,list"`
		Name  string    `parquet:"name"`
	}
	rows := []row{
		{true, 0.5, new(math.Pi), -1234, math.MaxUint32, time.Unix(1, 0), []int32{1, 2}, "u"},
		{false, 0.1, nil, 1, 2, time.Unix(2, 0), nil, "v"},
		{false, 2, new(1e-300), 5, 3, time.Unix(3, 0), nil, "w"},
	}
	var content bytes.Buffer
	err := parquet.Write(&content, rows, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(2),
		parquet.KeyValueMetadata("pandas", `{"index_columns": ["name"]}`))
	if err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

func TestParquet(t *testing.T) {
	got := shown(Parse(parquetSample(t), Options{DropRows: true, DropColumns: true}, bounds))
	const want = "= y[1 0] small[0.5 2] gap[3.141592653589793 1e-300] price[-12.34 0.05] count[4.294967295e+09 3] | " +
		"took the first column for row names | left out 2 columns lacking numbers: day, tags | " +
		"left out 1 row lacking numbers, at row: 2"
	if got != want {
		t.Errorf("%s\nwant %s", got, want)
	}
}

func binarySamples(t testing.TB) (samples [][]byte) {
	paths, _ := filepath.Glob("testdata/*.*[sax]")
	for _, path := range paths {
		content, err := textfile.Read(path, bounds.FileSize)
		if err != nil {
			t.Fatal(err)
		}
		samples = append(samples, content)
	}
	return append(samples, parquetSample(t))
}

func TestAFileCutShortIsRefused(t *testing.T) {
	for _, content := range binarySamples(t) {
		for size := 20; size < len(content); size += 1 + size/30 {
			if table, err := Parse(content[:size], Options{DropRows: true, DropColumns: true}, bounds); err == nil {
				t.Errorf("%d of the %d bytes of %q give %s", size, len(content), content[:8], shown(table, nil))
			}
		}
	}
}

func TestACompactSequenceCannotFillTheMemory(t *testing.T) {
	content, _ := os.ReadFile("testdata/compact.rds")
	const four, trillion = "\x40\x10\x00\x00\x00\x00\x00\x00", "\x42\x6d\x1a\x94\xa2\x00\x00\x00"
	content = bytes.Replace(content, []byte(four), []byte(trillion), 1)
	if got := shown(Parse(content, withY, bounds)); !strings.Contains(got, "raise --max-memory") {
		t.Error(got)
	}
}

func FuzzR(f *testing.F) {
	for _, content := range binarySamples(f) {
		if rdata.Recognises(content) {
			f.Add(content, false)
		}
	}
	f.Fuzz(func(t *testing.T, content []byte, transpose bool) {
		checkSound(t, content, Options{Responses: []string{"y"}, DropRows: true, DropColumns: true, Transpose: transpose})
	})
}
