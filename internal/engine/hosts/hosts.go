// Package hosts writes the /etc/hosts by which each terminal's name resolves to its radio0 addresses.
package hosts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Path is the file that programs read.
const Path = "/etc/hosts"

// Loopback is what a hosts file starts from where there is no other.
const Loopback = "127.0.0.1\tlocalhost\n::1\tlocalhost ip6-localhost ip6-loopback\n"

// EnvEveryAddress, set to "on", has glibc give both of a name's addresses. Otherwise it gives only the first, unless /etc/host.conf says so.
const EnvEveryAddress = "RESOLV_MULTI"

// Entry is one terminal.
type Entry struct {
	Name string
	Node packet.Node
}

// Of lists a topology's terminals.
func Of(topology *scenario.Topology) []Entry {
	entries := make([]Entry, len(topology.Terminals))
	for i, t := range topology.Terminals {
		entries[i] = Entry{t.Name, t.Node}
	}
	return entries
}

// File adds the terminals to a hosts file. Any other address that it gives one of their names goes.
func File(base string, entries []Entry) []byte {
	taken := make(map[string]bool, len(entries))
	for _, e := range entries {
		taken[e.Name] = e.Name != "localhost"
	}
	var text []byte
	for line := range strings.Lines(base) {
		if fields := slices.DeleteFunc(strings.Fields(line), func(name string) bool { return taken[name] }); len(fields) > 1 {
			text = fmt.Appendln(text, strings.Join(fields, " "))
		}
	}
	for _, e := range entries {
		text = fmt.Appendf(text, "%v %s\n%v %[2]s\n", e.Node.IPv4(), e.Name, e.Node.IPv6())
	}
	return text
}
