// Operator runs hoplab's reconcilers, with the built-in protocols.
package main

import (
	"github.com/hoplab/hoplab/internal/engine/cluster/operator"
	"github.com/hoplab/hoplab/internal/registry"
)

func main() { operator.Main(registry.Protocols{}) }
