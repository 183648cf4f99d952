package basestation

import (
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist"
)

// Missed implements cell.GatewayWatcher. Its notice keeps a gateway that has left the MZONE from telling its tree that the sources are silent.
func (n *Network) Missed(gateway packet.Node) {
	if params.On(n.cfg.Params.KeepAlives) {
		n.packet = cellassist.ActiveNotice(n.packet, n.cfg.Group, gateway)
		n.base.Downlink(gateway, n.packet)
	}
}
