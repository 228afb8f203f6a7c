package script

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"simbench/internal/files/digest"
)

// An adapter answers two requests, each a record with an action and a slot.
//
// load runs the script afresh in that slot, for one function and one set of parameters, with its code read from
// copies. The reply has the packages' versions and what the function declares. call calls that function with a seed
// and the arguments, and the reply has its value. Both replies list the warnings, and the files read and written.

// mostSlots bounds the runs of its script that one interpreter holds.
const mostSlots = 32

// Function is what a script's function has been found to take.
type Function struct {
	Optional bool // the role's fourth argument
	Names    bool // names on the columns of x, which the script can read in R alone
}

// slot is one run of a script inside an interpreter. Each has global variables of its own, as if it were a process.
type slot struct {
	role     Role
	params   string
	function Function
	unkeyed  []string // the files that it has read, and that are in no key
}

// Call is one call of a script's function.
type Call struct {
	Seed uint64
	// Arguments returns the role's three arguments and its optional one, which is sent only if the function takes it.
	Arguments func(Function) [4]Value
	// Bulk is a large argument that consecutive calls share. A process is sent it once.
	Bulk *Value
}

// Call calls the script's function, in the context's pool.
func (p *Program) Call(ctx context.Context, call Call) (answer *Answer, err error) {
	err = withPool(ctx, func(pool *Pool) error {
		return pool.use(ctx, p, func(running *process) (err error) {
			answer, err = running.call(ctx, p, pool.Pins, call)
			return err
		})
	})
	return answer, err
}

func (p *process) call(ctx context.Context, program *Program, pins *Pins, call Call) (*Answer, error) {
	number, err := p.slotOf(ctx, program, pins)
	if err != nil {
		return nil, err
	}
	s, role := p.slots[number], program.role
	values := call.Arguments(s.function)
	var arguments []Field
	for i, name := range role.arguments {
		arguments = append(arguments, Field{name, values[i]})
	}
	if s.function.Optional {
		arguments = append(arguments, Field{role.optional, values[3]})
	}
	if call.Bulk != nil && call.Bulk != p.bulk {
		if err := os.WriteFile(p.bulkPath(), call.Bulk.appendTo(nil), 0o600); err != nil {
			return nil, err
		}
		p.bulk = call.Bulk
	}
	reply, err := p.ask(ctx, program.timeout, Record(
		Field{"action", Text("call")}, Field{"slot", Whole(number + 1)},
		Field{"seed", Whole(SmallSeed(call.Seed))}, Field{"arguments", Record(arguments...)},
	))
	if err != nil {
		return nil, err
	}
	if err := pins.verify(program, s, p.opened(reply)); err != nil {
		return nil, err
	}
	answer := &Answer{Value: reply.Get("value"), Function: s.function, language: program.language, role: role}
	for _, warning := range reply.Get("warnings").Texts {
		answer.Warn("%s", tidy(warning))
	}
	for _, name := range s.unkeyed {
		answer.Warn("it loads %s, whose edits would go unseen; name that under files", name)
	}
	return answer, nil
}

// SmallSeed returns a seed below 2^31, which every language takes.
func SmallSeed(seed uint64) int { return int(seed >> 33) }

// tidy makes one line of bounded length of a warning.
func tidy(warning string) string {
	const longest = 300
	line := []rune(strings.Join(strings.Fields(warning), " "))
	if len(line) > longest {
		return string(line[:longest]) + "..."
	}
	return string(line)
}

// slotOf returns the number of the slot that holds a program, and loads it if none does.
func (p *process) slotOf(ctx context.Context, program *Program, pins *Pins) (int, error) {
	holds := func(s *slot) bool { return s.role == program.role && s.params == program.params }
	number := slices.IndexFunc(p.slots, holds)
	if number >= 0 {
		return number, nil
	}
	number = p.loads % mostSlots
	reply, err := p.load(ctx, program, number, pins.codeOf(program))
	if err != nil {
		return 0, err
	}
	if err := pins.verifyPackages(program, reply.Get("packages")); err != nil {
		return 0, err
	}
	return number, pins.verify(program, p.slots[number], p.opened(reply))
}

// load runs the script in a slot. code holds the text of some of its files, by their paths.
func (p *process) load(ctx context.Context, program *Program, number int, code map[string][]byte) (Value, error) {
	var copies []Field
	for path, text := range code {
		copied := filepath.Join(p.folder, digest.Short(path)+filepath.Ext(path))
		if err := os.WriteFile(copied, text, 0o600); err != nil {
			return Value{}, err
		}
		copies = append(copies, Field{path, Text(copied)})
	}
	role := program.role
	reply, err := p.ask(ctx, max(startLimit, program.timeout), Record(
		Field{"action", Text("load")}, Field{"slot", Whole(number + 1)}, Field{"copies", Record(copies...)},
		Field{"entry", Text(role.entry)}, Field{"signature", Text(role.String())}, Field{"optional", Text(role.optional)},
		Field{"fields", TextList(strings.Fields(role.fields))},
		Field{"json", Text(program.params)}, Field{"literal", Text(rLiteral(json.RawMessage(program.params)))},
	))
	if err != nil {
		return reply, fmt.Errorf("%s did not get ready: %w", program, err)
	}
	function := Function{Optional: reply.Get("optional").isTrue()}
	// A script for protocol 1 may rely on the names that packages make up for a matrix without any.
	function.Names = program.language == R && (function.Optional || reply.Get("names").isTrue())
	if number == len(p.slots) {
		p.slots = append(p.slots, nil)
	}
	p.slots[number] = &slot{role: role, params: program.params, function: function}
	p.loads++
	return reply, nil
}

// texts returns a named vector or a record of texts as a map.
func (v Value) texts() map[string]string {
	texts := map[string]string{}
	for i, name := range v.Names {
		if v.Kind == List {
			texts[name] = strings.Join(v.Items[i].Texts, "")
		} else {
			texts[name] = v.Texts[i]
		}
	}
	return texts
}
