package setting

import (
	"cmp"
	"strings"
)

// Names holds what a scenario would have printed for a key, a metric, or a pair such as example=1.
type Names map[string]string

// usualNames are those of the keys that a scenario does not name.
var usualNames = map[string]string{
	"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε", "eta": "η", "theta": "θ", "kappa": "κ",
	"lambda": "λ", "mu": "μ", "nu": "ν", "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ", "psi": "ψ",
	"omega": "ω", "zeta": "ζ", "iota": "ι", "xi": "ξ", "upsilon": "υ", "chi": "χ",
	"r2": "R²", "snr": "SNR",
}

// Key returns the name of a key: σ for sigma.
func (n Names) Key(key string) string { return cmp.Or(n[key], usualNames[key], key) }

// Value returns the name of a pair, or else its value. It is for a place that names the key already.
func (n Names) Value(p Pair) string { return cmp.Or(n[p.String()], p.Value) }

// Heading words a setting: p = 1000, σ = 2.
func (n Names) Heading(s Setting) string {
	parts := make([]string, len(s))
	for i, pair := range s {
		parts[i] = cmp.Or(n[pair.String()], n.Key(pair.Key)+" = "+pair.Value)
	}
	return strings.Join(parts, ", ")
}
