package scenarios

import (
	"os"
	"path/filepath"
	"testing"

	"simbench/internal/testkit"
)

func TestEveryFileThatACommandNamesEntersItsKey(t *testing.T) {
	for _, c := range []struct {
		keys, file string
		enters     bool
	}{
		{`command = ["run", "--in=p.txt"]`, "p.txt", true},
		{`command = ["run", "-fp.txt"]`, "p.txt", true},
		{`command = ["run", "file:p.txt"]`, "p.txt", true},
		{`command = ["sh", "-c", "exec python3 logistic.py"]`, "logistic.py", true},
		{`command = ["python3", "-m", "pack.fit"]`, "pack/fit.py", true},
		{`command = ["run", "tables"]`, "tables/inner/p.txt", true},
		{"command = ['run']\nparams.weights = 'my weights.csv'", "my weights.csv", true},
		{"command = ['run']\nparams.progress = 'fits.log'", "fits.log", false},
		{`command = ["run", "."]`, "p.txt", false},
	} {
		t.Chdir(t.TempDir())
		identity := func(content string) string {
			testkit.Must(t, os.MkdirAll(filepath.Dir(c.file), 0o700))
			testkit.Must(t, os.WriteFile(c.file, []byte(content), 0o600))
			return parse(t, plain+"[[method]]\nname = 'command'\n"+c.keys).Cells[0].Rows[1].Identity
		}
		if entered := identity("1") != identity("2"); entered != c.enters {
			t.Errorf("%s: %s entered the key: %t", c.keys, c.file, entered)
		}
	}
}
