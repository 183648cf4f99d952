package clock_test

import (
	"fmt"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
)

// A protocol takes its timers from its Env, which is a Clock as this Queue is.
func ExampleAfter() {
	var queue clock.Queue
	var hello *clock.Timer
	hello = clock.After(&queue, time.Second, func() {
		fmt.Println("hello at", queue.Now())
		hello.Reset(2 * time.Second)
	})
	queue.RunUntil(4 * time.Second)
	// Output:
	// hello at 1s
	// hello at 3s
}
