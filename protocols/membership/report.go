package membership

import (
	"net/netip"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Group record types.
const (
	modeIsInclude = iota + 1
	modeIsExclude
	changeToInclude
	changeToExclude
	allowNewSources
	blockOldSources
)

var (
	igmpRouters = netip.MustParseAddr("224.0.0.22")
	mldRouters  = netip.MustParseAddr("ff02::16")
)

// Change is what a report says of one group.
type Change struct {
	Group netip.Addr
	Join  bool
	// Current marks the answer to a query, which restates a join.
	Current bool
}

// BuildReport writes over buf an IGMPv3 or MLDv2 report, in the group's family.
func BuildReport(buf []byte, from packet.Node, change Change) packet.IP {
	family := packet.FamilyOf(change.Group)
	record := uint8(changeToInclude)
	if change.Join && change.Current {
		record = modeIsExclude
	} else if change.Join {
		record = changeToExclude
	}
	w := packet.Writer{Family: family}
	w.Raw([]byte{pick[uint8](family, igmpV3Report, mldV2Report), 0, 0, 0, 0, 0, 0, 1, record, 0, 0, 0})
	w.Addr(change.Group)
	return build(buf, from, pick(family, igmpRouters, mldRouters), w.Bytes)
}

// ParseReport reads a report or a leave of any version. ok is false for any other packet.
func ParseReport(p packet.IP) (changes []Change, ok bool) {
	r, ok := message(p)
	if !ok {
		return nil, false
	}
	family := p.Family()
	kind := r.Raw(4)[0]
	switch {
	case kind == pick[uint8](family, igmpV3Report, mldV2Report):
		changes = parseRecords(&r)
	case family == packet.IPv4 && (kind == igmpV1Report || kind == igmpV2Report || kind == igmpV2Leave):
		changes = []Change{{Group: r.Addr(), Join: kind != igmpV2Leave}}
	case family == packet.IPv6 && (kind == mldV1Report || kind == mldV1Done):
		r.Raw(4)
		changes = []Change{{Group: r.Addr(), Join: kind == mldV1Report}}
	default:
		return nil, false
	}
	if r.Err() != nil {
		return nil, false
	}
	return changes, true
}

func parseRecords(r *packet.Reader) (changes []Change) {
	r.Raw(2)
	for left := r.Uint16(); left > 0 && r.Err() == nil; left-- {
		record, auxWords, sources := r.Uint8(), int(r.Uint8()), int(r.Uint16())
		change := Change{Group: r.Addr(), Current: record == modeIsInclude || record == modeIsExclude}
		r.Raw(sources*r.Family.AddrLen() + auxWords*4)
		switch record {
		case modeIsExclude, changeToExclude:
			change.Join = true
		case modeIsInclude, changeToInclude:
			change.Join = sources > 0
		case allowNewSources:
			if change.Join = sources > 0; !change.Join {
				continue
			}
		default: // Blocking some sources does not say whether others remain: only a query can tell.
			continue
		}
		changes = append(changes, change)
	}
	return changes
}
