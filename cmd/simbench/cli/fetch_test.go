package cli

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"simbench/internal/files/datasets"
	"simbench/internal/files/tabular"
	"simbench/internal/system/limits"
	"simbench/internal/testkit"
)

// publishedFiles returns the folder of the public data sets, whose sources holds their files as published. It then
// hides that folder, and gives the test a home of its own.
func publishedFiles(t *testing.T) (data, sources string) {
	data = os.Getenv(datasets.Environment)
	sources = filepath.Join(data, "sources")
	if _, err := os.Stat(filepath.Join(sources, "soil.rda")); data == "" || err != nil {
		testkit.Missing(t, "the published files in $"+datasets.Environment+"/sources")
	}
	t.Setenv(datasets.Environment, "")
	for _, variable := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(variable, t.TempDir())
	}
	t.Chdir(t.TempDir())
	return data, sources
}

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

// sameValues requires two copies of a data set to have the same columns, in any order, up to eight digits.
func sameValues(t *testing.T, name, folder, other string) {
	t.Helper()
	read := func(folder string) *tabular.Table {
		file, err := datasets.Locate(name, folder)
		testkit.Must(t, err)
		table, err := tabular.Read(file, tabular.Options{}, limits.Default())
		testkit.Must(t, err)
		return table
	}
	got, want := read(folder), read(other)
	response := datasets.Describe(name).Response
	covariates := func(table *tabular.Table) []string {
		return slices.DeleteFunc(slices.Clone(table.Names), func(name string) bool { return name == response })
	}
	if !slices.Equal(covariates(got), covariates(want)) {
		t.Fatalf("%s has other covariates", name)
	}
	for j, column := range want.Names {
		for i, value := range got.Values.Col(slices.Index(got.Names, column)) {
			testkit.Near(t, name, value, want.Values.At(i, j), 1e-7)
		}
	}
}

func TestFetchRegistersEveryPublicSet(t *testing.T) {
	data, sources := publishedFiles(t)
	var requests atomic.Int32
	t.Setenv(datasets.MirrorEnvironment, serve(t, func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		http.ServeFile(w, r, filepath.Join(sources, path.Base(r.URL.Path)))
	}))
	output, _ := simbench(t, 0, "reproduce", "seqtest/table2.1")
	if !strings.Contains(strings.Join(strings.Fields(output), " "), "simbench data fetch prostate") || requests.Load() > 0 {
		t.Errorf("after %d requests: %s", requests.Load(), output)
	}
	output, _ = simbench(t, 0, "data", "fetch")
	if strings.Count(output, "Credit: ") != 6 || requests.Load() != 7 {
		t.Errorf("after %d requests: %s", requests.Load(), output)
	}
	for _, name := range publicDataSets() {
		sameValues(t, name, "", data)
	}
	if output, _ := simbench(t, 0, "reproduce", "seqtest/table2.1"); !strings.Contains(output, "8 of 8 compared") {
		t.Error(output)
	}
	if output, _ := simbench(t, 0, "data", "fetch", "soil"); !strings.Contains(output, "already") || requests.Load() != 7 {
		t.Errorf("after %d requests: %s", requests.Load(), output)
	}
}

func TestFetchRefusesWhatIsNotThePublishedFile(t *testing.T) {
	_, sources := publishedFiles(t)
	content, err := os.ReadFile(filepath.Join(sources, "soil.rda"))
	testkit.Must(t, err)
	half := content[:len(content)/2]
	for _, c := range []struct {
		message string
		handler http.HandlerFunc
	}{
		{"cut short, at 940 of 1881", func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(half) }},
		{"cut short, at 940 of 1881", func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", strconv.Itoa(len(content)))
			_, _ = w.Write(half)
		}},
		{"checksum differs", func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(slices.Concat(half, half, half[:1])) }},
		{"checksum differs", func(w http.ResponseWriter, _ *http.Request) {
			for err := error(nil); err == nil; {
				_, err = w.Write(content)
			}
		}},
		{"404 Not Found", http.NotFound},
		{"answered 503", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) }},
		{"timed out", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }},
		{"timed out", func(w http.ResponseWriter, r *http.Request) {
			_, _ = w.Write(half)
			w.(http.Flusher).Flush()
			<-r.Context().Done()
		}},
	} {
		timeout := "1m"
		if c.message == "timed out" {
			timeout = "200ms"
		}
		_, message := simbench(t, 2, "data", "fetch", "soil", "--mirror", serve(t, c.handler), "--timeout", timeout)
		if _, err := datasets.Locate("soil", ""); err == nil || !strings.Contains(message, c.message) {
			t.Errorf("want %s, and no data: %s", c.message, message)
		}
	}

	// This mirror keeps the usual paths, and has one file.
	mirror := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasSuffix(r.URL.Path, "/data/soil.rda") {
			w.WriteHeader(http.StatusNotFound)
		}
		_, _ = w.Write(content)
	})
	output, message := simbench(t, 2, "data", "fetch", "boston", "soil", "--mirror", mirror)
	if !strings.Contains(output, "registered soil") || !strings.Contains(message, "could not fetch boston;") {
		t.Error(output, message)
	}
	if _, message := simbench(t, 2, "data", "fetch", "ptsd", "--mirror", mirror); !strings.Contains(message, "data add") {
		t.Error(message)
	}
}

func TestAddTakesTheFilesAsPublishedAndRefusesRoundedOnes(t *testing.T) {
	data, sources := publishedFiles(t)
	for name, files := range map[string]string{
		"boston": "Boston.rda", "cardiomyopathy": "Ro131.csv", "leukemia": "leukemia.test.rda leukemia.train.rda",
		"prostate": "prostate.RData", "riboflavin": "riboflavin.RData", "soil": "soil.rda",
	} {
		args := []string{"data", "add", name, "--data-dir", "added"}
		for file := range strings.FieldsSeq(files) {
			args = append(args, filepath.Join(sources, file))
		}
		simbench(t, 0, args...)
		sameValues(t, name, "added", data)
	}
	simbench(t, 0, "data", "add", "leukemia", filepath.Join(sources, "leukemia.train.rda"))

	table, err := tabular.Read(filepath.Join("added", "riboflavin.csv"), tabular.Options{}, limits.Default())
	testkit.Must(t, err)
	for i, value := range table.Values.Data[table.Values.Rows:] {
		table.Values.Data[table.Values.Rows+i] = number(strconv.FormatFloat(value, 'f', 4, 64))
	}
	rounded, err := datasets.Register("rounded", table, ".", nil)
	testkit.Must(t, err)
	if _, message := simbench(t, 2, "data", "add", "riboflavin", rounded); !strings.Contains(message, "do not round") {
		t.Error(message)
	}
}
