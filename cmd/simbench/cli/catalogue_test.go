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
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/metrics"
	"simbench/scenarios"
)

func load(t *testing.T, name string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(name, scenarios.Options{CatalogueOnly: true})
	if absent, isAbsent := errors.AsType[*datasets.AbsentError](err); isAbsent && absent.Rows == 0 {
		return nil // not public; TestProtocolsRunOnStandIns covers it
	} else if isAbsent {
		testkit.Missing(t, "the data set "+absent.Name+" in "+datasets.Environment)
	}
	testkit.Must(t, err)
	return s
}

func TestShownScenariosStandAlone(t *testing.T) {
	for _, name := range scenarios.Catalogue() {
		t.Run(name, func(t *testing.T) {
			if load(t, name) != nil {
				shown, _ := simbench(t, 0, "show", name)
				simbench(t, 0, "validate", write(t, t.TempDir(), "copy.toml", shown))
			}
		})
	}
}

func TestListFitsTwoScreensAndDescribesAllThatItNames(t *testing.T) {
	index, _ := simbench(t, 0, "list")
	if lines := strings.Count(index, "\n"); lines > 48 {
		t.Errorf("the list has %d lines", lines)
	}
	rules, _ := simbench(t, 0, "list", "tuning", "--format", "csv")
	kinds := map[string][]string{"method": methods.Names(), "design": designs.Names(), "metric": metrics.Names()}
	for _, row := range table(t, rules) {
		kinds["tuning rule"] = append(kinds["tuning rule"], row["name"])
	}
	for kind, names := range kinds {
		for _, name := range names {
			if page, _ := simbench(t, 0, "list", name); !strings.Contains(index, name) || !strings.Contains(page, "The "+kind+" "+name+": ") {
				t.Errorf("the %s %s is not listed, or is described as\n%s", kind, name, page)
			}
		}
	}
}

func TestArenaAndGateCoverEveryMethodAndDesign(t *testing.T) {
	used := func(name string) (names []string) {
		for cell, row := range load(t, name).Selected() {
			names = append(names, row.Plan.Method().Name, cell.Spec["design"]["kind"])
			if name == "arena" && row.Plan.Given() != "" && row.Label != "knockoff" {
				t.Errorf("%s sees the truth in the arena", row.Label)
			}
		}
		return names
	}
	requireAll := func(name string, wanted []string, exempt string) {
		covered := append(used(name), strings.Fields(exempt)...)
		for _, item := range wanted {
			if !slices.Contains(covered, item) {
				t.Errorf("%s lacks %s", name, item)
			}
		}
	}
	requireAll("ci", slices.Concat(methods.Names(), designs.Names()), "r python command data covariance")
	requireAll("arena", methods.Names(), "r python command ols oracle true-beta l2svs wsvs curds-whey")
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
	byTable := map[string][]float64{"table4.1": b.Variances.First, "table4.2": b.Variances.Second}
	for name, variances := range byTable {
		model := load(t, "multiresponse/"+name).Cells[0].Model
		replicate, err := model.Draw(1, 1)
		testkit.Must(t, err)
		if !slices.Equal(replicate.Coefficients, slices.Concat(b.Matrix.Rows...)) {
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
