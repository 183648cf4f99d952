package resolve

import (
	"cmp"
	"fmt"
	"slices"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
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

// picked is who, with a count drawn from the seed if pick says so. Each Terminal draws a lot of its own, and the lowest win.
// So a larger count only adds to a smaller one's choice, and one more Terminal displaces at most one.
func (s *scope) picked(field string, who v1alpha1.Who, pick v1alpha1.Pick) []packet.Node {
	if pick != v1alpha1.PickRandom || who.Count == nil {
		return s.who(field, who)
	}
	count := int(*who.Count)
	who.Count = nil
	before := len(s.problems)
	nodes := s.who(field, who)
	if len(s.problems) > before {
		return nil
	}
	if count > len(nodes) {
		s.problems.Missing(s.object, field+".count", "is %d, but there are %d Terminals to pick from", count, len(nodes))
		return nil
	}
	lots := make(map[packet.Node]uint64, len(s.nodes))
	for name, node := range s.nodes {
		source := rng.Source(s.topology.Spec.Seed, "pick", s.object.Name, field, name)
		lots[node] = source.Uint64()
	}
	byLot := slices.SortedFunc(slices.Values(nodes), func(a, b packet.Node) int { return cmp.Compare(lots[a], lots[b]) })
	return slices.DeleteFunc(nodes, func(n packet.Node) bool { return count == 0 || lots[n] > lots[byLot[count-1]] })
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
