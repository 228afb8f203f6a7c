package shell

import (
	"os/exec"
	"strings"
	"testing"
)

func TestOnlyWordsThatNeedItAreQuoted(t *testing.T) {
	got := Join("simbench", "--out=runs/a.1", "two words", "", "it's", "$HOME")
	want := `simbench --out=runs/a.1 'two words' '' 'it'\''s' '$HOME'`
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAShellReadsTheWordsBack(t *testing.T) {
	sh, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("needs a POSIX shell")
	}
	words := []string{"", "a b", "''", `"\`, "$PWD", "`echo a`", "$(echo a)", "*", "~", "#", "a;b", "a\n", "größe"}
	printed, err := exec.Command(sh, "-c", `printf '%s|' `+Join(words...)).Output()
	if err != nil || string(printed) != strings.Join(words, "|")+"|" {
		t.Errorf("the shell read %q (%v)", printed, err)
	}
}
