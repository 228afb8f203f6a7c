// Package scenarios embeds the catalogue: each study's scenarios beside its published figures.
package scenarios

import "embed"

// Files holds STUDY/NAME.toml, STUDY/published.csv, STUDY/differences.csv and the scenarios that belong to no study.
//
//go:embed *.toml */*.toml */*.csv
var Files embed.FS
