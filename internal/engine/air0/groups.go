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
	"strconv"
	"strings"
)

// groupTables are the kernel's lists of the groups that each interface is in, by any kind of join.
type groupTables struct {
	files []*os.File
	text  bytes.Buffer
}

// open binds the tables to the calling thread's network namespace.
func (g *groupTables) open() error {
	// IPv4's comes last, since it also says whether an interface was still up when IPv6's was read.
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

// read returns the groups of each interface, by its index.
func (g *groupTables) read() (map[int][]netip.Addr, error) {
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
func parseGroups(text string) map[int][]netip.Addr {
	groups := map[int][]netip.Addr{}
	index := 0
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		if len(fields) < 3 {
			continue
		}
		field := fields[0]
		if line[0] != '\t' {
			index, _ = strconv.Atoi(fields[0]) // The heading has none.
			field = fields[2]
		}
		address, err := hex.DecodeString(field)
		if err != nil {
			continue
		}
		if len(address) == 4 {
			binary.NativeEndian.PutUint32(address, binary.BigEndian.Uint32(address))
		}
		if group, ok := netip.AddrFromSlice(address); ok {
			groups[index] = append(groups[index], group)
		}
	}
	return groups
}
