// Command simbench runs reproducible simulation benchmarks of variable selection methods.
package main

import "simbench/cmd/simbench/cli"

func main() { cli.Main() }
