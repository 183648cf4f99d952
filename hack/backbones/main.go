// Backbones writes the wired networks of the MoSReM study into a folder.
package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/rng"
)

// spacing, in metres, leaves no gap between gateways with a range of 250 m.
const spacing = 350

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: backbones FOLDER")
	}
	for _, routers := range []int{20, 50, 100, 200} {
		path := filepath.Join(os.Args[1], fmt.Sprintf("backbone-%d.yaml", routers))
		if err := os.WriteFile(path, []byte(backbone(routers)), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// backbone makes about half of the routers a grid of gateways. The rest stand at random, and each is wired to the
// nearest of those before it; every third is also wired to the next nearest. A gateway is wired to its nearest router.
func backbone(routers int) string {
	side := int(math.Sqrt(float64(routers) / 2))
	width := float64(side * spacing)
	random := rng.Stream(int64(routers), "backbone")
	var wires strings.Builder
	var core []geo.Point
	wire := func(name string, at geo.Point, count int) {
		order := make([]int, len(core))
		for i := range order {
			order[i] = i
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(at.Distance(core[a]), at.Distance(core[b])) })
		for _, i := range order[:min(count, len(order))] {
			fmt.Fprintf(&wires, "    - {between: [%s, core-%d], delay: %dms}\n", name, i, 1+random.IntN(10))
		}
	}
	anywhere := func() geo.Point { return geo.Point{X: random.Float64() * width, Y: random.Float64() * width} }
	for i := range routers - side*side {
		at := anywhere()
		wire(fmt.Sprint("core-", i), at, 1+i%3/2)
		core = append(core, at)
	}
	for i := range side * side {
		wire(fmt.Sprint("gateway-", i), geo.Point{X: float64(i%side*spacing + spacing/2), Y: float64(i/side*spacing + spacing/2)}, 1)
	}
	wire("source-0", anywhere(), 1)
	return fmt.Sprintf(topology, width, side*side, len(core), wires.String())
}

const topology = `# Written by hack/backbones. Do not edit.
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: region}
spec:
  area: [%[1]g, %[1]g]
  radio: {standard: 802.11g}
  fleets:
    - {name: host, count: 60, role: Host, mobility: {randomWaypoint: {minSpeed: 10, maxSpeed: 20}}}
    - {name: gateway, count: %d, role: Gateway, placement: Grid}
    - {name: core, count: %d, role: Router}
    - {name: source, count: 1, role: Host}
  wires:
%s`
