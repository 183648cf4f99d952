// Package protocoltest tests a protocol in virtual time, in three ways. [Scripts] plays small scenes and compares
// what was sent with a saved transcript. [Suite] tries the properties that every protocol must have, on random
// networks. [FuzzMessages] feeds the protocol damaged messages.
package protocoltest

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocol"
)

// Scripts runs each file in the folder as a subtest, and fails if there is none.
// `go test -rewrite` writes the transcripts into the files, for you to read.
//
// A file is a series of commands, each followed by a line of "----" and its output. "lab" starts one,
// from YAML on the lines below it: terminals (name: [x, y]), and optionally params, group, seed,
// standard (Ideal unless set), propagation, cell ([x, y, radius]), roles (Router: [names]) and wires
// ({between: [a, b], delay, cost, reverse}). "do" takes actions, one on each line, and
// prints the transcript of what they caused:
//
//	join NAME...    leave NAME...          change membership
//	send NAME                              one packet; the name "cell" is the base station
//	stream NAME RATE    stop NAME          packets each second, until stopped
//	move NAME X Y                          jump there
//	fail WHAT    restore WHAT              a terminal, the link between two, or "cell"
//	show WHAT...                           any of control, routing, data, deliveries, events, losses, all, none;
//	                                       at first control and events
//	only [TEXT...]                         keep just the lines that hold one of the words; with none, all
//	run DURATION    skip DURATION          let time pass, with and without a transcript
//	state    results                       print each terminal's state; the session's counts
func Scripts(t *testing.T, folder string, definition protocol.Definition) {
	t.Helper()
	testbed.Scripts(t, folder, definition)
}

// Suite is the properties that every protocol must have. After terminals have moved, crashed or been cut off,
// it must deliver again, with no duplicate and no routing loop. It must forget a group that everyone has left.
// The same seed must give the same run. It must deliver the source's own bytes, and neither keep nor write to a lent packet.
type Suite struct {
	Protocol protocol.Definition
	// Parameters changes some of the protocol's defaults. It is YAML, as in spec.parameters.
	Parameters string
	// Delivery is what the protocol promises: the share that it makes of the deliveries for which a path exists,
	// over all the networks that a property is tried on. Unless it is set, every such packet must arrive.
	Delivery float64
	// Settle is how long the protocol may take to recover, or to forget a group. Unless it is set, it is 30 s.
	Settle time.Duration
}

// Run tries each property on ten seeded networks. `go test -seeds 300` tries more.
// A failure says how to save its network as a manifest, with `go test -save-worlds FOLDER`.
func (s Suite) Run(t *testing.T) {
	t.Helper()
	testbed.Suite{Protocol: testbed.Tuned(t, s.Protocol, s.Parameters), Delivery: s.Delivery, Settle: s.Settle}.Run(t)
}

// FuzzMessages hands a running terminal any bytes as a message on the protocol's UDP port, starting from the
// messages of a real run. The network must neither panic nor fall into a storm.
func FuzzMessages(f *testing.F, definition protocol.Definition, port uint16) {
	f.Helper()
	testbed.FuzzMessages(f, definition, port)
}
