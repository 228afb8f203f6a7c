package cli

import (
	"cmp"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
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

// follow runs a page's commands in an empty folder, with the files that its code blocks name in their first line.
// It returns what each printed.
func follow(t *testing.T, page string, flags func(command string) []string) (outputs []string) {
	text, folder := document(t, page), t.TempDir()
	for _, block := range regexp.MustCompile("(?s)```[a-z]+\n(# ([a-z]+\\.[a-zA-Z]+)\n.*?)```").FindAllStringSubmatch(text, -1) {
		write(t, folder, block[2], block[1])
	}
	for _, line := range regexp.MustCompile(`(?m)^(?:go run \./cmd/)?simbench ([^#\n]+)`).FindAllStringSubmatch(text, -1) {
		if strings.Contains(line[1], "--allow-scripts") {
			if exec.Command("Rscript", "--version").Run() != nil && !testkit.InCI() {
				continue
			}
		}
		var args []string
		for _, word := range regexp.MustCompile(`"[^"]*"|\S+`).FindAllString(line[1], -1) {
			args = append(args, strings.Trim(word, `"`))
		}
		output, _ := simbenchIn(t, folder, 0, append(args, flags(args[0])...)...)
		outputs = append(outputs, output)
	}
	return outputs
}

func fewReplicates(command string) []string {
	if command == "run" || command == "reproduce" || command == "check" {
		return []string{"--reps", "2"}
	}
	return nil
}

func TestTheREADMEWorksInAnEmptyFolderAndShowsWhatItPrints(t *testing.T) {
	t.Parallel()
	outputs := follow(t, "README.md", func(string) []string { return nil })
	for line := range strings.Lines(codeBlock(t, "README.md", "text")) {
		if !strings.Contains(outputs[0], line) && line != "...\n" {
			t.Errorf("the first command does not print %q", line)
		}
	}
	if len(outputs) < 7 {
		t.Errorf("found only %d commands", len(outputs))
	}
}

func TestThePagesOnTablesAndFiguresWorkInAnEmptyFolder(t *testing.T) {
	t.Parallel()
	for _, page := range []string{"docs/output.md", "docs/figures.md"} {
		if commands := len(follow(t, page, fewReplicates)); commands < 5 {
			t.Errorf("%s has only %d commands", page, commands)
		}
	}
}

func TestManualsScenarioIsValid(t *testing.T) {
	simbench(t, 0, "validate", write(t, t.TempDir(), "s.toml", codeBlock(t, "docs/scenarios.md", "toml")))
}

func anchorsOf(page string) (anchors []string) {
	content, _ := os.ReadFile(page)
	for _, heading := range regexp.MustCompile(`(?m)^#+ ([^\r\n]+)`).FindAllStringSubmatch(string(content), -1) {
		plain := regexp.MustCompile(`[^a-z0-9_ -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(plain, " ", "-"))
	}
	return anchors
}

func TestLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(testkit.Root, "docs", "*.md"))
	studies, _ := filepath.Glob(filepath.Join(testkit.Root, "docs", "studies", "*.md"))
	for _, page := range append(append(pages, studies...), filepath.Join(testkit.Root, "README.md")) {
		content, _ := os.ReadFile(page)
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`).FindAllStringSubmatch(string(content), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(link[1], filepath.Base(page)))
			if _, err := os.Stat(target); err != nil || link[2] != "" && !slices.Contains(anchorsOf(target), link[2]) {
				t.Errorf("%s links to %s", page, link[0])
			}
		}
	}
}
