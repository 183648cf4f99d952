package scenario

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/packet"
)

// MainChannelName is the name of the channel that a topology's Radio describes.
const MainChannelName = "main"

// Channel is a radio channel with its settings.
type Channel struct {
	Name  string
	Radio radio.Config
}

// AllChannels lists packet.MainChannel and those after it.
func (t *Topology) AllChannels() []Channel {
	return append([]Channel{{MainChannelName, t.Radio}}, t.Channels...)
}

// ChannelNames are those of AllChannels.
func (t *Topology) ChannelNames() (names []string) {
	for _, channel := range t.AllChannels() {
		names = append(names, channel.Name)
	}
	return names
}

// Channel is one of the topology's.
func (t *Topology) Channel(id packet.Channel) Channel {
	if id <= packet.MainChannel {
		return Channel{MainChannelName, t.Radio}
	}
	return t.Channels[id-packet.MainChannel-1]
}

var onlyMain = []packet.Channel{packet.MainChannel}

// Radios is the channel of each of the terminal's radios. It must not be changed.
func (t *Terminal) Radios() []packet.Channel {
	if len(t.Channels) == 0 {
		return onlyMain
	}
	return t.Channels
}

// UsualRadio is that of the channel with the most radios, for what must take all terminals to be alike.
func (t *Topology) UsualRadio() radio.Config {
	radios := make([]int, 1+len(t.Channels))
	for i := range t.Terminals {
		for _, id := range t.Terminals[i].Radios() {
			radios[id-packet.MainChannel]++
		}
	}
	return t.AllChannels()[slices.Index(radios, slices.Max(radios))].Radio.WithDefaults()
}

// Contend reports whether two terminals share a channel on which frames can collide.
func (t *Topology) Contend(a, b packet.Node) bool {
	return slices.ContainsFunc(t.Terminal(a).Radios(), func(id packet.Channel) bool {
		return t.Channel(id).Radio.Standard != radio.Ideal && slices.Contains(t.Terminal(b).Radios(), id)
	})
}

// ValidateAir names the first channel or radio that cannot work.
func (t *Topology) ValidateAir() error {
	channels := t.AllChannels()
	for _, channel := range channels {
		if err := channel.Radio.Validate(); err != nil {
			return fmt.Errorf("radio: %w, on the channel %s", err, channel.Name)
		}
	}
	for _, one := range t.Terminals {
		for i, id := range one.Channels {
			if id == packet.AnyChannel || int(id) > len(channels) || slices.Contains(one.Channels[:i], id) {
				return fmt.Errorf("terminal %s has the channels %v, but each must be a different one from 1 to %d", one.Name, one.Channels, len(channels))
			}
		}
	}
	return nil
}

// SameAir reports whether a medium can go from one topology to the other: the seed and the channels are the same,
// and no terminal has other radios.
func (t *Topology) SameAir(other *Topology) bool {
	sameChannel := func(a, b Channel) bool { return a.Name == b.Name && a.Radio.WithDefaults() == b.Radio.WithDefaults() }
	if t.Seed != other.Seed || !slices.EqualFunc(t.AllChannels(), other.AllChannels(), sameChannel) {
		return false
	}
	radios := map[string][]packet.Channel{}
	for i := range t.Terminals {
		radios[t.Terminals[i].Name] = t.Terminals[i].Radios()
	}
	return !slices.ContainsFunc(other.Terminals, func(one Terminal) bool {
		before, kept := radios[one.Name]
		return kept && !slices.Equal(before, one.Radios())
	})
}

// Interface is a radio or a named wire, as a terminal's programs see it.
type Interface struct {
	Name string
	// Channel is a radio's, and Peer is a wire's far end.
	Channel packet.Channel
	Peer    packet.Node
}

// Interfaces gives each terminal's, in the order that frames.Interface counts: its radios, and then its named wires.
func (t *Topology) Interfaces() map[packet.Node][]Interface {
	all := make(map[packet.Node][]Interface, len(t.Terminals))
	for i := range t.Terminals {
		one := &t.Terminals[i]
		for j, channel := range one.Radios() {
			all[one.Node] = append(all[one.Node], Interface{Name: RadioName(j), Channel: channel})
		}
	}
	for _, w := range t.Wires {
		if w.Interface != "" {
			all[w.A] = append(all[w.A], Interface{Name: w.Interface, Peer: w.B})
			all[w.B] = append(all[w.B], Interface{Name: w.Interface, Peer: w.A})
		}
	}
	return all
}

// RadioName is what programs call a terminal's radio, counting from 0.
func RadioName(i int) string { return "radio" + strconv.Itoa(i) }

// FurtherInterfaces names the interfaces after radio0 of each terminal that has any.
func (t *Topology) FurtherInterfaces() map[packet.Node][]string {
	names := map[packet.Node][]string{}
	for n, interfaces := range t.Interfaces() {
		for _, one := range interfaces[1:] {
			names[n] = append(names[n], one.Name)
		}
	}
	return names
}
