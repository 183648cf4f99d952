//go:build linux

// Medium serves the air of one RadioTopology, with the built-in protocols.
package main

import (
	"github.com/hoplab/hoplab/internal/engine/cluster/mediumpod"
	"github.com/hoplab/hoplab/internal/registry"
)

func main() { mediumpod.Main(registry.Protocols{}) }
