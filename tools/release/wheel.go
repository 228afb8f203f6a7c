package main

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"strings"

	"simbench/internal/system/build"
)

const metadata = `Metadata-Version: 2.1
Name: simbench
Version: ` + build.Release + `
Summary: Reproducible simulation benchmarks for variable selection with correlated covariates
License: MIT
Classifier: Environment :: Console
Classifier: Intended Audience :: Science/Research
Classifier: Topic :: Scientific/Engineering :: Mathematics
Description-Content-Type: text/plain

This package installs the command simbench, and no Python module. To see a published table beside ours, run

    simbench reproduce pairwise/table1
`

// wheelOf packs the binary as a script, which pip copies into the environment's folder of commands.
func wheelOf(p platform, binary file, legal []file) (file, error) {
	stem := "simbench-" + build.Release
	info := stem + ".dist-info/"
	binary.name = stem + ".data/scripts/" + binary.name
	files := []file{binary}
	for _, f := range legal {
		f.name = info + "licenses/" + f.name
		files = append(files, f)
	}
	description := "Wheel-Version: 1.0\nGenerator: simbench\nRoot-Is-Purelib: false\n"
	for _, tag := range p.wheelTags {
		description += "Tag: py3-none-" + tag + "\n"
	}
	files = append(files,
		file{name: info + "METADATA", content: []byte(metadata)},
		file{name: info + "WHEEL", content: []byte(description)},
	)
	files = append(files, recordOf(info+"RECORD", files))
	return zipped(stem+"-py3-none-"+strings.Join(p.wheelTags, ".")+".whl", files)
}

// recordOf lists the files with their checksums and sizes, and itself without.
func recordOf(name string, files []file) file {
	var lines []byte
	for _, f := range files {
		sum := sha256.Sum256(f.content)
		lines = fmt.Appendf(lines, "%s,sha256=%s,%d\n",
			f.name, base64.RawURLEncoding.EncodeToString(sum[:]), len(f.content))
	}
	return file{name: name, content: fmt.Appendf(lines, "%s,,\n", name)}
}
