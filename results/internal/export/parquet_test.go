package export

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go"

	"simbench/internal/text/setting"
	"simbench/internal/text/tables"
)

func TestTextThatLooksLikeANumberStaysText(t *testing.T) {
	for _, text := range []string{"007", "1.10", "+5", "1e3", "0x10", "nan", "NaN", "Inf", "1_000", ""} {
		if typeOf(fieldOf(setting.Parse("id="+text), "id")) != textColumn {
			t.Errorf("%q would become a number", text)
		}
	}
}

func TestSettingsBecomeTypedColumns(t *testing.T) {
	var file bytes.Buffer
	rows := [][]tables.Field{
		{tables.Text("p=1000;rho=0;model=A;method=7"), tables.Text("1"), tables.Float(2)},
		{tables.Text("p=5000;rho=0.3;model=2"), tables.Text("b"), tables.Float(math.NaN())},
	}
	records := tables.Records{Header: []string{"setting", "method", "value"}, Rows: slices.Values(rows)}
	if err := WriteParquet(&file, records); err != nil {
		t.Fatal(err)
	}
	reader := parquet.NewReader(bytes.NewReader(file.Bytes()))
	for _, want := range []map[string]any{
		{"setting": "p=1000;rho=0;model=A;method=7", "p": int64(1000), "rho": 0.0, "model": "A",
			"setting_method": int64(7), "method": "1", "value": 2.0},
		{"setting": "p=5000;rho=0.3;model=2", "p": int64(5000), "rho": 0.3, "model": "2",
			"setting_method": nil, "method": "b", "value": nil},
	} {
		got := map[string]any{}
		if err := reader.Read(&got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("read %#v, %v", got, err)
		}
	}
}
