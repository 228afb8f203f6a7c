package cli

import (
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"simbench/internal/testkit"
)

const hostile = `</svg><script>document.title='hit'</script><img src=x> \input{x} $a_b^2$ 50% #1 & ~ é λ β̂ ≈≠√∈→·∼≪≫‖∑°′µ¹³⁻₀₃ϕ…ΓΘΛΞΠΦΨ 日本 |*`

// hostileRun stores a run whose title, setting and labels are full of markup, and that has every kind of plot.
func hostileRun(t *testing.T) (folder, out string) {
	folder = t.TempDir()
	text := "title = '''" + hostile + "'''\n" + strings.NewReplacer(`"fn", "fp"`, `"fp", "roc", "eta", "hp"`, "[grid]", "[grid]\nnote = '<b>{x}_'",
		`name = "fs"`, `name = "fs"`+"\nlabel = '''"+hostile+"'''", `name = "lasso"`, `name = "lasso"`+"\nlabel = '[=1]<img src=x>'").Replace(small)
	simbench(t, 0, "run", write(t, folder, "s.toml", text), "--out", folder+"/out")
	return folder, folder + "/out"
}

func TestLaTeXKeepsTextAsTextAndFits(t *testing.T) {
	folder, out := hostileRun(t)
	long := strings.Repeat("W", 80)
	own, _ := simbench(t, 0, "table", out, "--format", "latex")
	floated, _ := simbench(t, 0, "table", out, "--format", "latex", "--caption", hostile+long, "--label", "tab:a_1", "--across", "note,p,method")
	across, _ := simbench(t, 0, "reproduce", "tilting/table4", "--reps", "2", "--where", "phi=0.5", "--methods", "FR,FS,Lasso", "--format", "latex", "--out", folder+"/across")
	prose, _ := simbench(t, 0, "list", "methods", "--format", "latex")
	if !strings.Contains(own, `\textbf{`) || !regexp.MustCompile(`FR. & .*FS. & .*Lasso`).MatchString(across) || !strings.Contains(floated, `\label{tab:a_1}`) {
		t.Errorf("no bold leader, no label, or the methods are not across:\n%s%s%s", own, floated, across)
	}
	testkit.Typeset(t, "{article}", own+floated+across+prose+`\begin{table}`+own+`\end{table}`)
	narrow, _ := simbench(t, 0, "table", out, "--format", "latex", "--page-width", "229pt")
	testkit.Typeset(t, "[twocolumn]{article}", narrow)
	testkit.Typeset(t, `[twocolumn]{article}\usepackage{graphicx}`, across)
}

func TestReportInABrowser(t *testing.T) {
	testkit.Need(t, "Chromium", "chromium", "--version")
	folder, out := hostileRun(t)
	simbench(t, 0, "reproduce", "pairwise/table1", "--reps", "2", "--where", "p=1000", "--out", folder+"/paper")
	for run, kinds := range map[string]string{out: "axis spread roc frequency correlation recovery", folder + "/paper": "published"} {
		page := filepath.Join(folder, "report.html")
		simbench(t, 0, "report", run, "--output", page)
		profile, err := os.MkdirTemp("", "chromium") // not t.TempDir: the browser may write to it while it exits
		testkit.Must(t, err)
		defer os.RemoveAll(profile)
		flags := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
			"--disable-component-update", "--disable-sync", "--user-data-dir=" + profile, "--dump-dom", "file://" + page}
		if os.Geteuid() == 0 {
			flags = append(flags, "--no-sandbox")
		}
		ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
		output, err := exec.CommandContext(ctx, "chromium", flags...).Output()
		cancel()
		testkit.Must(t, err)
		dom := string(output)
		for _, markup := range []string{"<script", "<img", "<link", "<title>hit", "url(http"} {
			if strings.Contains(dom, markup) {
				t.Errorf("the page holds %s", markup)
			}
		}
		for kind := range strings.FieldsSeq(kinds) {
			if !strings.Contains(dom, `<figure class="`+kind+`">`) || strings.Count(dom, "<svg") != strings.Count(dom, "<figure") {
				t.Errorf("the page lacks a plot of kind %s", kind)
			}
		}
		if run == out && !strings.Contains(dom, "<td>&lt;/svg&gt;&lt;script&gt;") {
			t.Error("the label is not shown as text")
		}
	}
}

func TestPlotsAreSavedSingly(t *testing.T) {
	folder, out := hostileRun(t)
	for format, magic := range map[string]string{"svg": "<?xml", "pdf": "%PDF", "png": "\x89PNG"} {
		simbench(t, 0, "report", out, "--plots", folder+"/"+format, "--plot-format", format)
		files, _ := filepath.Glob(folder + "/" + format + "/roc-*")
		if content, _ := os.ReadFile(append(files, "")[0]); len(files) != 1 || !strings.HasPrefix(string(content), magic) {
			t.Errorf("%s: %v", format, files)
		}
	}
}

// The programs are those that docs/output.md shows.
func TestExportsReadInRAndPandas(t *testing.T) {
	python := testkit.Python(t, "pandas")
	testkit.Need(t, "R", "Rscript", "--version")
	folder := t.TempDir()
	printed, _ := simbench(t, 0, "run", write(t, folder, "small.toml", small), "--out", folder+"/out", "--format", "csv")
	simbench(t, 0, "export", folder+"/out", "--output", folder+"/scores.csv")
	for _, command := range [][]string{{python, "-c", codeBlock(t, "docs/output.md", "python")}, {"Rscript", write(t, folder, "read.R", codeBlock(t, "docs/output.md", "r"))}} {
		cmd := exec.Command(command[0], command[1:]...)
		cmd.Dir = folder
		if output, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(output), table(t, printed)[0]["mean"][:5]) {
			t.Errorf("%v: %s", err, output)
		}
	}
}

func TestSummariesByMetricAgainstTheExportedScores(t *testing.T) {
	folder := t.TempDir()
	const keys = `summary = { mse = "median" }
spread = { mse = "iqr", fp = "sd" }
relative_to = { mse = "fs" }
`
	out := filepath.Join(folder, "run")
	summaries, _ := simbench(t, 0, "run", write(t, folder, "s.toml", keys+small), "--where", "p=20", "--format", "csv", "--out", out)
	exported, _ := simbench(t, 0, "export", out)
	scores := map[string][]float64{}
	for _, row := range table(t, exported) {
		scores[row["method"]+row["metric"]] = append(scores[row["method"]+row["metric"]], number(row["value"]))
	}
	ratios := floats.DivTo(make([]float64, 12), scores["lassomse"], scores["fsmse"])
	slices.Sort(ratios)
	rows := table(t, summaries)
	testkit.Near(t, "the median ratio", number(rows[0]["mean"]), (ratios[5]+ratios[6])/2, 1e-12)
	testkit.Near(t, "its iqr", number(rows[0]["spread"]), (3*ratios[8]+ratios[9])/4-(ratios[2]+3*ratios[3])/4, 1e-12)
	mean, sd := stat.MeanStdDev(scores["lassofp"], nil)
	testkit.Near(t, "the mean count", number(rows[2]["mean"]), mean, 1e-12)
	testkit.Near(t, "its sd", number(rows[2]["spread"]), sd, 1e-12)
	testkit.Near(t, "its se", number(rows[2]["se"]), sd/math.Sqrt(12), 1e-12)
}
