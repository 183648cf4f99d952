//go:build linux && amd64

package labclock

import (
	"slices"

	"golang.org/x/sys/unix"
)

// serialIoctls set the modes of a serial line or a pseudo-terminal.
var serialIoctls = []uint32{unix.TCSETS, unix.TCSETSW, unix.TCSETSF, unix.TCSETS2, unix.TCSETSW2, unix.TCSETSF2}

// serialModes is as much of the kernel's struct termios as all those share.
type serialModes struct {
	_       [3]uint32
	local   uint32
	_       uint8
	control [19]uint8
}

func (t *thread) ioctl() {
	if !slices.Contains(serialIoctls, uint32(t.intArg(1))) {
		t.stampIoctl()
		return
	}
	modes, readable := load[serialModes](t, *t.arg(2))
	if readable && modes.local&unix.ICANON == 0 && modes.control[unix.VTIME] != 0 {
		t.machine.escaped("serial", t.name(), "gave a serial line a timeout, which runs by the wall clock")
	}
	t.resume(0)
}
