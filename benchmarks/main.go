package main

import _ "simbench/internal/methods/builtin"

func main() {}
