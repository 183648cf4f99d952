package testbed

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
	"github.com/hoplab/hoplab/protocols/membership"
)

var (
	topics     = []string{"control", "routing", "data", "deliveries", "events", "losses"}
	kindTopics = map[frames.Kind]string{frames.Control: "control", frames.Routing: "routing", frames.Data: "data"}
	arrows     = map[packet.Via]string{packet.Air: "->", packet.Cell: "~>", packet.Wire: "=>"}
)

// transcript writes a line for each thing that happens under the topics shown.
type transcript struct {
	medium.Unobservant
	lab        *Network
	definition protocol.Definition
	shown      []string
	only       []string
	muted      bool
	text       strings.Builder
}

func newTranscript(lab *Network, definition protocol.Definition) *transcript {
	t := &transcript{lab: lab, definition: definition, shown: []string{"control", "events"}}
	lab.Medium.Observe(t)
	return t
}

func (t *transcript) show(wanted []string) error {
	t.shown = wanted
	for _, topic := range wanted {
		if topic == "all" {
			t.shown = topics
		} else if topic != "none" && !slices.Contains(topics, topic) {
			return fmt.Errorf("cannot show %q", topic)
		}
	}
	return nil
}

func (t *transcript) flush() string {
	defer t.text.Reset()
	return t.text.String()
}

func (t *transcript) shows(topic string) bool { return !t.muted && slices.Contains(t.shown, topic) }

func (t *transcript) add(topic, line string) {
	holds := func(word string) bool { return strings.Contains(line, word) }
	if t.shows(topic) && (len(t.only) == 0 || slices.ContainsFunc(t.only, holds)) {
		fmt.Fprintf(&t.text, "%.3f %s\n", t.lab.Queue.Now().Seconds(), line)
	}
}

func (t *transcript) name(n packet.Node) string { return t.lab.Medium.Name(n) }

func (t *transcript) names(nodes []packet.Node) string {
	var names []string
	for _, n := range nodes {
		names = append(names, t.name(n))
	}
	return strings.Join(names, ",")
}

func (t *transcript) dataName(id packet.DataID) string {
	return fmt.Sprintf("%s/%d", t.name(id.Source), id.Seq)
}

func (t *transcript) describe(f *frames.Frame) string {
	route := fmt.Sprintf("%s %s %s ", t.name(f.From), arrows[f.Via], t.name(f.To))
	if t.definition.Describe != nil {
		if text := t.definition.Describe(f.IP(), t.name); text != "" {
			return route + text
		}
	}
	if id, ok := f.IP().DataID(); ok {
		return route + fmt.Sprintf("data %s ttl=%d", t.dataName(id), f.IP().TTL())
	}
	signalling := map[packet.Family]string{packet.IPv4: "IGMP", packet.IPv6: "MLD"}[f.IP().Family()]
	if changes, ok := membership.ParseReport(f.IP()); ok && len(changes) > 0 {
		return route + signalling + map[bool]string{true: " join", false: " leave"}[changes[0].Join]
	}
	if _, ok := membership.ParseQuery(f.IP()); ok {
		return route + signalling + " query"
	}
	return route + fmt.Sprintf("%d bytes", len(f.IP()))
}

func (t *transcript) Transmitted(f *frames.Frame, attempt int) {
	if topic := kindTopics[f.Label.Kind]; attempt == 1 && t.shows(topic) {
		t.add(topic, t.describe(f))
	}
}

func (t *transcript) Lost(at packet.Node, f *frames.Frame, why drop.Reason) {
	if t.shows("losses") {
		t.add("losses", fmt.Sprintf("lost at %s (%s): %s", t.name(at), why, t.describe(f)))
	}
}

func (t *transcript) Reported(r terminal.Report) {
	switch who := t.name(r.Terminal); {
	case r.Kind == terminal.Delivered:
		t.add("deliveries", who+" delivers "+t.dataName(r.Label.Data))
	case r.Kind == terminal.Dropped:
		t.add("losses", fmt.Sprintf("%s drops a packet (%s)", who, r.Reason))
	case r.Kind == terminal.Noted && r.Peer == packet.NoNode:
		t.add("events", fmt.Sprintf("%s: %s", who, r.Event))
	case r.Kind == terminal.Noted:
		t.add("events", fmt.Sprintf("%s: %s (%s)", who, r.Event, t.name(r.Peer)))
	}
}

func (t *transcript) Planned(_ *medium.Session, plan cell.Plan) {
	t.add("events", fmt.Sprintf("cell: mode=%s mzone=%.0f gateways=%s unicast=%s: %s",
		plan.Mode, plan.MZoneRadius, t.names(plan.Gateways), t.names(plan.Unicast), plan.Reason))
}

func (t *transcript) printState() {
	for _, n := range t.lab.Nodes() {
		state := t.lab.StateOf(n)
		words := []string{t.name(n) + ":"}
		for _, part := range []struct {
			present bool
			text    string
		}{
			{state.Role != "", state.Role},
			{state.Connected, "connected"},
			{state.Forwarding, "forwarding"},
			{state.Upstream != packet.NoNode, "up=" + t.name(state.Upstream)},
			{len(state.Downstream) > 0, "down=" + t.names(state.Downstream)},
			{state.Detail != "", state.Detail},
		} {
			if part.present {
				words = append(words, part.text)
			}
		}
		if len(words) == 1 {
			words = append(words, "-")
		}
		t.text.WriteString(strings.Join(words, " ") + "\n")
	}
}

func (t *transcript) printResults() {
	r := t.lab.Session.Totals()
	fmt.Fprintf(&t.text, "sent=%d delivered=%d/%d duplicates=%d data=%d control=%d\n",
		r.PacketsSent, r.Delivered, r.Expected, r.Duplicates, r.DataTransmissions, r.ControlTransmissions)
}
