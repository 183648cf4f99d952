package wireshark_test

import (
	"bytes"
	"fmt"
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/present/capture"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/amroute"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/prefixmesh"
)

// sample captures the first few frames of each shape, with what the Go decoders make of them.
type sample struct {
	medium.Unobservant
	definition protocol.Definition
	next       medium.Observer
	shapes     map[string]int
	frames     []sent
}

type sent struct {
	described string
	ip        packet.IP
	label     frames.Label
}

var digits = regexp.MustCompile(`\d+`)

func (s *sample) Transmitted(f *frames.Frame, attempt int) {
	frame := sent{label: f.Label}
	if s.definition.Describe != nil {
		frame.described = s.definition.Describe(f.IP(), packet.Node.String)
	}
	shape := fmt.Sprint(f.Via, len(f.Bytes), digits.ReplaceAllString(frame.described, ""))
	if s.shapes[shape]++; s.shapes[shape] <= 10 {
		frame.ip = slices.Clone(f.IP())
		s.frames = append(s.frames, frame)
		s.next.Transmitted(f, attempt)
	}
}

// record runs a protocol's scripts and a restless world, and adds them to a capture.
func record(t *testing.T, w *capture.Writer, d protocol.Definition, group netip.Addr) []sent {
	f, known := formats[d.Name]
	if !known {
		t.Fatalf("add %s to the dissector, and to formats", d.Name)
	}
	s := &sample{definition: d, shapes: map[string]int{}}
	watch := func(lab *testbed.Network) {
		s.next = w.Observer(lab.Medium, &lab.Queue)
		lab.Medium.Observe(s)
	}
	f.traffic(t, d, group, watch)
	if d.Paths == protocol.AdHoc && !d.UsesCell {
		world := testbed.NewWorld(d.Name, 1, radio.Ideal)
		world.Session.Group = group
		lab := testbed.Start(t, world.Topology, world.Session)
		watch(lab)
		for _, n := range world.Sources {
			lab.Session.Stream(scenario.Source{Node: n, PacketsPerSecond: 2, PayloadBytes: 33})
		}
		lab.Run(testbed.Unrest)
	}
	return s.frames
}

var (
	checksums    = []string{"ip.checksum.status", "udp.checksum.status", "icmpv6.checksum.status", "igmp.checksum.status", "pim.cksum.status"}
	commonFields = append([]string{
		"frame.protocols", "_ws.col.Info", "_ws.malformed", "_ws.lua.error", "_ws.expert.severity", "_ws.expert.message", "hoplab.seq",
	}, checksums...)
)

func allFields() []string {
	fields := slices.Clone(commonFields)
	for _, f := range formats {
		names := slices.Collect(maps.Values(f.agree))
		if !f.groupless {
			names = append(names, "group")
		}
		for _, name := range names {
			if f.filter != "" {
				fields = append(fields, f.filter+"."+name)
			}
			if f.filter != "" && !strings.HasPrefix(name, "flags.") && !slices.Contains(numberFields, name) {
				fields = append(fields, f.filter+"."+name+"6")
			}
		}
	}
	return fields
}

func TestEveryProtocolDecodesInBothFamilies(t *testing.T) {
	needTshark(t)
	type part struct {
		name   string
		group  netip.Addr
		frames []sent
	}
	var parts []part
	var file bytes.Buffer
	w := capture.NewWriter(&file, "test", "")
	for _, d := range registry.BuiltIn() {
		for _, group := range []netip.Addr{testbed.Group4, testbed.Group6} {
			parts = append(parts, part{d.Name, group, record(t, w, d, group)})
		}
	}
	sum, err := w.Finish()
	got := tshark(t, file.Bytes(), allFields()) // One process for all, since it is slow to start.
	if err != nil || len(got) != int(sum.Frames) {
		t.Fatalf("tshark read %d of %d frames: %v", len(got), sum.Frames, err)
	}
	for _, p := range parts {
		t.Run(fmt.Sprint(p.name, "/IPv", packet.FamilyOf(p.group)), func(t *testing.T) {
			check(t, formats[p.name], p.group, p.frames, got[:len(p.frames)])
		})
		got = got[len(p.frames):]
	}
}

func check(t *testing.T, f format, group netip.Addr, frames []sent, got []decoded) {
	unseen := map[string]bool{"the stream": true}
	patterns := map[*regexp.Regexp]string{}
	for _, name := range strings.Fields(f.types) {
		unseen[name] = true
	}
	for pattern, field := range f.agree {
		patterns[regexp.MustCompile(pattern)], unseen[field] = field, true
	}
	for i, frame := range frames {
		faults := slices.Concat(unsound(got[i]), disagreements(f, patterns, group, frame, got[i], unseen))
		if len(faults) > 0 {
			t.Fatalf("%q: %s\n%x\n%v", frame.described, strings.Join(faults, "; "), []byte(frame.ip), got[i])
		}
	}
	if len(unseen) > 0 {
		t.Errorf("%d frames never showed %q", len(frames), slices.Sorted(maps.Keys(unseen)))
	}
}

func unsound(got decoded) (faults []string) {
	const good, warning = "1", 0x600000
	layers := strings.Split(got.text("frame.protocols"), ":")
	if slices.Contains(layers, "data") || layers[len(layers)-1] == "udp" {
		faults = append(faults, "a payload is not decoded")
	}
	if got["_ws.malformed"] != nil || got["_ws.lua.error"] != nil {
		faults = append(faults, "it is malformed")
	}
	for _, severity := range got["_ws.expert.severity"] {
		if level, _ := strconv.Atoi(severity); level >= warning {
			faults = append(faults, "tshark warns: "+got.text("_ws.expert.message"))
		}
	}
	for _, field := range checksums {
		statuses := got[field]
		if field == "pim.cksum.status" { // tshark leaves the dummy header within a Null-Register unverified.
			statuses = statuses[:min(len(statuses), 1)]
		}
		if slices.ContainsFunc(statuses, func(status string) bool { return status != good }) {
			faults = append(faults, field+" is not good")
		}
	}
	return faults
}

// disagreements also strikes from unseen what the frame shows.
func disagreements(f format, patterns map[*regexp.Regexp]string, group netip.Addr, frame sent, got decoded, unseen map[string]bool) (faults []string) {
	want := func(what, got, want string) {
		if got != want {
			faults = append(faults, fmt.Sprintf("%s is %q, want %q", what, got, want))
		}
	}
	values := func(name string) []string { return slices.Concat(got[f.filter+"."+name], got[f.filter+"."+name+"6"]) }
	if frame.label.Kind == frames.Data {
		want("hoplab.seq", got.text("hoplab.seq"), fmt.Sprint(frame.label.Data.Seq))
		delete(unseen, "the stream")
	}
	kind, _, _ := strings.Cut(frame.described, " ")
	if !slices.Contains(strings.Split(got.text("frame.protocols"), ":"), f.filter) {
		if slices.Contains(strings.Fields(f.types), kind) {
			faults = append(faults, "the dissector missed it")
		}
		return faults
	}
	shown, _, _ := strings.Cut(got.text("_ws.col.Info"), " ")
	want("the type", strings.ToLower(shown), strings.ToLower(kind))
	delete(unseen, shown)
	for _, value := range values("group") {
		want("the group", value, group.String())
	}
	for pattern, field := range patterns {
		matches := pattern.FindAllStringSubmatch(frame.described, -1)
		if matches != nil {
			delete(unseen, field)
		}
		if pattern.NumSubexp() == 0 {
			isSet := slices.Contains(values(field), "1") || slices.Contains(values(field), "True")
			want(field, fmt.Sprint(isSet), fmt.Sprint(matches != nil))
		} else if matches != nil {
			var wanted []string
			for _, match := range matches {
				wanted = append(wanted, match[1])
			}
			want(field, asDescribed(values(field)), strings.Join(wanted, ","))
		}
	}
	return faults
}

func asDescribed(values []string) string {
	for i, value := range values {
		if addr, err := netip.ParseAddr(value); err == nil {
			values[i] = packet.NodeOf(addr).String()
		}
	}
	return strings.Join(values, ",")
}

func TestBadMessagesAreMarkedAndNamesResolve(t *testing.T) {
	needTshark(t)
	world := testbed.NewWorld("Flooding", 1, radio.Ideal)
	lab := testbed.Start(t, world.Topology, world.Session)
	var file bytes.Buffer
	w := capture.NewWriter(&file, "test", "")
	observer := w.Observer(lab.Medium, &lab.Queue)
	send := func(family packet.Family, port uint16, message []byte) {
		p := packet.BuildUDP(nil, packet.Header{Src: family.Addr(1), Dst: family.Addr(2), TTL: 64}, port, message)
		observer.Transmitted(&frames.Frame{Bytes: frames.AppendEthernet(nil, 1, 2, p), From: 1, To: 2}, 1)
	}
	joinAck := []byte{1, 2, 7, 9, 10, 77, 0, 3, 239, 1, 1, 1}
	send(packet.IPv4, amroute.Port, joinAck)
	send(packet.IPv4, amroute.Port, append(joinAck, 0))
	for port := uint16(cellassist.Port); port <= prefixmesh.Port; port++ {
		for _, message := range [][]byte{{1}, {24, 1, 0}, bytes.Repeat([]byte{0xff}, 90)} {
			send(packet.IPv4, port, message)
			send(packet.IPv6, port, message)
		}
	}
	sum, err := w.Finish()
	got := tshark(t, file.Bytes(), append([]string{"_ws.col.Source"}, commonFields...), "-N", "n")
	if err != nil || len(got) != int(sum.Frames) {
		t.Fatalf("tshark read %d of %d frames: %v", len(got), sum.Frames, err)
	}
	if info := got[0].text("_ws.col.Info"); info != "JOIN-ACK seq=7 initial_ttl=9 source=t3" {
		t.Errorf("Info is %q", info)
	}
	for _, frame := range got[1:] {
		if frame["_ws.lua.error"] != nil || unsound(frame) == nil || frame.text("_ws.col.Source") != "t1" {
			t.Errorf("want a malformed message from t1, got %v", frame)
		}
	}
}
