package dsr

import (
	"bytes"
	"encoding/binary"
	"os/exec"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/testneed"
	"github.com/hoplab/hoplab/protocol/packet"
)

// samples has a packet for each option, from terminal 1 to terminal 4.
func samples() (packets []packet.IP) {
	udp := packet.BuildUDP(nil, packet.Header{Src: packet.Node(1).IPv4(), Dst: packet.Node(4).IPv4(), TTL: 9}, 7000, []byte("hi"))
	broken := routeError{salvage: 2, from: 2, notify: 1, to: 3}
	for _, h := range []header{
		{hasRequest: true, request: routeRequest{id: 0x0102, target: 4, record: []packet.Node{2, 3}}, hasError: true, broken: broken},
		{hasReply: true, reply: []packet.Node{3, 2, 1}},
	} {
		h.next = noNextHeader
		packets = append(packets, h.encode(nil, udp, nil))
	}
	h := header{next: packet.ProtoUDP}
	h.follow([]packet.Node{5, 2, 3, 4}, 13)
	return append(packets, h.encode(nil, udp, udp.Payload()))
}

func TestTsharkReadsEveryOption(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil {
		testneed.Missing(t, "tshark")
	}
	const magic, version, snapLen, rawIP = 0xa1b2c3d4, 0x00020004, 0xffff, 101
	capture, _ := binary.Append(nil, binary.BigEndian, []uint32{magic, version, 0, 0, snapLen, rawIP})
	for _, p := range samples() {
		capture, _ = binary.Append(capture, binary.BigEndian, []uint32{0, 0, uint32(len(p)), uint32(len(p))})
		capture = append(capture, p...)
	}
	tshark := exec.Command("tshark", "-r", "-", "-T", "fields")
	for _, field := range strings.Fields(`_ws.malformed dsr.option.err.src dsr.option.err.unreachablenode dsr.option.rreq.id
		dsr.option.rreq.targetaddress dsr.option.rreq.address dsr.option.rrep.address
		dsr.option.srcrt.salvage dsr.option.srcrt.segsleft udp.dstport`) {
		tshark.Args = append(tshark.Args, "-e", field)
	}
	tshark.Stdin = bytes.NewReader(capture)
	out, err := tshark.Output()
	const want = "10.77.0.2 10.77.0.3 0x0102 10.77.0.4 10.77.0.2,10.77.0.3 10.77.0.3,10.77.0.2,10.77.0.1 0x0d 2 7000"
	if got := strings.Join(strings.Fields(string(out)), " "); err != nil || got != want {
		t.Errorf("got  %s, %v\nwant %s", got, err, want)
	}
}

func FuzzDecode(f *testing.F) {
	for _, p := range samples() {
		f.Add(p.Payload())
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		p := packet.BuildIP(nil, packet.Header{Src: packet.Node(1).IPv4(), Dst: packet.Node(4).IPv4()}, protoDSR, b[:min(len(b), packet.MaxLen)])
		var h header
		payload, err := h.decode(p)
		if err != nil {
			return
		}
		want, _ := describe(p, packet.Node.String)
		again := h.encode(nil, p, payload)
		rest, err := h.decode(again)
		if got, _ := describe(again, packet.Node.String); err != nil || got != want || !bytes.Equal(rest, payload) {
			t.Errorf("%q comes back as %q, %v", want, got, err)
		}
	})
}
