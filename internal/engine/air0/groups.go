//go:build linux

package air0

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io/fs"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// groupTables are the kernel's lists of the groups that each interface is in, by any kind of join.
type groupTables struct {
	// ipv6 is nil on a kernel that lacks it.
	ipv4, ipv6 *os.File
	text       []byte
}

// open binds the tables to the calling thread's network namespace.
func (g *groupTables) open() (err error) {
	g.ipv4, err = os.Open("/proc/thread-self/net/igmp")
	if err != nil {
		return err
	}
	g.ipv6, err = os.Open("/proc/thread-self/net/igmp6")
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func (g *groupTables) close() {
	g.ipv4.Close()
	g.ipv6.Close()
}

// read returns the groups of each interface, by its index. Every terminal's are read each second, so IPv6's are left out unless wanted.
func (g *groupTables) read(withIPv6 bool) (map[int][]netip.Addr, error) {
	g.text = g.text[:0]
	if withIPv6 && g.ipv6 != nil {
		if err := g.append(g.ipv6); err != nil {
			return nil, err
		}
	}
	// IPv4's comes last, since it also says whether an interface was still up when IPv6's was read.
	if err := g.append(g.ipv4); err != nil {
		return nil, err
	}
	return parseGroups(string(g.text)), nil
}

func (g *groupTables) append(table *os.File) error {
	const chunk = 1024
	for start := len(g.text); ; {
		g.text = slices.Grow(g.text, chunk)
		n, err := unix.Pread(int(table.Fd()), g.text[len(g.text):len(g.text)+chunk], int64(len(g.text)-start))
		if err != nil {
			return err
		}
		g.text = g.text[:len(g.text)+n]
		if n == 0 || n < chunk && len(g.text)-start < chunk { // A table that short comes whole.
			return nil
		}
	}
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
