package gps

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
)

// newReceiver is that of a, which drives west from the origin. b reaches it, and c is within a's range but too weak to answer.
func newReceiver() Receiver {
	driving := mobility.Spec{Height: 2, Waypoints: []mobility.Waypoint{{At: 100 * time.Second, Position: geo.Point{X: -1000}, Height: 2}}}
	e := virtual.New(scenario.Topology{Radio: radio.Config{Propagation: radio.TwoRayGround}, Terminals: []scenario.Terminal{
		{Name: "a", Node: 1, Mobility: driving, GPS: &scenario.Origin{Longitude: -70.5, Latitude: -33.25}},
		{Name: "b", Node: 2, Mobility: mobility.Spec{Start: geo.Point{X: 100}}},
		{Name: "c", Node: 3, Mobility: mobility.Spec{Start: geo.Point{Y: 100}}, Range: 50},
	}})
	return Receiver{Medium: e.Medium, Node: 1, Started: true, Now: 1500 * time.Millisecond, Date: time.Date(2026, 3, 4, 5, 6, 7, 0, time.UTC)}
}

func post(body string) string {
	return fmt.Sprintf("POST / HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s", len(body), body)
}

func wantIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func TestRequestsAreAnsweredHoweverTheyAreCutUp(t *testing.T) {
	chunked := "POST / HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\na\r\nmove a 7,8\r\n0\r\n\r\n"
	requests := "GET / HTTP/1.1\r\nHost: x\r\n\r\n" + post("move a 100,0,30") + chunked + "GET / HTTP/1.0\r\n\r\n"
	for _, size := range []int{1, 7, len(requests)} {
		r := newReceiver()
		var c Conversation
		var replies string
		for rest := requests; rest != ""; {
			piece := rest[:min(size, len(rest))]
			rest = rest[len(piece):]
			reply, last := c.Hear(r, []byte(piece))
			replies += string(reply)
			if last != (rest == "") {
				t.Fatalf("in pieces of %d, last is %v before %q", size, last, rest)
			}
		}
		wantIn(t, replies, `"time":1.5,"position":[0,0],"height":2,"velocity":[-10,0],"neighbours":[{"name":"b","address":"10.77.0.2","channel":"main","signalDBm":-`,
			`"position":[100,0],"height":30,"velocity":[0,0]`, `"position":[7,8],"height":30`)
		if strings.Count(replies, "200 OK") != 4 || strings.Contains(replies, `"c"`) || r.Medium.Steering().ByPrograms != 2 {
			t.Errorf("in pieces of %d, after %+v:\n%s", size, r.Medium.Steering(), replies)
		}
	}
}

func TestAProgramCanOnlyMoveItsOwnTerminal(t *testing.T) {
	r := newReceiver()
	for request, want := range map[string]string{
		post("move b 0,0"): "403", post("link a b down"): "403", post("power a off"): "403", post(`{"position":[1,2]}`): "400", post(""): "400",
		"GET /b HTTP/1.0\r\n\r\n": "404", "PUT / HTTP/1.0\r\n\r\n": "405", "hello\n\n": "400", strings.Repeat("x", MaxRequest+1): "413",
	} {
		reply, _ := new(Conversation).Hear(r, []byte(request))
		wantIn(t, string(reply), "HTTP/1.1 "+want)
	}
	r.Started = false
	reply, _ := new(Conversation).Hear(r, []byte(post("move a 1,1")))
	wantIn(t, string(reply), "HTTP/1.1 503")
	if log := r.Medium.SteeringLog(); len(log.Jumps)+len(log.Switches) > 0 {
		t.Errorf("%+v", log)
	}
}

func TestAFixIsInDegreesAndMinutesFromTheOrigin(t *testing.T) {
	wantIn(t, string(newReceiver().Fix()),
		"$GPRMC,050607.00,A,3315.00000,S,07030.00000,W,19.438,270.0,040326,,,A*", "$GPGGA,050607.00,3315.00000,S,07030.00000,W,1,08,1.0,2.00,M,")
	if got := angle(9.999999999, 2, "N", "S"); got != "1000.00000,N" {
		t.Errorf("just under 10 degrees is %s", got)
	}
}
