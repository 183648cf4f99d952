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

// BuildReport writes over buf an IGMPv3 or MLDv2 report, in the group's family. With sources it joins only those.
func BuildReport(buf []byte, from packet.Node, change Change, sources ...packet.Node) packet.IP {
	family := packet.FamilyOf(change.Group)
	var record uint8
	switch {
	case !change.Join:
		record, sources = changeToInclude, nil
	case len(sources) > 0 && change.Current:
		record = modeIsInclude
	case len(sources) > 0:
		record = allowNewSources
	case change.Current:
		record = modeIsExclude
	default:
		record = changeToExclude
	}
	sources = sources[:min(len(sources), mostSources)]
	w := packet.Writer{Family: family}
	w.Raw([]byte{pick[uint8](family, igmpV3Report, mldV2Report), 0, 0, 0, 0, 0, 0, 1, record, 0, 0, uint8(len(sources))})
	w.Addr(change.Group)
	for _, source := range sources {
		w.Node(source)
	}
	return build(buf, from, pick(family, igmpRouters, mldRouters), w.Bytes)
}

// mostSources keeps a report within IPv6's least MTU.
const mostSources = 64

// IsSourceSpecific reports whether a group is in 232.0.0.0/8 or ff3x::/96, where receivers must name its sources (RFC 4607).
func IsSourceSpecific(group netip.Addr) bool {
	b := group.As16()
	if group.Is4() {
		return b[12] == 232
	}
	return b[0] == 0xff && b[1]>>4 == 3 && b[2] == 0 && b[3] == 0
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
