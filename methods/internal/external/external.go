// Package external registers the methods that are a user's own program, in R, Python or any other language.
// docs/scripts.md says what a function takes and returns, and docs/protocol.md what a command does.
package external

import (
	"context"
	"slices"

	"simbench/internal/system/script"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	validation := param.Spec{Name: "validation", Kind: param.Bool, Default: "false",
		Help: "hand the function the validation rows, in its argument problem"}
	register(script.R, "your own method, as an R function", validation)
	register(script.Python, "your own method, as a Python function", validation)
	register(script.Command, "your own method, as a program that speaks the script protocol")
}

func register(language script.Language, summary string, more ...param.Spec) {
	methods.Register(methods.Method{
		Name: string(language), Summary: summary, Revision: 3, Raw: true, Binomial: true, Poisson: true, Cox: true,
		Params: slices.Concat(script.Method.Keys(language), more),
		Dense:  kit.Always,
		Check: func(params param.Values) error {
			_, err := script.NewProgram(script.Method, language, params)
			return err
		},
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			program, err := script.NewProgram(script.Method, language, params)
			if err != nil {
				return methods.Path{}, err
			}
			if language == script.Command {
				return askCommand(ctx, program, p)
			}
			return function{program, params}.path(ctx, p)
		},
	})
}
