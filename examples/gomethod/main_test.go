package main

import (
	"testing"

	"simbench/methods/conformance"
)

func TestBoosting(t *testing.T) { conformance.Run(t, boosting, nil) }
