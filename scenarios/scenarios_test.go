package scenarios

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"simbench/internal/testkit"
)

const plain = `grid.p = [1000]
[data]
n = 20
p = "$p"
[coefficients]
values = [2]
[noise]
sigma = 2
[[method]]
name = "lasso"
`

func parse(t *testing.T, text string) *Scenario {
	t.Helper()
	s, err := Parse("s.toml", text, Options{})
	testkit.Must(t, err)
	return s
}

func TestSpellingDoesNotChangeIdentity(t *testing.T) {
	identity := func(text string) string {
		path := filepath.Join(t.TempDir(), "s.toml")
		testkit.Must(t, os.WriteFile(path, []byte(text), 0o600))
		s, err := Load(path, Options{})
		testkit.Must(t, err)
		return s.Cells[0].Setting + s.Cells[0].Model.Identity + s.Cells[0].Rows[0].Identity
	}
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	notepad, _ := utf16.NewEncoder().String(strings.ReplaceAll(plain, "\n", "\r\n"))
	for _, text := range []string{
		notepad,
		"\ufeff" + plain,
		"title = \"caf\xe9\"\n" + plain,
		strings.NewReplacer("1000", "1e3", "20", "0x1_4", "2", "2.0").Replace(plain),
		plain + "label = \"other\" # a comment\ntune = \"cv\"\nfolds = 10\n[design]\nkind = \"identity\"\n",
	} {
		if got, want := identity(text), identity(plain); got != want {
			t.Errorf("%q has the identity %s, want %s", text, got, want)
		}
	}
	if identity(plain+"folds = 5\n") == identity(plain) {
		t.Error("a parameter must enter the identity")
	}
}

func TestNumbersKeepTheirTypes(t *testing.T) {
	s := parse(t, "seed = 9007199254740993\ngrid.rate = [1.0]\n"+plain+`[[method]]
name = "command"
command = ["mine"]
params = { float = 1.0, whole = 1, large = 9223372036854775807, swept = "$rate" }`)
	if s.Seed != 9007199254740993 || s.Cells[0].Setting != "rate=1;p=1000" {
		t.Errorf("seed %d, setting %s", s.Seed, s.Cells[0].Setting)
	}
	const want = `{"float":1.0,"large":9223372036854775807,"swept":1.0,"whole":1}`
	if got := s.Cells[0].Rows[1].Plan.Params().Text("params"); got != want {
		t.Errorf("the script would get %s", got)
	}
}

func selected(s *Scenario) (rows string) {
	for cell, row := range s.Selected() {
		rows += cell.Setting + " " + row.Label + "|"
	}
	return rows
}

func TestSelectingReturnsACopy(t *testing.T) {
	whole := parse(t, strings.Replace(plain, "[1000]", "[10, 20]", 1)+"[[method]]\nname = \"fs\"\nlabel = \"a,b\"")
	before := selected(whole)
	for want, selection := range map[string]Selection{
		before:                   {},
		"p=20 lasso|p=20 a,b|":   {Where: []string{"p=2e1"}},
		"p=10 a,b|p=20 a,b|":     {Methods: []string{"a,b"}},
		"p=10 lasso|p=20 lasso|": {Methods: []string{"l*, absent"}, Lenient: true},
		"p=10 lasso|p=10 a,b|":   {Where: []string{"p=10"}, Methods: []string{"lasso,a*"}},
	} {
		part, err := whole.Select(selection)
		testkit.Must(t, err)
		part.Seed++
		if selected(part) != want || selected(whole) != before || whole.Seed != 1 {
			t.Errorf("%+v selects %s, and leaves %s", selection, selected(part), selected(whole))
		}
	}
	if _, err := whole.Select(Selection{Methods: []string{"lasso,absent"}}); !errors.Is(err, ErrNoMatch) {
		t.Errorf("an absent label gives %v", err)
	}
	if _, err := whole.SelectOne(Selection{}); err == nil {
		t.Error("two settings are not one")
	}
}

// Loading starts no program and fits nothing, so any text is safe to try.
func FuzzParse(f *testing.F) {
	f.Add(plain)
	f.Add(plain + "sweep = { folds = [2, 3] }\n[[case]]\nk = 1\nomit = [\"a\"]\n")
	f.Add(plain + "[[bound]]\nmethod = \"*\"\nmetric = \"fp\"\nmax = 1\n[gate]\ntolerance.fp = 1\n")
	f.Add("grid.k = { from = -9223372036854775808, to = 9223372036854775807 }\n" + plain)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\`) {
			return // stay away from the file system
		}
		s, err := Parse("s.toml", text, Options{MaxCells: 20, MaxMemory: 1 << 22, MaxFileSize: 1})
		if err == nil && selected(s) == "" || err != nil && !strings.HasPrefix(err.Error(), "s.toml:") {
			t.Errorf("an empty scenario, or an error without its place: %v", err)
		}
	})
}

func TestRangesOfRealNumbers(t *testing.T) {
	for grid, want := range map[string]string{
		// R gives signif(exp(seq(log(0.05), log(6), length = 4)), 6).
		`{ from = 0.05, to = 6, count = 4, scale = "log" }`:             "0.05 0.246621 1.21644 6",
		`{ from = 0.05, to = 6, count = 4, scale = "log", digits = 2 }`: "0.05 0.25 1.2 6",
		`{ from = 0.3, to = -0.1, count = 5 }`:                          "0.3 0.2 0.1 0 -0.1",
		`{ from = 2, to = 4 }`:                                          "2 3 4",
	} {
		var values []string
		for _, cell := range parse(t, "grid.b = "+grid+"\n"+strings.Replace(plain, "[2]", `[1, "$b"]`, 1)).Cells {
			values = append(values, strings.TrimSuffix(strings.TrimPrefix(cell.Setting, "b="), ";p=1000"))
		}
		if got := strings.Join(values, " "); got != want {
			t.Errorf("%s gives %s", grid, got)
		}
	}
}
