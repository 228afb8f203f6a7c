package designs

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"simbench/internal/testkit"
	"simbench/param"
)

func normalRow(x []float64, random *rand.Rand) {
	for j := range x {
		x[j] = random.NormFloat64()
	}
}

func init() {
	laws := map[string]Law{
		"plain":     {Row: normalRow},
		"empty":     {},
		"nan":       {Row: func(x []float64, _ *rand.Rand) { x[2] = math.NaN() }},
		"overrun":   {Row: func(x []float64, _ *rand.Rand) { x[len(x)] = 1 }},
		"imaginary": {Row: normalRow, Covariance: func(int, int) float64 { return -1 }},
		"flat":      {Row: normalRow, Covariance: func(int, int) float64 { return 0 }},
		"shifted": {Random: func(random *rand.Rand) Law {
			shift := random.Float64()
			return Law{Row: func(x []float64, _ *rand.Rand) { x[1] = shift }}
		}},
	}
	Register(Design{Name: "own", Summary: "for tests", Revision: 1,
		Params: []param.Spec{
			{Name: "name", Kind: param.Text, Default: "plain"},
			{Name: "table", Kind: param.File},
		},
		New: func(s Setup) (Law, error) {
			law, known := laws[s.Text("name")]
			if !known {
				return law, errors.New("no such law")
			}
			return law, nil
		},
	})
}

func TestOwnDesignDrawsAddressedRows(t *testing.T) {
	alone := draw(t, compile(t, "kind=own"), 1, 1)
	withTest := draw(t, compile(t, "kind=own data.test=20"), 1, 1)
	if !slices.Equal(alone.X.Data, withTest.X.Data) || slices.Equal(withTest.Test().Col(0), alone.X.Col(0)) {
		t.Error("the test rows must be new, and leave the training rows alone")
	}
	if compile(t, "kind=own").HasCovariance {
		t.Error("a law without Covariance has none")
	}
	heavy := draw(t, compile(t, "kind=own distribution=t df=10 data.n=40000"), 1, 1)
	testkit.Near(t, "variance of t rows", stat.Variance(heavy.X.Col(0), nil), 1.25, 0.03)

	model := compile(t, "kind=own name=shifted data.test=3")
	first, second := draw(t, model, 1, 1), draw(t, model, 1, 2)
	if first.X.At(0, 1) != first.Test().Col(1)[2] || first.X.At(0, 1) == second.X.At(0, 1) {
		t.Error("a random law must be shared within a replicate and redrawn between them")
	}
}

func TestOwnDesignIsIdentifiedByRevisionKeysAndFiles(t *testing.T) {
	file := filepath.Join(t.TempDir(), "table")
	identityWith := func(content string) string {
		testkit.Must(t, os.WriteFile(file, []byte(content), 0o600))
		return compile(t, "kind=own table="+file).Identity
	}
	if before := identityWith("a"); before == identityWith("b") || strings.Contains(before, file) {
		t.Errorf("a file must enter by its content: %s", before)
	}
	model := compile(t, "kind=own")
	if model.Identity == compile(t, "kind=own name=shifted").Identity {
		t.Error("a key called name must enter the identity")
	}
	revised := *model
	revised.kind.Revision = 2
	testkit.Must(t, revised.identify(""))
	if revised.Identity == model.Identity {
		t.Error("the revision must enter the identity")
	}
}

func TestFaultsOfOwnDesignAreErrors(t *testing.T) {
	for keys, want := range map[string]string{
		"name=unknown": "design.kind: own: no such law",
		"name=empty":   "has no Row",
		"name=nan":     "own failed on replicate 1: it drew NaN for column 3",
		"name=overrun": "panic: runtime error",
		"name=imaginary noise.sigma= noise.snr=1":                           "variance of -1",
		"name=flat noise.sigma= noise.snr=1":                                "no variance",
		"distribution=independent-t df=5":                                   "design.distribution: own draws its own rows",
		"table=/no/such/file":                                               "design.table: there is no file",
		"data.test=9223372036854775807 data.validation=9223372036854775807": "--max-memory",
	} {
		model, err := Compile(specOf("kind=own "+keys), nil)
		if err == nil {
			_, err = model.Draw(1, 1)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}

func TestSlipsInUsingAModelAreCaught(t *testing.T) {
	spec := specOf("data.test=5")
	model, err := Compile(spec, nil)
	testkit.Must(t, err)
	spec["desing"] = map[string]string{"kind": "ar"}
	if _, err := Compile(spec, nil); err == nil || !strings.Contains(err.Error(), `"design"`) {
		t.Errorf("a misspelt section gives %v", err)
	}
	replicate, err := model.Draw(1, 1)
	testkit.Must(t, err)
	defer func() {
		if recover() == nil {
			t.Error("a column beyond the last was drawn")
		}
	}()
	replicate.Test().Col(model.P)
}
