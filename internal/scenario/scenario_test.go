package scenario

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"simbench/internal/designs"
	"simbench/internal/system/limits"
	"simbench/internal/testkit"
	_ "simbench/methods/builtin"
)

const plain = "grid.p = [1000]\n[data]\nn = 20\np = \"$p\"\n[coefficients]\nvalues = [2]\n[noise]\nsigma = 2\n[[method]]\nname = \"lasso\"\n"

func TestSpellingDoesNotChangeIdentity(t *testing.T) {
	identity := func(text string) string {
		path := filepath.Join(t.TempDir(), "s.toml")
		testkit.Must(t, os.WriteFile(path, []byte(text), 0o600))
		source, err := Open(path)
		testkit.Must(t, err)
		s, err := Load(source, nil, &designs.Environment{Limits: limits.Default()})
		testkit.Must(t, err)
		return s.Cells[0].Setting + s.Cells[0].Model.Identity + s.Cells[0].Rows[0].Identity
	}
	notepad, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, "\n", "\r\n"))
	for _, text := range []string{notepad, "\ufeff" + plain, "title = \"caf\xe9\"\n" + plain, strings.NewReplacer("1000", "1e3", "2", "2.0", "20", "2_0").Replace(strings.Replace(plain, "n = 20", "n = 0x14", 1)),
		plain + "label = \"other\" # a comment\ntune = \"cv\"\nfolds = 10\n[design]\nkind = \"identity\"\n"} {
		if got, want := identity(text), identity(plain); got != want {
			t.Errorf("%q has the identity %s, want %s", text, got, want)
		}
	}
	if identity(plain+"folds = 5\n") == identity(plain) {
		t.Error("a parameter must enter the identity")
	}
}

// Loading starts no program and fits nothing, so any text is safe to try.
func FuzzLoad(f *testing.F) {
	f.Add(plain)
	f.Add(plain + "sweep = { folds = [2, 3] }\n[[case]]\nk = 1\nomit = [\"a\"]\n[[bound]]\nmethod = \"*\"\nmetric = \"fp\"\nmax = 1\n[gate]\ntolerance.fp = 1\n")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\`) {
			return // stay away from the file system
		}
		s, err := Load(Source{Path: "s.toml", Text: text}, nil, &designs.Environment{Limits: limits.Limits{Cells: 20, Memory: 1 << 22, FileSize: 1}})
		if err == nil && len(s.Selected()) == 0 || err != nil && !strings.HasPrefix(err.Error(), "s.toml:") {
			t.Errorf("an empty scenario, or an error without its place: %v", err)
		}
	})
}
