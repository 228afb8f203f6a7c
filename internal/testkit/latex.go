package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

var misfit = regexp.MustCompile(`(?m)^(Overfull|LaTeX Warning: Float too large|!).*\n.*`)

// Typeset runs pdflatex on a document of a class, such as [12pt]{article}, that loads booktabs and nothing else.
// It fails the test on an error, and on anything that does not fit its page.
func Typeset(t testing.TB, class, body string) {
	t.Helper()
	Need(t, "pdflatex with booktabs", "kpsewhich", "booktabs.sty")
	folder := t.TempDir()
	document := `\documentclass` + class + `\usepackage{booktabs}\begin{document}` + "\n" + body + `\end{document}`
	Must(t, os.WriteFile(filepath.Join(folder, "paper.tex"), []byte(document), 0o600))
	cmd := exec.Command("pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-draftmode", "paper.tex")
	cmd.Dir = folder
	log, err := cmd.CombinedOutput()
	const quoted = 5
	if misfits := misfit.FindAll(log, quoted); err != nil || misfits != nil {
		t.Errorf("pdflatex with the class %s (%v): %s", class, err, misfits)
	}
}
