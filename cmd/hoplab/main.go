// Command hoplab runs multicast experiments from Kubernetes manifests, with the built-in protocols.
package main

import "github.com/hoplab/hoplab"

func main() { hoplab.Main() }
