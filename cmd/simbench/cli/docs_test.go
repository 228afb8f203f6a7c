package cli

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"simbench/cmd/simbench/internal/reference"
	"simbench/internal/testkit"
)

var update = flag.Bool("update", false, "rewrite the manual's generated pages")

func document(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(testkit.Root, name))
	testkit.Must(t, err)
	return strings.ReplaceAll(string(content), "\r", "")
}

// codeBlock returns a document's first block in a language.
func codeBlock(t *testing.T, name, language string) string {
	t.Helper()
	_, rest, _ := strings.Cut(document(t, name), "```"+language+"\n")
	block, _, found := strings.Cut(rest, "```")
	if !found {
		t.Fatalf("%s has no %s block", name, language)
	}
	return block
}

func TestGeneratedPagesAreCurrent(t *testing.T) {
	for name, text := range reference.Pages() {
		if *update {
			write(t, filepath.Join(testkit.Root, "docs"), name, text)
		} else if document(t, "docs/"+name) != text {
			t.Errorf("docs/%s is out of date; run: go test ./cmd/simbench/cli -run GeneratedPages -update", name)
		}
	}
}

func TestREADMEExamplesRun(t *testing.T) {
	commands := regexp.MustCompile(`(?m)^(?:go run \./cmd/)?simbench ([^#\n]+)`).FindAllStringSubmatch(document(t, "README.md"), -1)
	t.Chdir(t.TempDir())
	for _, command := range commands {
		args := strings.Fields(command[1])
		if args[0] == "run" || args[0] == "reproduce" || args[0] == "check" {
			args = append(args, "--reps", "2")
		}
		simbench(t, 0, args...)
	}
	if len(commands) < 5 {
		t.Errorf("found only %d examples", len(commands))
	}
}

func TestManualsScenarioIsValid(t *testing.T) {
	simbench(t, 0, "validate", write(t, t.TempDir(), "s.toml", codeBlock(t, "docs/scenarios.md", "toml")))
}

func TestLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(testkit.Root, "docs", "*.md"))
	studies, _ := filepath.Glob(filepath.Join(testkit.Root, "docs", "studies", "*.md"))
	for _, page := range append(append(pages, studies...), filepath.Join(testkit.Root, "README.md")) {
		content, _ := os.ReadFile(page)
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)[)#]`).FindAllStringSubmatch(string(content), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s links to %s", page, link[1])
			}
		}
	}
}
