package movement

import (
	"bufio"
	"fmt"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/steer"
)

// Lacking lists the orders before an end that an ns-2 file cannot hold.
func Lacking(steered *steer.Log, end time.Duration) (lacking []steer.Switch) {
	for _, order := range steered.Switches {
		if order.At < end {
			lacking = append(lacking, order)
		}
	}
	return lacking
}

func listLacking(out *bufio.Writer, lacking []steer.Switch) {
	if len(lacking) > 0 {
		fmt.Fprintln(out, "# The run was also steered in ways that a replay does not hold:")
	}
	for _, order := range lacking {
		fmt.Fprintf(out, "# at %s s: %s\n", seconds(order.At), order.Line)
	}
}

func jumpsByTerminal(steered *steer.Log, end time.Duration) map[string][]steer.Jump {
	jumps := map[string][]steer.Jump{}
	for _, jump := range steered.Jumps {
		if jump.At < end {
			jumps[jump.Terminal] = append(jumps[jump.Terminal], jump)
		}
	}
	return jumps
}

// jump takes over from the terminal's own movement. Of several jumps at one instant, only the last shows.
func (n *node) jump(jumps []steer.Jump) {
	for i, jump := range jumps {
		arrival := jump.At + tracefile.OwnJumpTime
		if i+1 < len(jumps) {
			arrival = min(arrival, jumps[i+1].At)
		}
		if arrival > jump.At {
			n.now = jump.At
			n.goTo(jump.Place, jump.Height, arrival)
		}
	}
}
