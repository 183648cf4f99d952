package kit_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

type dropLog struct {
	protocol.Env
	queue clock.Queue
	lines []string
}

func (l *dropLog) Now() time.Duration                { return l.queue.Now() }
func (l *dropLog) NewTimer(fire func()) *clock.Timer { return l.queue.NewTimer(fire) }
func (l *dropLog) Drop(why drop.Reason, p packet.IP) {
	l.lines = append(l.lines, fmt.Sprint(string(p), " ", why, " ", l.Now()))
}

func TestAHoldCountsEachPacketThatItGivesUp(t *testing.T) {
	env := new(dropLog)
	hold, reused := kit.NewHold(env, 3, 10*time.Second), make(packet.IP, 1)
	for i, to := range []packet.Node{1, 1, 2, 1} {
		reused[0] = 'a' + byte(i)
		hold.Add(kit.Held{Packet: reused, To: to})
		env.queue.RunUntil(env.Now() + time.Second)
	}
	hold.Release(1, func(h kit.Held) { env.lines = append(env.lines, string(h.Packet)+" sent") })
	env.queue.RunUntil(time.Minute)
	if want := []string{"a queueOverflow 3s", "b sent", "d sent", "c noRoute 12s"}; !slices.Equal(env.lines, want) || hold.Len() != 0 {
		t.Errorf("got %q, want %q", env.lines, want)
	}
}

func TestFloodsRemembersAnyNumberOfMessagesForTheirLifetime(t *testing.T) {
	floods := kit.NewFloods(time.Second)
	for _, round := range []struct {
		at    time.Duration
		isNew bool
	}{{0, true}, {999 * time.Millisecond, false}, {2 * time.Second, true}} {
		for id := range uint32(1000) {
			if floods.Add(1, id, round.at) != round.isNew {
				t.Fatalf("at %v, message %d: want new to be %v", round.at, id, round.isNew)
			}
		}
	}
}

func TestATableAgreesWithAMap(t *testing.T) {
	var table kit.Table[int, time.Duration]
	expiries, r := map[int]time.Duration{}, rng.Stream(1)
	for now := range time.Duration(5000) {
		if key, lifetime := r.IntN(60), time.Duration(r.IntN(80)); r.IntN(5) == 0 {
			table.Delete(key)
			delete(expiries, key)
		} else {
			table.Set(key, now+lifetime, now, lifetime)
			expiries[key] = now + lifetime
		}
		for key := range 60 {
			if got, ok := table.Get(key, now); ok != (now < expiries[key]) || ok && got != expiries[key] {
				t.Fatalf("at %d, key %d gives %d, %v; it expires at %d", now, key, got, ok, expiries[key])
			}
		}
	}
}
