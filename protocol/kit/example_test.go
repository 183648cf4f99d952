package kit_test

import (
	"fmt"
	"time"

	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

func ExampleSeen() {
	var seen kit.Seen
	id := packet.DataID{Source: 3, Seq: 41}
	fmt.Println(seen.Add(id, 0), seen.Add(id, time.Second))
	// Output: true false
}

func ExampleFloods() {
	floods := kit.NewFloods(2 * time.Second)
	fmt.Println(floods.Add(3, 41, 0), floods.Add(3, 41, time.Second), floods.Add(3, 41, time.Minute))
	// Output: true false true
}

func ExampleTable() {
	var neighbours kit.Table[packet.Node, string]
	neighbours.Set(7, "symmetric", 0, 6*time.Second)
	neighbours.Set(2, "heard", 0, 2*time.Second)
	for node, status := range neighbours.All(3 * time.Second) {
		fmt.Println(node, status)
	}
	// Output: #7 symmetric
}
