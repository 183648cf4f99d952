package basestation

import (
	"math"
	"math/bits"
	"slices"

	"github.com/hoplab/hoplab/protocol/geo"
)

type square struct{ x, y int32 }

func squareOf(p geo.Point, side float64) square {
	return square{int32(math.Floor(p.X / side)), int32(math.Floor(p.Y / side))}
}

// squares numbers the occupied squares of a grid from 0. It is filled anew each second, which a map is too slow for.
type squares struct {
	// slots is an open hash table of numbers plus one.
	slots    []int32
	occupied []occupied
}

type occupied struct {
	square
	terminals int
	// near[:nearCount] are the numbers of the occupied squares among this and the eight around it, row by row.
	near      [9]int32
	nearCount int
}

// reset empties the grid, and makes room for so many terminals.
func (s *squares) reset(terminals int) {
	size := 4 << bits.Len(uint(terminals))
	s.slots = slices.Grow(s.slots[:0], size)[:size]
	clear(s.slots)
	s.occupied = s.occupied[:0]
}

func (s *squares) slot(at square) *int32 {
	hash := uint32(at.x)*0x9e3779b1 + uint32(at.y)*0x85ebca77
	for i := int(hash >> 8); ; i++ {
		slot := &s.slots[i&(len(s.slots)-1)]
		if *slot == 0 || s.occupied[*slot-1].square == at {
			return slot
		}
	}
}

// enter counts a terminal into a square, and says how many were there before it.
func (s *squares) enter(at square) (number int32, before int) {
	slot := s.slot(at)
	if *slot == 0 {
		s.occupied = append(s.occupied, occupied{square: at})
		*slot = int32(len(s.occupied))
	}
	number = *slot - 1
	before = s.occupied[number].terminals
	s.occupied[number].terminals++
	return number, before
}

// connect prepares around, once every terminal has entered.
func (s *squares) connect() {
	for i := range s.occupied {
		o := &s.occupied[i]
		for step := range int32(len(o.near)) {
			slot := s.slot(square{o.x + step%3 - 1, o.y + step/3 - 1})
			if *slot != 0 {
				o.near[o.nearCount] = *slot - 1
				o.nearCount++
			}
		}
	}
}

func (s *squares) around(number int32) []int32 {
	o := &s.occupied[number]
	return o.near[:o.nearCount]
}
