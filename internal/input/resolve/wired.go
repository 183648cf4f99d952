package resolve

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// What a wire's absent fields mean.
const (
	defaultWireDelay    = time.Millisecond
	defaultWireRateMbps = 100
)

func (s *scope) wires() []wired.Wire {
	var wires []wired.Wire
	ends := s.wireEnds()
	for i, wire := range s.topology.Spec.Wires {
		if pair, ok := ends(i, wire.Between); ok {
			wires = append(wires, wired.Wire{
				A: pair[0], B: pair[1], Delay: ptr.Deref(wire.Delay, params.Span(defaultWireDelay)).Duration,
				RateMbps: ptr.Deref(wire.RateMbps, defaultWireRateMbps), Loss: ptr.Deref(wire.Loss, 0),
				Down: ptr.Deref(wire.Down, false), Cost: int(wire.Cost), ReverseCost: int(wire.ReverseCost), ReverseLoss: wire.ReverseLoss,
				Interface: wire.Interface,
			})
		}
	}
	return wires
}

// wireEnds resolves the pairs of the wires in turn, refusing one that has a wire already.
func (s *scope) wireEnds() func(i int, between v1alpha1.Pair) ([2]packet.Node, bool) {
	seen := map[[2]string]int{}
	return func(i int, between v1alpha1.Pair) ([2]packet.Node, bool) {
		field, before := fmt.Sprintf("spec.wires[%d].between", i), len(s.problems)
		names := [2]string{slices.Min(between), slices.Max(between)}
		if first, twice := seen[names]; twice {
			s.problems.Invalid(s.object, field, "names the same pair as spec.wires[%d]; a wire works both ways", first)
		}
		seen[names] = i
		pair := s.pair(field, between)
		return pair, len(s.problems) == before
	}
}

func gatewayPrefix(terminal *v1alpha1.Terminal) (netip.Prefix, error) {
	if terminal.Spec.Prefix == "" {
		return netip.Prefix{}, nil
	}
	prefix, err := netip.ParsePrefix(terminal.Spec.Prefix)
	if err != nil || !prefix.Addr().Is6() || prefix.Bits() > 64 || !prefix.Addr().IsGlobalUnicast() ||
		prefix != prefix.Masked() || prefix.Overlaps(packet.Subnet6) {
		return netip.Prefix{}, problem.Problem{Object: Ref(v1alpha1.KindTerminal, terminal), Field: "spec.prefix", Cause: fmt.Sprintf(
			"%q is not a routable IPv6 prefix of at most 64 bits outside %s: write one like 2001:db8:1::/64", terminal.Spec.Prefix, packet.Subnet6)}
	}
	return prefix, nil
}

// checkPrefixes refuses gateways whose prefixes overlap, since routes to them would be ambiguous.
func (s *scope) checkPrefixes(terminals []scenario.Terminal) {
	gateways := slices.DeleteFunc(slices.Clone(terminals), func(t scenario.Terminal) bool { return t.Role != wired.Gateway })
	slices.SortStableFunc(gateways, func(a, b scenario.Terminal) int { return a.Station().Prefix.Addr().Compare(b.Station().Prefix.Addr()) })
	for i := 1; i < len(gateways); i++ {
		if a, b := gateways[i-1], gateways[i]; a.Station().Prefix.Overlaps(b.Station().Prefix) {
			s.problems.Invalid(s.object, "", "the prefixes of the gateways %s (%s) and %s (%s) overlap: give each its own",
				a.Name, a.Station().Prefix, b.Name, b.Station().Prefix)
		}
	}
}
