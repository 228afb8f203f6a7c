package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"simbench/designs"
	"simbench/internal/files/datasets"
	"simbench/internal/numeric/linalg"
	"simbench/internal/system/limits"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/results/internal/published"
)

func load(t *testing.T, name string) *scenario.Scenario {
	t.Helper()
	source, err := scenario.OpenCatalogue(name)
	testkit.Must(t, err)
	s, err := scenario.Load(source, nil, &designs.Environment{Limits: limits.Default()})
	if absent := (*datasets.AbsentError)(nil); errors.As(err, &absent) && absent.Rows == 0 {
		return nil // not public; TestProtocolsRunOnStandIns covers it
	} else if absent != nil {
		testkit.Missing(t, "the data set "+absent.Name+" in "+datasets.Environment)
	}
	testkit.Must(t, err)
	return s
}

func TestEveryPublishedFigureHasItsCell(t *testing.T) {
	total := 0
	for _, name := range scenario.Catalogue() {
		figures := published.Figures(name)
		total += len(figures)
		t.Run(name, func(t *testing.T) {
			s := load(t, name)
			if s == nil {
				return
			}
			for _, f := range figures {
				if !slices.ContainsFunc(s.Selected(), func(c scenario.Choice) bool {
					return c.Row.Label == f.Method && strings.HasPrefix(f.Setting+";", c.Cell.Setting+";")
				}) || !strings.Contains(s.Text, `"`+f.Metric+`"`) {
					t.Errorf("nothing computes %+v", f)
				}
			}
			shown, _ := simbench(t, 0, "show", name)
			simbench(t, 0, "validate", write(t, t.TempDir(), "copy.toml", shown))
		})
	}
	if total != 4040 {
		t.Errorf("the catalogue covers %d published figures, want 4040", total)
	}
}

func TestArenaAndGateCoverEveryMethodAndDesign(t *testing.T) {
	for name, exempt := range map[string]string{"ci": "r python command", "arena": "r python command oracle true-beta l2svs wsvs curds-whey"} {
		missing := slices.DeleteFunc(methods.Names(), func(m string) bool { return slices.Contains(strings.Fields(exempt), m) })
		kinds := slices.DeleteFunc(slices.Clone(designs.Kinds), func(k designs.Kind) bool { return name == "arena" || k.Name == "data" || k.Name == "covariance" })
		for _, c := range load(t, name).Selected() {
			missing = slices.DeleteFunc(missing, func(m string) bool { return m == c.Row.Plan.Method().Name })
			kinds = slices.DeleteFunc(kinds, func(k designs.Kind) bool { return k.Name == c.Cell.Spec["design"]["kind"] })
			if name == "arena" && c.Row.Plan.Given() != "" {
				t.Errorf("%s sees the truth in the arena", c.Row.Label)
			}
		}
		if len(missing)+len(kinds) > 0 {
			t.Errorf("%s lacks %v %v", name, missing, kinds)
		}
	}
}

func TestProstatePValuesMatchToThePrintedDigit(t *testing.T) {
	load(t, "seqtest/table2.1")
	output, _ := simbench(t, 0, "reproduce", "seqtest/table2.1", "--format", "csv", "--out", t.TempDir())
	rows := table(t, output)
	for _, row := range rows {
		if fmt.Sprintf("%.4f", number(row["mean"])) != row["published"] || row["verdict"] != "agrees" || len(rows) != 8 {
			t.Errorf("%v", row)
		}
	}
}

func TestMultiResponseModelsMatchTheReference(t *testing.T) {
	var b struct {
		Matrix    struct{ Rows [][]float64 } `json:"coefficient_matrix"`
		Variances struct {
			First  []float64 `json:"example_1"`
			Second []float64 `json:"example_2"`
		} `json:"error_variances"`
	}
	testkit.Blocks(t, "multiresponse", &b)
	for name, variances := range map[string][]float64{"multiresponse/table4.1": b.Variances.First, "multiresponse/table4.2": b.Variances.Second} {
		model := load(t, name).Cells[0].Model
		if !slices.Equal(model.Draw(1, 1).Coefficients, slices.Concat(b.Matrix.Rows...)) {
			t.Errorf("%s: wrong coefficients", name)
		}
		values, vectors, _ := linalg.Eigen(model.NoisePrecision)
		for i, want := range variances {
			for k, value := range values {
				want -= vectors.At(i, k) * vectors.At(i, k) / value
			}
			testkit.Near(t, "error of a variance", want, 0, 1e-6)
		}
	}
}

func TestProtocolsRunOnStandIns(t *testing.T) {
	folder, store := t.TempDir(), t.TempDir()
	t.Setenv("HOME", folder)
	t.Setenv("XDG_CONFIG_HOME", folder)
	model := write(t, folder, "model.toml", strings.Replace(small, `kind = "ar"`, `kind = "exchangeable"`, 1))
	data, _ := simbench(t, 0, "generate", model, "--where", "p=50")
	for name, table := range map[string]string{"ptsd": "spac/table6", "gse12288": "rlasso/table5"} {
		args := []string{"reproduce", table, "--reps", "2", "--format", "csv", "--data-dir", store, "--out", filepath.Join(folder, name)}
		if output, _ := simbench(t, 0, args...); !strings.Contains(output, ",no-data,") || !strings.Contains(output, "data add "+name) {
			t.Errorf("without its data %s gives %s", table, output)
		}
		simbench(t, 0, "data", "add", name, write(t, folder, "file.csv", data), "--data-dir", store)
		if output, _ := simbench(t, 0, args...); strings.Contains(output, "no-data") || !strings.Contains(output, ",size,") {
			t.Errorf("on a stand-in %s gives %s", table, output)
		}
	}
}

func TestRegisteredDataIsCheckedByContent(t *testing.T) {
	path, err := datasets.Locate("soil", "")
	if err != nil {
		testkit.Missing(t, "the data set soil")
	}
	content, _ := os.ReadFile(path)
	folder := t.TempDir()
	simbench(t, 0, "data", "add", "soil", write(t, folder, "european.csv", strings.NewReplacer(",", ";", ".", ",").Replace(string(content))), "--data-dir", folder)
	if _, message := simbench(t, 2, "data", "add", "soil", write(t, folder, "typo.csv", strings.Replace(string(content), "2.34", "23.4", 1)), "--data-dir", folder); !strings.Contains(message, "values differ") {
		t.Error(message)
	}
}
