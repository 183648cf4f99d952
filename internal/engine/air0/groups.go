//go:build linux

package air0

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"net/netip"
	"os"
	"strings"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
)

// groupTables are the kernel's lists of the groups that each interface is in, by any kind of join.
type groupTables struct {
	files []*os.File
	text  bytes.Buffer
}

// open binds the tables to the calling thread's network namespace.
func (g *groupTables) open() error {
	// IPv4's comes last, since it also says whether radio0 was still up when IPv6's was read.
	for _, name := range []string{"igmp6", "igmp"} {
		file, err := os.Open("/proc/thread-self/net/" + name)
		if err == nil {
			g.files = append(g.files, file)
		} else if name == "igmp" || !errors.Is(err, fs.ErrNotExist) { // A kernel may lack IPv6.
			return err
		}
	}
	return nil
}

func (g *groupTables) close() {
	for _, file := range g.files {
		file.Close()
	}
}

// read returns radio0's groups.
func (g *groupTables) read() (map[netip.Addr]bool, error) {
	g.text.Reset()
	for _, file := range g.files {
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return nil, err
		}
		if _, err := g.text.ReadFrom(file); err != nil {
			return nil, err
		}
	}
	return parseGroups(g.text.String()), nil
}

// parseGroups reads both tables. IPv4's has a line for each interface, and under it an indented one for
// each group, as a number in the host's byte order. IPv6's has the interface and the group on one line.
func parseGroups(text string) map[netip.Addr]bool {
	groups := map[netip.Addr]bool{}
	ours := false
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		if len(fields) < 3 {
			continue
		}
		field := fields[0]
		if line[0] != '\t' {
			ours, field = fields[1] == radio0.Name, fields[2]
		}
		address, err := hex.DecodeString(field)
		if err != nil || !ours {
			continue
		}
		if len(address) == 4 {
			binary.NativeEndian.PutUint32(address, binary.BigEndian.Uint32(address))
		}
		if group, ok := netip.AddrFromSlice(address); ok {
			groups[group] = true
		}
	}
	return groups
}
