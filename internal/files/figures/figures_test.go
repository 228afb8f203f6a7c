package figures

import (
	"strings"
	"testing"

	"simbench/internal/testkit"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, text := range []string{
		"setting,method,metric,published,se,reps\nn=50;rho=0.5,My lasso,fp,0.50,0.1,200\n",
		"# a comment\r\n\"\",\"Setting\",\"method\",\"metric\",\"published\",\"se\"\r\n\"1\",\"rho = .50; n = 50\",\"My lasso\",\"fp\",.50,0.1\r\n,,,,,\r\n",
		"method;metric;setting;published;se\nMy lasso;fp;\"n=50;rho=0.5\";0,50;0,1\n",
		"setting\tmethod\tmetric\tpublished\tse\treps\nn=5e1;rho=0.5\tMy lasso\tfp\t5.0e-1\t0.1\tNA\n",
		"setting,method,metric,published,se,decimals\nn=50;rho=0.5, My lasso, fp, 0.5, 0.1, 2\n",
	} {
		all, err := Parse(text, 200)
		testkit.Must(t, err)
		f := all[0]
		testkit.Near(t, "rounding", f.Rounding, 0.005, 1e-15)
		if len(all) != 1 || f.Place() != PlaceOf("n=50;rho=0.5", "My lasso", "fp") || f.Value != 0.5 || f.SE != 0.1 || f.Reps != 200 {
			t.Errorf("%q gives %+v", text, all)
		}
	}
}

func TestAScenarioTakesItsOwnTable(t *testing.T) {
	for tables, want := range map[string]int{"1": 0, "2": 1, "": 1, "2,Table 2,table2,12": 3} {
		var all []Figure
		for table := range strings.SplitSeq(tables, ",") {
			all = append(all, Figure{Table: table})
		}
		if got := len(Of("study/table2", all)); got != want {
			t.Errorf("%d of the tables %s, want %d", got, tables, want)
		}
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	const header = "setting,method,metric,published,se,reps\n"
	for text, problem := range map[string]string{
		header:                           "1: there are no figures",
		"setting,method,metric\n":        "1: the column published is missing",
		"setting,method,metric,publish":  `1: unknown column "publish"`,
		header + "\n,a,fp,0.5 (0.1),,":   "3: published:",
		header + ",a,fp,NaN,,":           "2: published:",
		header + ",a,fp,1,-1,":           "2: se:",
		header + ",a,fp,1,,0":            "2: reps:",
		header + ",a,fp,1,,2.5":          "2: reps:",
		header + "n=1,p=2,a,fp,1,,":      "2: it has 7 cells",
		"table," + header + ",,a,fp,1,,": "2: table:",
		header + `,"a,fp,1,,`:            "2: ",
	} {
		if _, err := Parse(text, 100); err == nil || !strings.HasPrefix(err.Error(), problem) {
			t.Errorf("%q: %v", text, err)
		}
	}
}
