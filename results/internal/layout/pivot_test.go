package layout

import (
	"fmt"
	"testing"

	"simbench/internal/text/tables"
)

func TestPivotKeepsTheOrderOfMentionAndLeavesGapsBlank(t *testing.T) {
	place := func(sheet, row, line, column, text string) Placed {
		return Placed{sheet, [2]string{row, line}, "", column, tables.Cell{Text: text}}
	}
	sheets := Pivot([]Placed{
		place("z", "lasso", "ours", "fp", "1"), place("a", "fs", "ours", "fp", "2"),
		place("z", "lasso", "paper", "fn", "3"), place("z", "lasso", "ours", "fn", "4"),
	}, "method", "from")
	var got string
	for _, sheet := range sheets {
		got += fmt.Sprint(sheet.Title, sheet.Header)
		for _, row := range sheet.Rows {
			for _, cell := range row {
				got += cell.Text + "|"
			}
		}
	}
	if want := "z[method from fp fn]lasso|ours|1|4||paper||3|a[method from fp]fs|ours|2|"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
