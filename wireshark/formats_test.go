package wireshark_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocol"
)

// format is what the test knows of a protocol.
type format struct {
	// filter is the dissector's name for it, or "" if all that it sends is standard.
	filter string
	// traffic runs the protocol's own scripts, which were written to reach each message.
	traffic traffic
	// groupless says that its messages do not name the group.
	groupless bool
	// types are the names of its messages.
	types string
	// agree pairs a pattern for Definition.Describe with the field that must hold what it captures.
	// A terminal is #NUMBER, and a pattern with no group stands for a flag, which is set just when it matches.
	agree map[string]string
}

type traffic func(t *testing.T, d protocol.Definition, group netip.Addr, watch func(*testbed.Network))

func scripts(folder, parameters string) traffic {
	return func(t *testing.T, d protocol.Definition, group netip.Addr, watch func(*testbed.Network)) {
		testbed.Replay(t, "../protocols/"+folder, testbed.Tuned(t, d, parameters), group, watch)
	}
}

var formats = map[string]format{
	"Flooding": {traffic: scripts("flooding/testdata", "")},
	"SMF":      {traffic: scripts("smf/testdata", "")},
	"CellularAssisted": {
		filter: "cellassist", traffic: scripts("cellassist/testdata", "{mzoneRadius: 100, positionError: 0, membershipInterval: 1h}"),
		types: "Instr_MQuery Instr_MConn Inf_No-Route Inf_NOH MQuery MConn MReply MRepair MAck MTL Inf_Loss",
		agree: map[string]string{
			`^Instr.* ttl=(\d+)`: "ttl", `noh=(\d+)`: "noh", `origin=(\S+)`: "origin", `gateway=(\S+)`: "gateway",
			`lost=(\d+)`: "lost", `last=(#\d+)`: "last_source", `last=#\d+/(\d+)`: "last_seq",
			` R\b`: "flags.refresh", ` L\b`: "flags.leave", ` I\b`: "flags.idle",
		},
	},
	"MRDC": {
		filter: "mrdc", traffic: scripts("mrdc/testdata", ""),
		types: "CA RAR RAA JI Leave HandOver Dismiss",
		agree: map[string]string{
			`^\w+ (#\d+)/`: "core", `^\w+ #\d+/(\d+)`: "reference", `from (\S+)`: "origin", `(?:succeeding|to|for) (\S+)`: "target",
		},
	},
	"HOMRP": {
		filter: "homrp", traffic: scripts("homrp/testdata/scripts", ""),
		types: "JOIN_REQUEST JOIN_REPLY JOIN_CONFIRM TREE_CONSOLIDATION DISJOIN_REQ DISJOIN_RELAY_REQ DISJOIN_RELAY_REP DISJOIN_ACK",
		agree: map[string]string{
			`tree=(\d+)`: "tree", `core=(\S+)`: "core", `distance=(\d+)`: "distance", `root=(#\d+)`: "root", `root=#\d+/(\d+)`: "epoch",
			`level=(\d+)`: "level", `relays=(\d+)`: "relays", ` to=(\S+)`: "requester", `parent=(\S+)`: "parent", `leaver=(\S+)`: "leaver",
			`ancestors=(\S+)`: "ancestor", `children=(\S+)`: "child", ` orphan`: "flags.orphan", ` mrn`: "flags.mrn",
		},
	},
	"ODMRP": {
		filter: "odmrp", traffic: scripts("odmrp/testdata", ""),
		types: "JoinQuery JoinReply Unreachable",
		agree: map[string]string{
			`(?:source=|\[)(#\d+)`: "source", `seq=(\d+)`: "seq", `hops=(\d+)`: "hops", `via (#\d+)`: "next_hop",
			` R\b`: "flags.r", ` F\b`: "flags.f",
		},
	},
	"MAODV": {
		filter: "maodv", traffic: scripts("maodv/testdata", ""), groupless: true,
		types: "RREQ RREP MACT GRPH",
		agree: map[string]string{
			`origin=(#\d+)`: "origin", `seq=(\d+)`: "seq", `hops=(\d+)`: "hops", `leader=(#\d+)`: "leader", `distance=(\d+)`: "distance",
			`upstream=(#\d+)`: "upstream", `^RREQ.* J\b`: "flags.join", `^RREQ.* R\b`: "flags.repair", `^RREP.* R\b`: "flags.repaired",
			`^MACT J`: "flags.graft", `^MACT P`: "flags.prune", `^MACT G`: "flags.lead", `^MACT.* U`: "flags.update", `^MACT R`: "flags.reboot",
			`^GRPH.* U`: "flags.new_leader", `^GRPH.* O`: "flags.off_tree",
		},
	},
	"AMRoute": {
		filter: "amroute", traffic: scripts("amroute/testdata/scripts", ""),
		types: "JOIN-REQ JOIN-ACK JOIN-NAK TREE-CREATE TREE-CREATE-NAK",
		agree: map[string]string{`core=(\S+)`: "source", `seq=(\d+)`: "seq", `ttl=\d+/(\d+)`: "initial_ttl"},
	},
	"MoSReM": {
		filter: "mosrem", traffic: scripts("mosrem/testdata", ""),
		types: "RqM RpM eBNM rBNM Rm_IN Rm_OUT BindingUpdate BindingAck Announcement Data Tunnel",
		agree: map[string]string{
			`(?:router|new|branching|now)=(\S+)`: "subject", `(?:by|existing|replaces|successor|towards)=(\S+)`: "peer", `receiver=(\S+)`: "receiver",
			` S\b`: "flags.s", ` R\b`: "flags.r", ` L\b`: "flags.leave", ` H\b`: "flags.handoff", ` K\b`: "flags.keep",
			` P\b`: "flags.predicted", `unserved=(\d+)`: "unserved",
		},
	},
	"PIM": {
		filter: "roaming", groupless: true, traffic: scripts("mobileip/testdata/pim", ""), types: "Advertisement", agree: map[string]string{`reach=(\d+)`: "reach"},
	},
	"HomeAgent": {
		filter: "homeagent", groupless: true, traffic: scripts("mobileip/testdata/homeagent", ""), types: "Registration Reply Tunnel ReverseTunnel",
		agree: map[string]string{`mobile=(\S+)`: "mobile", `home=(\S+)`: "home", ` at=(\S+)`: "care_of", ` and=(\S+)`: "kept"},
	},
	"PrefixMesh": {
		filter: "prefixmesh", traffic: scripts("prefixmesh/testdata", ""),
		types: "GW_INFO MCAST_RREQ MCAST_RREP",
		agree: map[string]string{
			`GW_INFO (\S+)`: "gateway", `seq=(\d+)`: "info_seq", `distance=(\d+)`: "distance", `RREQ source=(\S+)`: "source",
			`hops=(\d+)`: "hops", `depth=(\d+)`: "depth", `RREP \w+=(\S+)`: "towards", `RREP gateway`: "flags.gateway", ` prune`: "flags.prune",
		},
	},
}

// numberFields are those of format.agree that are not addresses, and so have no twin for IPv6.
var numberFields = strings.Fields("ttl noh lost last_seq reference tree distance epoch level relays seq hops initial_ttl info_seq depth reach unserved")
