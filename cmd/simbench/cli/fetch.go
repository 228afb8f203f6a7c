package cli

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"simbench/internal/files/datasets"
	"simbench/internal/text/suggest"
)

func publicDataSets() (names []string) {
	for _, d := range datasets.Known {
		if d.Public() {
			names = append(names, d.Name)
		}
	}
	return names
}

func (a *app) dataFetchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "fetch [NAME...]", Short: "Download the public data sets, check them and register them",
		Long: "Download public data sets, or all six, check them and register them.\n" +
			"They go to --data-dir if it is given, and else to your configuration folder. No other command uses the network.",
		ValidArgs: publicDataSets(),
	}
	var fetcher datasets.Fetcher
	cmd.Flags().StringVar(&fetcher.Mirror, "mirror", "",
		"the base `address` of a server that has the files (default $"+datasets.MirrorEnvironment+")")
	cmd.Flags().DurationVar(&fetcher.Timeout, "timeout", 30*time.Second,
		"give a file up when nothing arrives for so long")
	cmd.RunE = func(_ *cobra.Command, names []string) error {
		fetcher.Mirror = cmp.Or(fetcher.Mirror, os.Getenv(datasets.MirrorEnvironment))
		fetcher.Folder, fetcher.Bounds = a.dataDir, a.limits
		if err := checkFetch(fetcher, names); err != nil {
			return err
		}
		if len(names) == 0 {
			names = publicDataSets()
		}
		return a.carefully(func() error { return a.fetchAll(fetcher, names) })
	}
	return cmd
}

func checkFetch(fetcher datasets.Fetcher, names []string) error {
	for _, name := range names {
		d := datasets.Describe(name)
		switch {
		case d.Public():
		case d.Source != "":
			return fmt.Errorf("%s cannot be fetched. Get it (%s), then run `simbench data add %[1]s FILE`", name, d.Source)
		default:
			return fmt.Errorf("no public data set is named %q; %s", name, suggest.Among(name, publicDataSets()))
		}
	}
	mirror, err := url.Parse(fetcher.Mirror)
	switch {
	case fetcher.Timeout <= 0:
		return errors.New("--timeout must be positive, such as 30s")
	case fetcher.Mirror != "" && (err != nil || !slices.Contains([]string{"http", "https"}, mirror.Scheme)):
		return errors.New("the mirror's address must start with http:// or https://; for files at hand, use `data add`")
	}
	return nil
}

// fetchAll goes on after a failure, so that one missing file costs one data set.
func (a *app) fetchAll(fetcher datasets.Fetcher, names []string) error {
	var failed []string
	for _, name := range names {
		d := datasets.Describe(name)
		err := a.fetch(fetcher, d)
		if a.ctx.Err() != nil {
			return a.ctx.Err()
		}
		if err != nil {
			failed = append(failed, name)
			a.notify(fmt.Sprintf("%s was not fetched: %v\n  By hand: download %s, then run `simbench data add %[1]s FILE`.",
				name, err, strings.Join(d.Addresses(), " and ")))
		}
	}
	if failed != nil {
		return fmt.Errorf("could not fetch %s; try again, or name another server with --mirror", strings.Join(failed, ", "))
	}
	return nil
}

func (a *app) fetch(fetcher datasets.Fetcher, d datasets.Description) (err error) {
	path, isSound := fetcher.Has(d)
	if isSound {
		_, err = fmt.Fprintf(a.stdout, "%s is registered already, in %s\n", d.Name, path)
		return err
	}
	if !a.quiet {
		a.notify("fetching " + d.Name)
	}
	bar := a.newProgress(d.Name, "bytes")
	fetcher.Progress = bar.update
	path, err = fetcher.Fetch(a.ctx, d)
	bar.clear()
	if err == nil {
		err = a.sayRegistered(d.Name, d.Rows, d.Columns, path)
	}
	if err == nil {
		_, err = fmt.Fprintf(a.stdout, "  Credit: %s.\n  Source: %s.\n", d.Credit, d.Source)
	}
	return err
}
