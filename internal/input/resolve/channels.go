package resolve

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// channels resolves those after the main one.
func (s *scope) channels(main radio.Config) (channels []scenario.Channel) {
	for i, spec := range s.topology.Spec.Channels {
		field := fmt.Sprintf("spec.channels[%d]", i)
		if spec.Name == v1alpha1.MainChannel {
			s.problems.Invalid(s.object, field+".name", "main is the channel that spec.radio describes; give this one another name")
		}
		cfg := main
		if spec.Radio != nil {
			cfg = s.channelRadio(field+".radio", (*v1alpha1.Radio)(spec.Radio), main)
		}
		channels = append(channels, scenario.Channel{Name: string(spec.Name), Radio: cfg})
	}
	return channels
}

func (s *scope) channelRadio(field string, spec *v1alpha1.Radio, main radio.Config) radio.Config {
	if spec.TxPowerDBm != nil && spec.Range == (radio.Config{}).WithDefaults().Range { // Nothing has filled this one in.
		s.problems.Invalid(s.object, field+".range", rangeWithPower)
	}
	cfg := s.radio(field, spec)
	switch {
	case spec.Energy == nil:
		cfg.Energy = main.Energy
	case !main.Energy.Metered:
		s.problems.Invalid(s.object, field+".energy", "needs spec.radio.energy too, or the radios on the main channel would seem to draw nothing")
	}
	if err := cfg.Validate(); err != nil {
		s.problems.Invalid(s.object, field, "%v", err)
		return main
	}
	return cfg
}

// channelID is AnyChannel for a name that the topology lacks.
func channelID(topology *v1alpha1.RadioTopology, name v1alpha1.ChannelName) packet.Channel {
	return packet.Channel(slices.Index(channelNames(topology), string(name)) + int(packet.MainChannel))
}

func channelNames(topology *v1alpha1.RadioTopology) []string {
	names := []string{string(v1alpha1.MainChannel)}
	for _, channel := range topology.Spec.Channels {
		names = append(names, string(channel.Name))
	}
	return names
}

func (s *scope) channel(object problem.Object, field string, name v1alpha1.ChannelName) packet.Channel {
	id := channelID(s.topology, name)
	if id == packet.AnyChannel {
		s.problems.Invalid(object, field, "RadioTopology %s has no channel %q, only %s", s.topology.Name, name, strings.Join(channelNames(s.topology), ", "))
	}
	return id
}

// radiosOf leaves out what checkChannels refuses. It is empty for one radio on the main channel.
func radiosOf(topology *v1alpha1.RadioTopology, terminal *v1alpha1.Terminal) (ids []packet.Channel) {
	for _, name := range terminal.Spec.Channels {
		if id := channelID(topology, name); id != packet.AnyChannel && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	if slices.Equal(ids, []packet.Channel{packet.MainChannel}) {
		return nil
	}
	return ids
}

// checkChannels refuses a fleet's or a Terminal's list of channels that cannot be its radios.
func (s *scope) checkChannels(object problem.Object, path string, role v1alpha1.Role, names []v1alpha1.ChannelName) {
	if len(names) > 0 && role == v1alpha1.RoleRouter {
		s.problems.Invalid(object, path+".channels", "a Router has no radio; one with wires and radios is a Gateway")
	}
	for i, name := range names {
		field := fmt.Sprintf("%s.channels[%d]", path, i)
		s.channel(object, field, name)
		if slices.Contains(names[:i], name) {
			s.problems.Invalid(object, field, "names %s again, and a terminal has at most one radio on a channel", name)
		}
	}
}

// usesTxPower reports whether any of a terminal's channels states a transmit power in place of a range.
func (s *scope) usesTxPower(names []v1alpha1.ChannelName) bool {
	onMain := len(names) == 0 || slices.Contains(names, v1alpha1.MainChannel)
	for _, channel := range s.topology.Spec.Channels {
		switch {
		case !slices.Contains(names, channel.Name):
		case channel.Radio == nil:
			onMain = true
		case channel.Radio.TxPowerDBm != nil:
			return true
		}
	}
	return onMain && s.topology.Spec.Radio.TxPowerDBm != nil
}

// checkPairs refuses the links and faults that would have no effect, for want of a channel or a wire between their two Terminals.
func (s *scope) checkPairs() {
	spec := &s.topology.Spec
	radios := map[string][]v1alpha1.ChannelName{}
	for _, terminal := range s.terminals {
		radios[terminal.Name] = terminal.Spec.Channels
		if len(terminal.Spec.Channels) == 0 {
			radios[terminal.Name] = []v1alpha1.ChannelName{v1alpha1.MainChannel}
		}
	}
	wired := map[[2]string]bool{}
	hasWire := map[string]bool{}
	for _, wire := range spec.Wires {
		hasWire[wire.Between[0]] = true
		hasWire[wire.Between[1]] = true
		wired[[2]string(wire.Between)] = true
		wired[[2]string{wire.Between[1], wire.Between[0]}] = true
	}
	offAir := map[string]bool{}
	for _, terminal := range s.terminals {
		isWiredHost := terminal.Spec.Role == v1alpha1.RoleHost && hasWire[terminal.Name]
		offAir[terminal.Name] = isWiredHost || terminal.Spec.Role == v1alpha1.RoleRouter
		if isWiredHost && len(terminal.Spec.Channels) > 0 {
			s.problems.Invalid(Ref(v1alpha1.KindTerminal, terminal), "spec.channels", "a Host with a wire has no radio")
		}
	}
	// A Terminal that is missing has a problem of its own.
	apart := func(pair v1alpha1.Pair, only v1alpha1.ChannelName) bool {
		a := radios[pair[0]]
		b := radios[pair[1]]
		shared := func(name v1alpha1.ChannelName) bool { return slices.Contains(b, name) && (only == "" || name == only) }
		return a != nil && b != nil && !slices.ContainsFunc(a, shared)
	}
	for i, link := range spec.Links {
		field := fmt.Sprintf("spec.links[%d]", i)
		switch {
		case link.Channel != "" && channelID(s.topology, link.Channel) == packet.AnyChannel: // links has said so.
		case apart(link.Between, ""):
			s.problems.Invalid(s.object, field+".between", "%s and %s share no channel", link.Between[0], link.Between[1])
		case apart(link.Between, link.Channel):
			s.problems.Invalid(s.object, field+".channel", "%s and %s do not both have a radio on %s", link.Between[0], link.Between[1], link.Channel)
		}
	}
	for i, fault := range spec.Faults {
		field := fmt.Sprintf("spec.faults[%d]", i)
		switch {
		case fault.Between == nil:
		case fault.Only == v1alpha1.FaultWire && !wired[[2]string(fault.Between)]:
			s.problems.Invalid(s.object, field+".only", "no wire joins %s and %s", fault.Between[0], fault.Between[1])
		case fault.Only == v1alpha1.FaultRadio && (offAir[fault.Between[0]] || offAir[fault.Between[1]]):
			s.problems.Invalid(s.object, field+".only", "%s and %s do not both have a radio", fault.Between[0], fault.Between[1])
		case apart(fault.Between, "") && (fault.Only == v1alpha1.FaultRadio || !wired[[2]string(fault.Between)]):
			s.problems.Invalid(s.object, field+".between", "%s and %s share no channel", fault.Between[0], fault.Between[1])
		}
	}
}

var radioName = regexp.MustCompile(`^radio[0-9]+$`)

// FurtherInterfaces names those that a Terminal's programs see after radio0, as scenario.Topology does once the lab is sound.
func FurtherInterfaces(topology *v1alpha1.RadioTopology, terminal *v1alpha1.Terminal) (names []string) {
	for i := 1; i < len(terminal.Spec.Channels); i++ {
		names = append(names, scenario.RadioName(i))
	}
	for _, wire := range topology.Spec.Wires {
		usable := wire.Interface != "" && slices.Contains(wire.Between, terminal.Name) && whyNoInterface(wire.Interface, names) == ""
		if usable {
			names = append(names, wire.Interface)
		}
	}
	return names
}

// whyNoInterface is empty if a terminal with some further interfaces can have one more for a wire.
func whyNoInterface(name string, others []string) string {
	switch {
	case !radio0.CanName(name) || radioName.MatchString(name):
		return "hoplab, the kernel or a pod's own network has that name; use one such as eth1"
	case slices.Contains(others, name):
		return "it has another wire of that name"
	case len(others)+1 >= radio0.MostInterfaces:
		return fmt.Sprintf("it has %d interfaces, which is the most", radio0.MostInterfaces)
	default:
		return ""
	}
}

func (s *scope) checkInterfaces() {
	names := map[string][]string{}
	for _, terminal := range s.terminals {
		for i := 1; i < len(terminal.Spec.Channels); i++ {
			names[terminal.Name] = append(names[terminal.Name], scenario.RadioName(i))
		}
	}
	for i, wire := range s.topology.Spec.Wires {
		if wire.Interface == "" {
			continue
		}
		for _, end := range wire.Between {
			if why := whyNoInterface(wire.Interface, names[end]); why != "" {
				s.problems.Invalid(s.object, fmt.Sprintf("spec.wires[%d].interface", i), "%s cannot have %s: %s", end, wire.Interface, why)
				break
			}
			names[end] = append(names[end], wire.Interface)
		}
	}
}

// checkChannelBound refuses an expectation of a channel's figure that the session cannot have.
func (s *scope) checkChannelBound(field string, metric results.Metric, checksOnly bool) {
	name, figure, _ := metric.Channel()
	switch {
	case s.channel(s.object, field, v1alpha1.ChannelName(name)) == packet.AnyChannel:
	case len(s.topology.Spec.Channels) == 0:
		s.problems.Invalid(s.object, field, "the topology has only one channel, so write %s", figure)
	case figure == "energyJoules" && s.topology.Spec.Radio.Energy == nil:
		s.problems.Invalid(s.object, field, "needs radio.energy in the topology")
	case checksOnly && !figure.OfRadio():
		s.problems.Invalid(s.object, field, "%s is a figure of multicast, and this session has no group", metric)
	}
}
