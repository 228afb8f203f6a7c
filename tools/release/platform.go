package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"simbench/internal/text/suggest"
)

// platform is one that simbench is built for.
type platform struct {
	os, arch  string
	wheelTags []string
}

// The binary is static, so on Linux it suits any C library. Go needs macOS 12.
var platforms = []platform{
	{"linux", "amd64", []string{"manylinux2014_x86_64", "manylinux_2_17_x86_64", "musllinux_1_1_x86_64"}},
	{"linux", "arm64", []string{"manylinux2014_aarch64", "manylinux_2_17_aarch64", "musllinux_1_1_aarch64"}},
	{"darwin", "amd64", []string{"macosx_12_0_x86_64"}},
	{"darwin", "arm64", []string{"macosx_12_0_arm64"}},
	{"windows", "amd64", []string{"win_amd64"}},
	{"windows", "arm64", []string{"win_arm64"}},
}

func (p platform) String() string { return p.os + "/" + p.arch }

// platformsNamed reads a list with commas. An empty one means all.
func platformsNamed(list string) (chosen []platform, err error) {
	var names []string
	for _, p := range platforms {
		names = append(names, p.String())
		if list == "" || slices.Contains(strings.Split(list, ","), p.String()) {
			chosen = append(chosen, p)
		}
	}
	for name := range strings.SplitSeq(list, ",") {
		if list != "" && !slices.Contains(names, name) {
			return nil, fmt.Errorf("-platforms: there is no platform %q; %s", name, suggest.Among(name, names))
		}
	}
	return chosen, nil
}

// goOutput runs the go command in a folder.
func goOutput(folder string, environment []string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env, cmd.Stderr = folder, append(os.Environ(), environment...), os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(output)), nil
}

func moduleRoot() (string, error) {
	root, err := goOutput("", nil, "list", "-m", "-f", "{{.Dir}}", "simbench")
	if err != nil {
		return "", errors.New("run it in a clone of simbench")
	}
	return root, nil
}

// environment overrides the settings of a user that would change the binary.
func (p platform) environment() []string {
	return []string{
		"GOOS=" + p.os, "GOARCH=" + p.arch, "CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0",
		"GOFLAGS=-mod=readonly", "GOEXPERIMENT=", "GOFIPS140=off", "GOWORK=off",
	}
}

const command = "./cmd/simbench"

// build leaves the folder, the commit and the debugging information out of the binary.
func (p platform) build(root string) (binary file, err error) {
	folder, err := os.MkdirTemp("", "simbench-release")
	if err != nil {
		return binary, err
	}
	defer os.RemoveAll(folder)
	binary = file{name: "simbench", executable: true}
	if p.os == "windows" {
		binary.name += ".exe"
	}
	path := filepath.Join(folder, binary.name)
	_, err = goOutput(root, p.environment(),
		"build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -buildid=", "-o", path, command)
	if err != nil {
		return binary, err
	}
	binary.content, err = os.ReadFile(path)
	return binary, err
}
