package dsr

import "github.com/hoplab/hoplab/protocol/packet"

// nodeIndex finds a terminal's vertex in one fetch from memory, where a map takes three. The zero value is empty.
type nodeIndex struct {
	slots []indexed // a power of two, at most half of them taken
	count int
}

type indexed struct {
	node   packet.Node // NoNode if the slot is free
	vertex vertexID
}

// slotOf is where the terminal is, or would go. The multiplier spreads runs of numbers.
func (x *nodeIndex) slotOf(n packet.Node) *indexed {
	for i := int(uint32(n) * 0x9e3779b9 >> 15); ; i++ {
		if slot := &x.slots[i&(len(x.slots)-1)]; slot.node == n || slot.node == packet.NoNode {
			return slot
		}
	}
}

func (x *nodeIndex) find(n packet.Node) (v vertexID, found bool) {
	if x.count == 0 {
		return 0, false
	}
	slot := x.slotOf(n)
	return slot.vertex, slot.node != packet.NoNode
}

// add is for a terminal that the index lacks.
func (x *nodeIndex) add(n packet.Node, v vertexID) {
	if x.count++; 2*x.count > len(x.slots) {
		old := x.slots
		x.slots = make([]indexed, max(2*len(old), 16))
		for _, slot := range old {
			if slot.node != packet.NoNode {
				*x.slotOf(slot.node) = slot
			}
		}
	}
	*x.slotOf(n) = indexed{n, v}
}
