package methods

// Property is something that the conformance suite expects of a method at its defaults, and that its nature may rule
// out. Method.Exceptions then gives the reason, which the manual prints.
type Property string

// The properties, each as a sentence.
const (
	CalmOnNoise      Property = "on pure noise its test error is close to the empty model's"
	NoCliff          Property = "with a strong signal its error is alike for p just below and just above n"
	DefaultsAsSpelt  Property = "spelling out a default changes nothing"
	IgnoresConstants Property = "a constant column changes nothing"
	ShowsLimits      Property = "a limit that it reaches shows"
	FindsOneEffect   Property = "it finds a single obvious effect"
)
