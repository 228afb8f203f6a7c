package tuning

import "simbench/param"

// TrueError is what the oracle rule makes least.
type TrueError string

// The errors, as the key `oracle_error` spells them.
const (
	ModelError     TrueError = "model_error"
	L2Error        TrueError = "l2"
	SelectionError TrueError = "fp_fn"
)

var oracleParams = []param.Spec{
	{Name: "oracle_error", Kind: param.Text, Default: string(ModelError),
		Choices: []string{string(ModelError), string(L2Error), string(SelectionError)},
		Help:    "the metric to make least; of equals, the one with the fewest columns is taken"},
}

func byTrueError(r Request) Choice {
	errors, best := make([]float64, r.Path.Len()), 0
	sizeOf := func(i int) int { return len(r.Path.At(i).Support()) }
	for i := range errors {
		errors[i] = r.TrueError(r.Path.At(i).Linear)
		r.note(i, errors[i])
		if errors[i] < errors[best] || errors[i] == errors[best] && sizeOf(i) < sizeOf(best) {
			best = i
		}
	}
	choice := choiceAt(r.Path, best)
	if errors[best] > 0 {
		choice.End = endOf(r, r.Path, best, func(i int) float64 { return errors[i]/errors[best] - 1 })
	}
	return choice
}
