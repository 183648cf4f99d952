package clock

import (
	"slices"
	"testing"
	"time"
)

func TestTimersOfOneInstantFireInOrderOfRankHoweverTheyWereSet(t *testing.T) {
	var q Queue
	var fired, want []uint64
	for i := range uint64(100) { // Enough for the queue to gain its wheel.
		rank := i * 37 % 100
		q.SetRank(rank)
		After(&q, time.Millisecond, func() { fired = append(fired, rank) })
		want = append(want, i)
	}
	q.RunBefore(time.Millisecond)
	if at, rank, _ := q.NextRank(); len(fired) > 0 || q.Now() != at || rank != 1 {
		t.Fatalf("at %v, %v have fired, and the next has the rank %d", q.Now(), fired, rank)
	}
	for range want {
		q.Step()
	}
	if !slices.Equal(fired, want) {
		t.Errorf("they fired in the order %v", fired)
	}
}
