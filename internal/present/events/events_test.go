package events

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// logOf is that of a session on the terminals a and b, whose clock the test moves.
func logOf(t *testing.T, w *Writer) (*sessionLog, *clock.Queue) {
	queue := new(clock.Queue)
	m := medium.New(queue, new(frames.Pool), scenario.Topology{Terminals: []scenario.Terminal{{Name: "a", Node: 1}, {Name: "b", Node: 2}}})
	s, err := m.Start(1, scenario.Session{Name: "talk", Protocol: "Flooding"})
	if err != nil {
		t.Fatal(err)
	}
	return newSessionLog(w, m, s), queue
}

func TestRowsNumberPacketsPastTheirWrapAndJoinLostCopies(t *testing.T) {
	var text strings.Builder
	w := NewWriter(&text, false)
	log, queue := logOf(t, w)
	last, first := packet.DataID{Source: 1, Seq: 65535}, packet.DataID{Source: 1, Seq: 0}
	log.Sent(last, 100, 1)
	log.Sent(first, 100, 1)
	queue.RunUntil(1050 * time.Microsecond)
	for _, why := range []drop.Reason{drop.Collision, drop.Noise, drop.Collision} {
		log.Dropped(packet.MainChannel, 1, dataLabel(first), why, 1)
	}
	log.Delivered(2, last, 100, 1050*time.Microsecond)
	queue.RunUntil(2 * time.Second)
	log.Dropped(packet.MainChannel, 1, dataLabel(first), drop.Collision, 1)
	log.MembershipChanged(2, false)
	const want = header + `0.000000000,sent,a,talk,data,a,65535,-,100,,1,0
0.000000000,sent,a,talk,data,a,65536,-,100,,1,0
0.001050000,dropped,a,talk,data,a,65536,collision,,,0,2
0.001050000,dropped,a,talk,data,a,65536,noise,,,0,1
0.001050000,delivered,b,talk,data,a,65535,-,100,1.050000,0,0
2.000000000,dropped,a,talk,data,a,65536,collision,,,0,1
2.000000000,left,b,talk,-,-,,-,,,0,0
`
	if rows, err := w.Finish(); rows != 7 || err != nil || text.String() != want {
		t.Errorf("%d rows, %v:\n%s", rows, err, text.String())
	}
}

func TestSeveralChannelsHaveAColumnAndRowsOfTheirOwn(t *testing.T) {
	var text strings.Builder
	w := NewWriter(&text, false, "main", "second")
	log, _ := logOf(t, w)
	log.Dropped(packet.MainChannel, 1, frames.Label{}, drop.Collision, 1)
	log.Dropped(packet.MainChannel+1, 1, frames.Label{}, drop.Collision, 1)
	log.MembershipChanged(2, false)
	const want = `,lost,channel
0.000000000,dropped,a,talk,control,-,,collision,,,0,1,main
0.000000000,dropped,a,talk,control,-,,collision,,,0,1,second
0.000000000,left,b,talk,-,-,,-,,,0,0,-
`
	if _, err := w.Finish(); err != nil || !strings.HasSuffix(text.String(), want) {
		t.Errorf("%v:\n%s", err, text.String())
	}
}

func TestADeliveryThatIsTakenBackHasNoRow(t *testing.T) {
	var text strings.Builder
	w := NewWriter(&text, true)
	log, queue := logOf(t, w)
	const rounds, each = 5, batchSize + 100
	for round := range rounds {
		queue.RunUntil(time.Duration(round) * 2 * time.Second)
		for i := range each {
			log.Delivered(2, packet.DataID{Source: 1, Seq: uint16(round*each + i)}, 1, 0)
		}
		log.TakenBack(2, packet.DataID{Source: 1, Seq: uint16(round * each)})
	}
	rows, err := w.Finish()
	if got := strings.Count(text.String(), "delivered"); got != rounds*(each-1) || rows != int64(got) || err != nil {
		t.Errorf("%d rows of %d, want %d: %v", got, rows, rounds*(each-1), err)
	}
}

type fullDisk struct{}

var errFull = errors.New("full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestAFullDiskDoesNotStallTheRun(t *testing.T) {
	w := NewWriter(fullDisk{}, false)
	log, _ := logOf(t, w)
	for range 2 * batches * batchSize {
		log.HandedOff(1)
	}
	if _, err := w.Finish(); !errors.Is(err, errFull) {
		t.Errorf("got %v", err)
	}
}
