// Package examples holds the studies that `simbench init --language` writes. The folders below it are programs and
// scripts to copy from.
package examples

import "embed"

// Studies has the folders study-r and study-python, each with a scenario, study.toml, and its scripts.
//
//go:embed study-*/study.toml study-r/*.R study-python/*.py
var Studies embed.FS
