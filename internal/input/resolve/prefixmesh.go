package resolve

import (
	"fmt"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/packet"
)

// checkPrefixMesh makes sure that the Terminals which the block names can do what it asks of them.
func (s *scope) checkPrefixMesh(block *params.PrefixMesh) {
	s.checkRouter("spec.prefixMesh.pim.rendezvousPoint", block.PIM.RendezvousPoint)
	for i, filter := range block.GroupFilters {
		field := fmt.Sprintf("spec.prefixMesh.groupFilters[%d]", i)
		for j, name := range filter.Gateways {
			field := fmt.Sprintf("%s.gateways[%d]", field, j)
			if role, found := s.role(field, name); found && role != v1alpha1.RoleGateway {
				s.problems.Invalid(s.object, field, "Terminal %s does not have role: Gateway", name)
			}
		}
		s.checkGroups(field+".allow", filter.Allow)
		s.checkGroups(field+".deny", filter.Deny)
	}
}

// checkRouter makes sure that a name, if given, is that of a Terminal that routes on a wire.
func (s *scope) checkRouter(field, name string) {
	if name == "" {
		return
	}
	hasWire := slices.ContainsFunc(s.topology.Spec.Wires, func(w v1alpha1.Wire) bool { return slices.Contains(w.Between, name) })
	if role, found := s.role(field, name); found && (role == v1alpha1.RoleHost || !hasWire) {
		s.problems.Invalid(s.object, field, "Terminal %s routes on no wire: name a Router or a Gateway that has one", name)
	}
}

func (s *scope) role(field, name string) (role v1alpha1.Role, found bool) {
	if s.node(field, name) == packet.NoNode {
		return "", false
	}
	return s.terminals[slices.IndexFunc(s.terminals, func(t *v1alpha1.Terminal) bool { return t.Name == name })].Spec.Role, true
}

func (s *scope) checkGroups(field string, entries []string) {
	for i, text := range entries {
		if _, ok := params.ParseGroups(text); !ok {
			s.problems.Invalid(s.object, fmt.Sprintf("%s[%d]", field, i), "%q is not a multicast address, or a range of them such as ff05::/16 or 239.1.0.0/16", text)
		}
	}
}
