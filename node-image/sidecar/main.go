//go:build linux

// Sidecar runs the terminal of one pod, with the built-in protocols.
package main

import (
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecar"
	"github.com/hoplab/hoplab/internal/registry"
)

func main() { sidecar.Main(registry.Protocols{}) }
