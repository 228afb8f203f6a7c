package runner

import (
	"fmt"
	"strings"
	"testing"

	"simbench/internal/testkit"
)

// measured returns the size of one row on an AR design with 100 rows, and what Measure says of it.
func measured(t *testing.T, method string, p int, rho, maxMemory float64) (size Size, said string, err error) {
	s := parse(t, fmt.Sprintf(`metrics = ["fp"]
data = { n = 100, p = %d }
design = { kind = "ar", rho = %g }
coefficients = { values = [1] }
noise = { sigma = 1 }
method = [{ name = %q }]`, p, rho, method))
	size, err = Measure(s, Options{MaxMemory: maxMemory, Notify: func(notice string) { said += notice }})
	return size, said, err
}

func TestACostOfStrongCorrelationIsForeseenOnlyThere(t *testing.T) {
	for _, method := range []string{"spac-lasso", "scout"} {
		for rho, warns := range map[float64]bool{0.5: false, 0.7: true, -0.9: true} {
			_, said, err := measured(t, method, 1000, rho, 1e9)
			testkit.Must(t, err)
			if strings.Contains(said, "with correlations of 0.7") != warns {
				t.Errorf("%s at rho = %g: %q", method, rho, said)
			}
		}
	}
}

func TestMemoryThatOnlySomeDataNeedLimitsTheWorkersAndRefusesNothing(t *testing.T) {
	size, said, err := measured(t, "scout", 10_000, 0.5, 3e9)
	testkit.Must(t, err)
	if size.workers != 1 || !strings.Contains(said, "could need up to") {
		t.Errorf("it has %d workers, and says %q", size.workers, said)
	}
}
