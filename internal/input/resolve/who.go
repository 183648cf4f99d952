package resolve

import (
	"fmt"
	"slices"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/protocol/packet"
)

// who gives named Terminals in the order written, and others in natural order of name.
func (s *scope) who(field string, who v1alpha1.Who) []packet.Node {
	switch {
	case who.Selector != nil:
		return s.selected(field+".selector", who.Selector)
	case who.Fleet != "":
		return s.fleet(field, who)
	}
	nodes := make([]packet.Node, len(who.Terminals))
	for i, name := range who.Terminals {
		nodes[i] = s.node(fmt.Sprintf("%s.terminals[%d]", field, i), name)
	}
	return nodes
}

func (s *scope) selected(field string, spec *metav1.LabelSelector) []packet.Node {
	selector, err := metav1.LabelSelectorAsSelector(spec)
	if err != nil {
		s.problems.Invalid(s.object, field, "%v", err)
		return nil
	}
	nodes := s.matching(selector)
	if len(nodes) == 0 {
		s.problems.Missing(s.object, field, "%q matches no Terminal of RadioTopology %s", selector.String(), s.topology.Name)
	}
	return nodes
}

func (s *scope) fleet(field string, who v1alpha1.Who) []packet.Node {
	var names []string
	for _, fleet := range s.topology.Spec.Fleets {
		names = append(names, fleet.Name)
	}
	if !slices.Contains(names, who.Fleet) {
		s.problems.Missing(s.object, field+".fleet", "RadioTopology %s has no fleet %q%s", s.topology.Name, who.Fleet, problem.DidYouMean(who.Fleet, names))
		return nil
	}
	nodes := s.matching(labels.SelectorFromValidatedSet(labels.Set{v1alpha1.FleetLabel: who.Fleet}))
	switch {
	case who.Count == nil:
		return nodes
	case int(*who.Count) > len(nodes):
		s.problems.Missing(s.object, field+".count", "is %d, but fleet %s has %d Terminals", *who.Count, who.Fleet, len(nodes))
		return nil
	default:
		return nodes[:*who.Count]
	}
}

func (s *scope) matching(selector labels.Selector) []packet.Node {
	var nodes []packet.Node
	for _, terminal := range s.terminals {
		if selector.Matches(labels.Set(terminal.Labels)) {
			nodes = append(nodes, s.nodes[terminal.Name])
		}
	}
	return nodes
}
