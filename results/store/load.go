package store

import (
	"context"
	"slices"
)

// Reading says which of a folder's records count. The zero value reads a table to be shown.
//
// Whatever the reading, a record counts only if it has the row's key and every score of the manifest, and has not
// been voided. A fit that succeeded outranks one that failed, and otherwise the later outranks the earlier.
// A row never mixes the records of builds that are not known to agree.
type Reading struct {
	// ToResume counts another build's fits only once the manifest's build has confirmed them, and never its failures.
	ToResume bool
	// WithoutFailures leaves out every failed fit.
	WithoutFailures bool
	// Details keeps the tuned values, and counts how often each column is selected even if frequency is not a metric.
	Details bool
	// Fits notes where each fit is stored, for [Series.Fit].
	Fits bool
}

// Load reads the records that a manifest asks for from a folder. It is the one place that decides what is done:
// a run, a submission, a merge and a table all go by it.
func Load(ctx context.Context, folder string, m *Manifest, reading Reading) (*Run, error) {
	// The builds behind a row are known only once all is read. Nearly always there is one, and one pass will do.
	run, err := load(ctx, folder, m, reading, func(*Series, string) bool { return true })
	if err != nil {
		return nil, err
	}
	setAside := map[*Row][]string{}
	for row, series := range run.series {
		if builds := series.builds.untrusted(reading.ToResume); builds != nil {
			setAside[row] = builds
		}
	}
	if len(setAside) == 0 {
		return run, nil
	}
	return load(ctx, folder, m, reading, func(s *Series, build string) bool {
		s.setAside = setAside[s.row] != nil
		return !slices.Contains(setAside[s.row], build)
	})
}

func load(
	ctx context.Context, folder string, m *Manifest, reading Reading, trusts func(s *Series, build string) bool,
) (run *Run, err error) {
	run = NewRun(m, reading)
	run.Damaged, err = scan(ctx, folder, func(l *line, void bool) error {
		for _, s := range run.byKey[l.Key] {
			switch {
			case void:
			case l.Status == confirmed:
				s.builds.confirmations = append(s.builds.confirmations, *l)
			case !s.wants(&l.Record):
				run.unscored = run.unscored || l.Status != Failed && l.Replicate <= s.row.Replicates
			case l.Status != Failed:
				s.builds.note(l)
				if trusts(s, l.Build) && s.add(&l.Record) && reading.Fits {
					s.locations[l.Replicate] = l.at
				}
			case !reading.WithoutFailures && (!reading.ToResume || l.Build == s.builds.own):
				s.add(&l.Record)
			}
		}
		return nil
	})
	return run, err
}

// builds is what is known of the builds that stored a row's fits. A method could change without a new revision,
// so a build counts another's fits only after replaying one.
type builds struct {
	own           string   // the manifest's
	sources       []string // the manifest's scores
	samples       []line   // each build's earliest fit; the build that wrote last comes first
	confirmations []line
}

func (b *builds) note(fit *line) {
	i := slices.IndexFunc(b.samples, func(sample line) bool { return sample.Build == fit.Build })
	switch {
	case i < 0:
		b.samples = append(b.samples, *fit)
	case fit.Replicate < b.samples[i].Replicate:
		b.samples[i] = *fit
	}
}

// vouchesFor reports whether the manifest's build is the given one, or has confirmed it on every score.
func (b *builds) vouchesFor(build string) bool {
	return build == b.own || slices.ContainsFunc(b.confirmations, func(c line) bool {
		lacks := func(source string) bool { return !slices.Contains(c.Covers, source) }
		return c.Build == build && c.By == b.own && !slices.ContainsFunc(b.sources, lacks)
	})
}

// agreeingWith returns the builds that a chain of confirmations links to one. Format 1 checked builds against each
// other without storing the outcome, so its builds count as linked.
func (b *builds) agreeingWith(build string) map[string]bool {
	var links [][2]string
	for _, c := range b.confirmations {
		links = append(links, [2]string{c.Build, c.By})
	}
	for _, sample := range b.samples {
		if sample.Format == 0 {
			links = append(links, [2]string{sample.Build, "format 1"})
		}
	}
	linked := map[string]bool{build: true}
	for size := 0; size < len(linked); {
		size = len(linked)
		for _, link := range links {
			if linked[link[0]] || linked[link[1]] {
				linked[link[0]], linked[link[1]] = true, true
			}
		}
	}
	return linked
}

// untrusted lists the builds whose fits do not count. To resume, those are all that the manifest's build does not
// vouch for. For a table, they are those not linked to that build or, if none is, to the one that wrote last.
func (b *builds) untrusted(toResume bool) (untrusted []string) {
	trusts := b.vouchesFor
	if !toResume && len(b.samples) > 0 {
		linked := b.agreeingWith(b.own)
		if !slices.ContainsFunc(b.samples, func(sample line) bool { return linked[sample.Build] }) {
			linked = b.agreeingWith(b.samples[0].Build)
		}
		trusts = func(build string) bool { return linked[build] }
	}
	for _, sample := range b.samples {
		if !trusts(sample.Build) {
			untrusted = append(untrusted, sample.Build)
		}
	}
	return untrusted
}

// Unconfirmed returns one fit of each other build that stored fits of the row, and that the manifest's build has
// not confirmed. [Writer.Judge] stores the outcome of replaying them.
func (s *Series) Unconfirmed() (samples []Record) {
	for _, sample := range s.builds.samples {
		if !s.builds.vouchesFor(sample.Build) {
			samples = append(samples, sample.Record)
		}
	}
	return samples
}

// SetAside reports whether some of the row's fits do not count because their build is not known to agree.
func (s *Series) SetAside() bool { return s.setAside }
