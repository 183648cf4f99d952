package smf

import (
	"encoding/hex"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/hoplab/hoplab/internal/testneed"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

var sample = hello{
	origin: 1, interval: timeCode(2 * time.Second), validity: timeCode(6 * time.Second), priority: 5,
	links: []report{{node: 2, status: symmetric, priority: 3}, {node: 259, status: heard, priority: 4}},
}

func encoded(h hello, family packet.Family) []byte {
	w := packet.Writer{Family: family}
	h.encode(&w)
	return w.Bytes
}

func TestRFC5497TimeCodes(t *testing.T) {
	for d, want := range map[time.Duration]uint8{time.Second: 0x50, 2 * time.Second: 0x58, 6 * time.Second: 0x64, 6*time.Second + 1: 0x65} {
		if got := timeCode(d); got != want || timeOf(got) < d {
			t.Errorf("%v has the code %#x, which is %v; want %#x", d, got, timeOf(got), want)
		}
	}
}

func TestTheLargestHelloFitsAFrame(t *testing.T) {
	h := hello{origin: 1}
	for n := range packet.Node(maxLinks) {
		h.links = append(h.links, report{node: n + 2, status: symmetric})
	}
	var got hello
	b := encoded(h, packet.IPv6)
	if err := got.decode(b, packet.IPv6); err != nil || !reflect.DeepEqual(got, h) || len(b)+48 > packet.MaxLen {
		t.Errorf("%d bytes gave %d links, %v", len(b), len(got.links), err)
	}
}

func TestOtherLayoutsAreRead(t *testing.T) {
	b, _ := hex.DecodeString("08" + "0001" + // a packet sequence number
		"05030006" + "0000" + // a message of another type
		"00730025" + "01000009" + "0004" + "01100164" + // hop limit, hop count, sequence number; validity
		"0210" + "0a4d0002" + "0a4d0003" + "20" + // no head, and a prefix length
		"000a" + "0350000101" + "0350010100") // one TLV for each address
	var got hello
	want := hello{validity: 0x64, priority: defaultPriority, links: []report{{2, symmetric, defaultPriority}, {3, lost, defaultPriority}}}
	if err := got.decode(b, packet.IPv4); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestTsharkDecodesHellos(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil {
		testneed.Missing(t, "tshark")
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "hello.pcap"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	capture := pcapgo.NewWriter(file)
	if err := capture.WriteFileHeader(65535, layers.LinkTypeEthernet); err != nil {
		t.Fatal(err)
	}
	for _, family := range []packet.Family{packet.IPv4, packet.IPv6} {
		p := packet.BuildUDP(nil, packet.Header{Src: family.Addr(1), Dst: manetRouters[family], TTL: 1}, manetPort, encoded(sample, family))
		frame := frames.AppendEthernet(nil, 1, packet.Broadcast, p)
		if err := capture.WritePacket(gopacket.CaptureInfo{CaptureLength: len(frame), Length: len(frame)}, frame); err != nil {
			t.Fatal(err)
		}
	}
	out, err := exec.Command("tshark", "-n", "-r", file.Name(), "-V").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"HELLO (NHDP)", "10.77.1.3", "fd68:6c00::103", "Signaling message interval: 0x58", "Link status", "THIS_IF"} {
		if !strings.Contains(string(out), want) {
			t.Errorf("tshark shows no %q", want)
		}
	}
	if t.Failed() || strings.Contains(string(out), "Malformed") || strings.Contains(string(out), "Expert Info (Warn") {
		t.Errorf("tshark shows:\n%s", out)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(encoded(sample, packet.IPv4))
	f.Add(encoded(sample, packet.IPv6))
	f.Fuzz(func(t *testing.T, b []byte) {
		for _, family := range []packet.Family{packet.IPv4, packet.IPv6} {
			var first, second hello
			if first.decode(b, family) != nil || len(first.links) > maxLinks {
				continue
			}
			err := second.decode(encoded(first, family), family)
			if err != nil || !slices.Equal(first.links, second.links) || first.priority != second.priority || first.validity != second.validity {
				t.Errorf("%+v came back as %+v, %v", first, second, err)
			}
		}
	})
}
