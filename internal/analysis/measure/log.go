package measure

import (
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Log is told of each thing as a meter counts it, and so adds up to the results. It also hears of the joins
// and leaves before the meter's From.
type Log interface {
	// Sent gives the number of members that expect the packet.
	Sent(id packet.DataID, payloadBytes, expected int)
	Delivered(at packet.Node, id packet.DataID, payloadBytes int, delay time.Duration)
	// TakenBack undoes a recent Delivered.
	TakenBack(at packet.Node, id packet.DataID)
	Duplicated(at packet.Node, id packet.DataID)
	// Transmitted only lends the frame.
	Transmitted(f *frames.Frame)
	// Dropped gives the channel that the frame was on, if any, and the terminal that sent or held it, or NoNode.
	Dropped(channel packet.Channel, from packet.Node, label frames.Label, why drop.Reason, copies uint32)
	MembershipChanged(n packet.Node, member bool)
	HandedOff(n packet.Node)
}
