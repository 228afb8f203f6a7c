package cli

import (
	"os"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"simbench/internal/text/tables"
)

// progress counts a run's fits or a download's bytes, and shows them as a bar if standard error is a terminal.
type progress struct {
	app        *app
	name, unit string
	terminal   *os.File // nil if there is no bar to show
	done       int

	display *mpb.Progress // nil while the bar is not on the screen
	bar     *mpb.Bar
}

func (a *app) newProgress(name, unit string) *progress {
	p := &progress{app: a, name: tables.Printable(name), unit: unit}
	if file, isFile := a.stderr.(*os.File); isFile && !a.quiet && term.IsTerminal(int(file.Fd())) {
		p.terminal = file
	}
	return p
}

func (p *progress) update(done, total int) {
	p.done = done
	if p.terminal == nil || total == 0 {
		return
	}
	if p.display == nil {
		p.display = mpb.New(mpb.WithOutput(p.terminal), mpb.WithWidth(40))
		// A bar that starts without a total lets it grow, as it does in batches.
		p.bar = p.display.AddBar(0,
			mpb.PrependDecorators(decor.Name(p.name+" ")),
			mpb.AppendDecorators(
				decor.CountersNoUnit("%d/%d "+p.unit+", "), decor.AverageETA(decor.ET_STYLE_GO), decor.Name(" left")))
	}
	p.bar.SetTotal(int64(total), false)
	p.bar.SetCurrent(int64(done))
}

// clear takes the bar off the screen.
func (p *progress) clear() {
	if p.display != nil {
		p.bar.Abort(true)
		p.display.Wait()
		p.display = nil
	}
}

func (p *progress) notify(message string) {
	p.clear()
	p.app.notify(message)
}
