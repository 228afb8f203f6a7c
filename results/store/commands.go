package store

import (
	"fmt"
	"maps"
	"slices"

	"simbench/internal/system/shell"
)

// Commands lists, each once, the commands that remake the rows which include accepts. Nil accepts all.
func (m *Manifest) Commands(include func(*Row) bool) (commands []string) {
	add := func(command string) {
		if !slices.Contains(commands, command) {
			commands = append(commands, command)
		}
	}
	fewest, most := map[string]int{}, map[string]int{} // replicates, by label
	for _, cell := range m.Cells {
		for _, row := range cell.Rows {
			if _, seen := fewest[row.Label]; !seen {
				fewest[row.Label] = row.Replicates
			}
			fewest[row.Label], most[row.Label] = min(fewest[row.Label], row.Replicates), max(most[row.Label], row.Replicates)
		}
	}
	for cell, row := range m.Rows() {
		switch {
		case include != nil && !include(row):
		case row.Command != "":
			add(row.Command)
		case fewest[row.Label] == most[row.Label]:
			add(m.commandFor(row, ""))
		default:
			add(m.commandFor(row, cell.Setting))
		}
	}
	return commands
}

// commandFor spells the command for one label, in one cell or in all.
func (m *Manifest) commandFor(row *Row, setting string) string {
	words := []string{"simbench", "run", m.Path, "--seed", fmt.Sprint(m.Seed), "--reps", fmt.Sprint(row.Replicates)}
	if row.With != "" {
		words = append(words, "--with", row.With)
	}
	if setting != "" {
		words = append(words, "--where", setting)
	}
	words = append(words, "--methods", row.Label)
	if m.StartsScripts(row.Label) {
		words = append(words, "--allow-scripts")
	}
	return shell.Join(words...)
}

// outdates reports whether an earlier manifest's commands would now run other rows than they did.
func (m *Manifest) outdates(earlier *Manifest) bool {
	type version struct{ setting, label, key string }
	count := map[version]int{}
	for sign, manifest := range map[int]*Manifest{+1: m, -1: earlier} {
		for _, cell := range manifest.Cells {
			for _, row := range cell.Rows {
				if !row.Joined || slices.Contains(m.With, row.With) && slices.Contains(earlier.With, row.With) {
					count[version{cell.Setting, row.Label, row.Key}] += sign
				}
			}
		}
	}
	maps.DeleteFunc(count, func(_ version, balance int) bool { return balance == 0 })
	return len(count) > 0
}
