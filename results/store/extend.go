package store

import (
	"maps"
	"slices"
)

// place identifies a row of a table by its setting and its label or key.
type place struct{ setting, name string }

// keepReplicates gives each row the replicates that an earlier manifest had asked of it, if those are more.
func (m *Manifest) keepReplicates(earlier *Manifest, request Request) {
	byLabel, byKey := map[place]*Row{}, map[place]*Row{}
	for cell, row := range earlier.Rows() {
		byLabel[place{cell.Setting, row.Label}] = row
		byKey[place{cell.Setting, row.Key}] = row
	}
	outdated := request.Trim || m.outdates(earlier)
	equalled := map[*Row]*Row{} // a row that the new command asks as much of, and its earlier self
	needed := map[string]bool{} // the earlier commands that ask more of some row than the new one does
	for c := range m.Cells {
		cell := &m.Cells[c]
		for r := range cell.Rows {
			row := &cell.Rows[r]
			old := byLabel[place{cell.Setting, row.Label}]
			if old == nil {
				old = byKey[place{cell.Setting, row.Key}] // it may have been renamed
			}
			if old == nil {
				continue
			}
			row.descendFrom(old)
			if request.Trim && row.Replicates > 0 {
				continue
			}
			kept := old.Replicates
			if old.Key != row.Key {
				kept = min(kept, request.Replicates)
			}
			switch {
			case kept > row.Replicates && outdated:
				row.Replicates, row.Command = kept, ""
			case kept > row.Replicates:
				row.Replicates, row.Command = kept, old.Command
				needed[old.Command] = true
			case old.Replicates == row.Replicates:
				equalled[row] = old
			}
		}
	}
	// The table is remade by as few commands as will do.
	for row, old := range equalled {
		if needed[old.Command] {
			row.Command = old.Command
		}
	}
	m.Interpreters = overlaid(earlier.Interpreters, m.Interpreters)
	m.Scripts = overlaid(earlier.Scripts, m.Scripts)
}

func overlaid[T any](below, above map[string]T) map[string]T {
	both := map[string]T{}
	maps.Copy(both, below)
	maps.Copy(both, above)
	return both
}

// exchangeShelved shelves the replicates of the rows that leave the table, by an edit or with another seed, and gives
// the rows that return those that they had.
func (m *Manifest) exchangeShelved(earlier *Manifest, trim bool) {
	m.shelved = map[string]int{}
	maps.Copy(m.shelved, earlier.shelved)
	for _, row := range earlier.Rows() {
		m.shelved[row.Key] = row.Replicates
	}
	for c := range m.Cells {
		for r := range m.Cells[c].Rows {
			row := &m.Cells[c].Rows[r]
			if had := earlier.shelved[row.Key]; had > row.Replicates && !(trim && row.Replicates > 0) {
				row.Replicates, row.Command = had, ""
			}
			delete(m.shelved, row.Key)
		}
	}
}

// descendFrom remembers the keys of a row's earlier self. Their fits return when an edit is undone, so a fresh run
// must void them too.
func (r *Row) descendFrom(old *Row) {
	keys := slices.Concat(r.FormerKeys, old.FormerKeys, []string{old.Key})
	slices.Sort(keys)
	r.FormerKeys = slices.DeleteFunc(slices.Compact(keys), func(key string) bool { return key == r.Key })
}

// keepRows adds those rows of another manifest's table that keep accepts, where the cell has the same data and lacks
// their label.
func (m *Manifest) keepRows(other *Manifest, keep func(*Row) bool) {
	cells, taken := map[place]*Cell{}, map[place]bool{}
	for c, cell := range slices.Backward(m.Cells) {
		cells[place{cell.Setting, cell.allOfData()}] = &m.Cells[c]
		for _, row := range cell.Rows {
			taken[place{cell.Setting, row.Label}] = true
		}
	}
	adopted := map[string]string{} // the joined files, as the other manifest spells them and as this one does
	for theirs, row := range other.Rows() {
		cell := cells[place{theirs.Setting, theirs.allOfData()}]
		if cell == nil || taken[place{theirs.Setting, row.Label}] || !keep(row) {
			continue
		}
		kept := *row
		if row.Joined {
			if _, done := adopted[row.With]; !done {
				adopted[row.With] = m.adoptJoined(other, row.With)
			}
			kept.With = adopted[row.With]
		}
		cell.Rows = append(cell.Rows, kept)
	}
}

// adoptJoined takes over a joined file of another manifest, with the files that it names, and returns its path.
// Format 1 does not say which file a row came from, so an empty name takes them all.
func (m *Manifest) adoptJoined(other *Manifest, name string) (adopted string) {
	for _, theirs := range other.With {
		if name != "" && theirs != name {
			continue
		}
		path := m.adoptPath(other, theirs)
		if theirs == name {
			adopted = path
		}
		if slices.Contains(m.With, path) {
			continue
		}
		m.With = append(m.With, path)
		for _, f := range other.Files {
			if f.With == theirs {
				f.Path, f.With = m.adoptPath(other, f.Path), path
				m.Files = append(m.Files, f)
			}
		}
	}
	return adopted
}
