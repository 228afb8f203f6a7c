//go:build linux

package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"simbench/internal/testkit"
)

// TestInBothLanguages runs each file of testdata/bilingual for R and for Python. In its scenarios, LANG and EXT stand
// for the language and its extension, as $LANG_NAME and $EXT do in its commands.
func TestInBothLanguages(t *testing.T) {
	t.Parallel()
	for language, extension := range map[string]string{"r": "R", "python": "py"} {
		t.Run(language, func(t *testing.T) {
			t.Parallel()
			needLanguage(t, language)
			params := scriptParams("testdata/bilingual")
			setup := params.Setup
			params.Setup = func(env *testscript.Env) error {
				env.Setenv("LANG_NAME", language)
				env.Setenv("EXT", extension)
				scenarios, _ := filepath.Glob(filepath.Join(env.WorkDir, "*.toml"))
				for _, path := range scenarios {
					text, _ := os.ReadFile(path)
					spelt := strings.NewReplacer("LANG", language, "EXT", extension).Replace(string(text))
					write(t, env.WorkDir, filepath.Base(path), spelt)
				}
				return setup(env)
			}
			params.Condition = func(condition string) (bool, error) { return condition == language, nil }
			testscript.Run(t, params)
		})
	}
}

func needLanguage(t *testing.T, language string) {
	if language == "r" {
		needR(t)
	} else {
		testkit.Python(t, "sklearn")
	}
}

func TestTheManualLeadsFromAnEmptyFolderToTheExampleStudies(t *testing.T) {
	t.Parallel()
	page := document(t, "docs/your-study.md")
	for _, language := range []string{"r", "python"} {
		t.Run(language, func(t *testing.T) {
			needLanguage(t, language)
			t.Parallel()
			folder := t.TempDir()
			commands := regexp.MustCompile(`(?m)^simbench (.+)$`).FindAllStringSubmatch(page, -1)
			for _, command := range commands {
				simbenchIn(t, folder, 0, strings.Fields(strings.Replace(command[1], "--language r", "--language "+language, 1))...)
			}
			example := "examples/study-" + language + "/"
			files, _ := fs.Glob(os.DirFS(folder), "*.[Rpt]*")
			for _, name := range files {
				text := document(t, example+name)
				if !strings.Contains(page, text) && name+language != "study.tomlpython" {
					t.Errorf("the page does not show %s as it is", name)
				}
			}
			if len(commands) < 7 || len(files) != 4 {
				t.Errorf("found %d commands, and the files %v", len(commands), files)
			}
			baseline := filepath.Join(testkit.Root, example, "baseline.jsonl")
			simbenchIn(t, folder, 0, "check", "study.toml", "--baseline", baseline, "--exact", "--allow-scripts")
			if _, message := simbenchIn(t, folder, 2, "init", "other.toml", "--language", language); !strings.Contains(message, "exists") {
				t.Error(message)
			}
		})
	}
}

// With the same grid and the same folds, glmnet and the built-in lasso choose the same level.
func TestGlmnetIsCrossValidatedLikeTheLasso(t *testing.T) {
	t.Parallel()
	needR(t)
	folder := t.TempDir()
	write(t, folder, "sizes.R", `fit <- function(x, y, params, problem) {
  path <- glmnet::glmnet(x, y, family = problem$family); list(beta = path$beta, intercept = path$a0) }`)
	write(t, folder, "levels.R", `fit <- function(x, y, params, problem) glmnet::glmnet(x, y, family = problem$family)`)
	write(t, folder, "example.R", document(t, "examples/glmnet/glmnet.R"))
	scenario := write(t, folder, "s.toml", `replicates = 6
metrics = ["l2"]
grid = { p = [10, 38, 40, 80] }
data = { n = 40, p = "$p", family = "$family" }
coefficients = { values = [2, -2] }
case = [{ family = "gaussian", noise = { sigma = 1 } }, { family = "binomial" }]
[[method]]
name = "lasso"
folds = 4
[[method]]
name = "r"
label = "$script"
folds = 4
params = { alpha = 1 }
sweep = { script = ["example.R", "levels.R", "sizes.R"] }`)
	output, _ := simbench(t, 0, "run", scenario, "--out", folder+"/out", "--allow-scripts", "--format", "csv", "--versus", "lasso")
	allowed := map[string]float64{"example.R": 0.02, "levels.R": 0.04, "sizes.R": 0.3} // shares of the error
	rows := table(t, output)
	for _, row := range rows {
		if row["method"] != "lasso" {
			share := number(row["difference"]) / number(row["mean"])
			testkit.Near(t, row["setting"]+" "+row["method"], share, 0, allowed[row["method"]])
		}
	}
	if len(rows) != 32 {
		t.Errorf("%d rows", len(rows))
	}
}
