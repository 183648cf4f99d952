// Package drop names the reasons for which a frame is lost.
package drop

// Reason is why a frame, or one receiver's copy of it, was lost.
type Reason uint8

// The reasons. docs/results.md explains each.
const (
	Collision     Reason = iota // overlapping signals spoiled it, or the receiver was locked on another
	HalfDuplex                  // the receiver was transmitting
	Noise                       // bit errors with no other signal present
	LinkLoss                    // the loss set on a link or wire
	QueueOverflow               // the sender's queue was full
	QueueTimeout                // it waited too long in the sender's queue
	RetryLimit                  // a unicast frame was never acknowledged
	TerminalDown                // the sender had failed
	LinkDown                    // the wire was down
	OutOfCell                   // the terminal was outside the cell, or the cell was out
	NoRoute                     // a protocol had nowhere to send it
	HopLimit                    // its TTL ran out
	TooLarge                    // it did not fit in a frame
	Malformed                   // it could not be decoded
	ForeignSource               // a program sent it from an address that is not the terminal's
	SlowTerminal                // on a cluster, the terminal was not reading or not attached
	Fading                      // a fade left too little of the signal
	Obstacle                    // a wall did
	Altered                     // a member was handed other bytes than the source sent
	RadioDown                   // a member's radio0 was down or deleted, or its MTU was too small

	// Reasons is how many there are.
	Reasons
)

var names = [Reasons]string{
	"collision", "halfDuplex", "noise", "linkLoss", "queueOverflow", "queueTimeout", "retryLimit", "terminalDown",
	"linkDown", "outOfCell", "noRoute", "hopLimit", "tooLarge", "malformed", "foreignSource", "slowTerminal", "fading", "obstacle",
	"altered",
	"radioDown",
}

// String is the key in results.drops.
func (r Reason) String() string { return names[r] }
