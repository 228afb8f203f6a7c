//go:build unix

package runner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/param"
	"simbench/scenarios"
)

// The method "dial" answers by everything that a real one could depend on: a parameter, a file, the build, and a state
// of the machine that simbench cannot see. It fails on some replicates while the machine is unwell.
var (
	buildOffset, machineOffset atomic.Int64
	unwell                     atomic.Bool
)

func init() {
	methods.Register(methods.Method{
		Name: "dial", Summary: "a method for tests", Tune: "bic",
		Params: []param.Spec{
			{Name: "level", Kind: param.Int, Default: "0", Help: "moves the answer"},
			{Name: "table", Kind: param.File, Help: "holds a number that moves the answer"},
			{Name: "exposed", Kind: param.Bool, Default: "false", Help: "the build and the machine move the answer"},
		},
		Fit: fitDial,
	})
}

func fitDial(_ context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	first := p.Y.Data[0]
	if unwell.Load() && first > 0 {
		return methods.Path{}, errors.New("the machine is unwell")
	}
	offset := params.Int("level")
	if content, err := os.ReadFile(params.Text("table")); err == nil {
		number, _ := strconv.Atoi(strings.TrimSpace(string(content)))
		offset += 2 * number
	}
	if params.Bool("exposed") {
		offset += int(4*buildOffset.Load() + 8*machineOffset.Load())
	}
	column := (offset + int(math.Abs(first)*100)) % p.X.Cols
	fit := methods.Candidate{Columns: []int{column}, Coefficients: []float64{first + float64(offset)}}
	return methods.Path{Candidates: []methods.Candidate{fit}}, nil
}

// pickScript selects one column, by a number of its own and by those in three files.
const pickScript = `own=%d
read first < "$1"; read second < "${2#--second=}"; read third < third.txt
case $((own + first + second + third)) in 0) c='\0';; 1) c='\10';; 2) c='\20';; 3) c='\24';; 4) c='\30';; esac
z='\0\0\0\0\0\0'
echo "$SIMBENCH_TOKEN ready"
while read request; do
  printf "$z\0\100$z\360\77$z\360\77$z\0\0$z$c\100" > "$SIMBENCH_REPLY"
  echo "$SIMBENCH_TOKEN done"
done
`

const worldScenario = `replicates = 3
metrics = [%s]
grid.n = [8, 9]
data = { n = "$n", p = 7 }
coefficients.values = [1, 1]
noise.sigma = %d

[[method]]
name = "dial"
label = "exposed"
exposed = true

[[method]]
name = "dial"
label = "filed"
level = %d
table = "table.txt"
`

const scriptRow = `
[[method]]
name = "command"
label = "script"
command = ["sh", "pick.sh", "first.txt", "--second=second.txt"]
params.third = "third.txt"
`

// knob is something that a user can edit. Each has two positions.
type knob string

// knobs lists the labels of the rows whose answers each knob moves.
var knobs = map[knob]string{
	"metrics": "", "sigma": "exposed filed script guest", "level": "filed", "table.txt": "filed",
	"guest": "guest", "guest.txt": "guest",
	"pick.sh": "script", "first.txt": "script", "second.txt": "script", "third.txt": "script",
}

// world is a user's working folder, and the machine and the build that they run it with.
type world struct {
	t        *testing.T
	random   *rand.Rand
	scripted bool
	position map[knob]int
	steps    []string // for the report of a failure
}

func (w *world) log(format string, args ...any) {
	w.steps = append(w.steps, fmt.Sprintf(format, args...))
}

func (w *world) fail(format string, args ...any) {
	w.t.Helper()
	w.t.Fatalf("%s, after:\n  %s", fmt.Sprintf(format, args...), strings.Join(w.steps, "\n  "))
}

func (w *world) chance(inverse int) bool { return w.random.IntN(inverse) == 0 }

func oneOf[T any](w *world, choices ...T) T { return choices[w.random.IntN(len(choices))] }

// save writes the files as the knobs stand.
func (w *world) save() {
	metrics := `"l2", "size", "frequency", "roc"` + strings.Repeat(`, "fp"`, w.position["metrics"])
	scenario := fmt.Sprintf(worldScenario, metrics, 1+w.position["sigma"], w.position["level"])
	if w.scripted {
		scenario += scriptRow
	}
	const guest = "[[method]]\nname = 'dial'\nlabel = 'guest'\ntable = 'guest.txt'\nlevel = %d\n"
	files := map[string]string{
		"s.toml":     scenario,
		"guest.toml": fmt.Sprintf(guest, 20+w.position["guest"]),
		"pick.sh":    fmt.Sprintf(pickScript, w.position["pick.sh"]),
	}
	for k := range knobs {
		if strings.HasSuffix(string(k), ".txt") {
			files[string(k)] = fmt.Sprintln(w.position[k])
		}
	}
	for name, text := range files {
		testkit.Must(w.t, os.WriteFile(name, []byte(text), 0o600))
	}
}

func (w *world) load(with []string, selection scenarios.Selection) *scenarios.Scenario {
	s, err := scenarios.Load("s.toml", scenarios.Options{With: with})
	testkit.Must(w.t, err)
	s, err = s.Select(selection)
	testkit.Must(w.t, err)
	return s
}
