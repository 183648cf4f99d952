package netfile

import (
	"cmp"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// neighbours lists whom each terminal's frames reach at the start. With either, or if it changes, a connection counts both ways whatever its loss.
func (n *Network) neighbours(either bool) [][]int {
	lists := make([][]int, len(n.terminals))
	for _, c := range n.connections {
		for way, from := range c.ends {
			if either || len(c.periods) > 1 || c.loss[way] < 1 && (way == 0 || !c.directed || c.kind == Wires) {
				lists[from] = append(lists[from], c.ends[1-way])
			}
		}
	}
	return lists
}

// components lists the terminals that the first reaches, nearest first, then those that the first of the rest reaches, and so on.
func components(neighbours [][]int) (all [][]int) {
	seen := make([]bool, len(neighbours))
	for start := range neighbours {
		if !seen[start] {
			all = append(all, reach(neighbours, start, seen))
		}
	}
	return all
}

func reach(neighbours [][]int, start int, seen []bool) []int {
	found := []int{start}
	seen[start] = true
	for head := 0; head < len(found); head++ {
		for _, next := range neighbours[found[head]] {
			if !seen[next] {
				seen[next], found = true, append(found, next)
			}
		}
	}
	return found
}

// session is one to start from.
type session struct {
	protocol string
	source   int
	members  []int
}

// starterSession sends from the best connected terminal of the largest part to members at all distances from it.
func (n *Network) starterSession() session {
	const mostMembers = 10
	neighbours := n.neighbours(false)
	for _, wlan := range n.wlans { // Range decides who hears whom, but these are all on one network.
		for _, member := range wlan[1:] {
			neighbours[wlan[0]], neighbours[member] = append(neighbours[wlan[0]], member), append(neighbours[member], wlan[0])
		}
	}
	part := slices.MaxFunc(components(neighbours), func(a, b []int) int { return cmp.Compare(len(a), len(b)) })
	s := session{protocol: "PrefixMesh", source: part[0]}
	isHost := func(i int) bool { return n.terminals[i].role == v1alpha1.RoleHost }
	if i := slices.IndexFunc(part, isHost); i >= 0 {
		s.source = part[i]
	} else if !slices.ContainsFunc(n.connections, func(c connection) bool { return c.directed }) {
		s.source = slices.MaxFunc(part, func(a, b int) int { return cmp.Compare(len(neighbours[a]), len(neighbours[b])) })
	}
	others := reach(neighbours, s.source, make([]bool, len(neighbours)))[1:]
	for i, count := 1, min(len(others), mostMembers); i <= count; i++ {
		s.members = append(s.members, others[i*len(others)/count-1])
	}
	all := func(roles ...v1alpha1.Role) bool {
		return !slices.ContainsFunc(part, func(i int) bool { return !slices.Contains(roles, n.terminals[i].role) })
	}
	if all(v1alpha1.RoleMeshNode) {
		s.protocol = "Flooding"
	} else if all(v1alpha1.RoleRouter, v1alpha1.RoleHost) {
		s.protocol = "PIM"
	}
	return s
}
