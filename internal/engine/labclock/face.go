//go:build linux && amd64

package labclock

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	pageSize = 4096
	// Each reading puts a machine's clock on by readingCost, so that no program finds that its work took no time at all. Once it
	// is mostAhead of the lab's, the next reading waits for that, so a loop which watches the clock ends.
	readingCost, mostAhead = time.Microsecond, 100 * time.Microsecond
)

// face is where a machine's programs read the time without a stop: a page of faceCode, and then one with its dial.
type face struct {
	// segment is a System V one, which a program can map with no file open.
	segment int
	memory  []byte
	dial    *dial
	// noted is the dial's next when the machine last fell asleep.
	noted int64
	// uptime is the text of the machine's /proc/uptime, and nil if that could not be replaced.
	uptime []byte
}

// dial is in nanoseconds, and laid out as faceCode expects.
type dial struct {
	// next is the monotonic time of the next reading. From limit on, a reading must be a system call.
	next, limit atomic.Int64
	// toUnix makes a monotonic time into a Unix one.
	toUnix int64
}

// faceCode stands in for the vDSO's functions, which begin at faceEntries. Each falls back on its system call.
const faceCode = "" +
	// clock_gettime
	"\x83\xff\x07\x77\x35" + //                     cmp edi, 7; ja call
	"\xb8\xf3\x00\x00\x00\x0f\xa3\xf8\x73\x2b" + // mov eax, 0b11110011; bt eax, edi; jnc call (a clock of CPU time)
	"\xe8\x95\x00\x00\x00\x73\x24" + //             call read; jae call
	"\x85\xff\x74\x05\x83\xff\x05\x75\x07" + //     if edi is CLOCK_REALTIME or CLOCK_REALTIME_COARSE:
	"\x48\x03\x05\xea\x0f\x00\x00" + //               add rax, [toUnix]
	"\x31\xd2\xb9\x00\xca\x9a\x3b\x48\xf7\xf1" + // divide by 1e9
	"\x48\x89\x06\x48\x89\x56\x08\x31\xc0\xc3" + // mov [rsi], rax; mov [rsi+8], rdx; return 0
	"\xb8\xe4\x00\x00\x00\x0f\x05\xc3" + //         call: mov eax, 228; syscall; ret
	// gettimeofday
	"\x48\x85\xf6\x75\x31\x48\x85\xff\x74\x2c" + // test rsi, rsi; jnz call; test rdi, rdi; jz call
	"\xe8\x58\x00\x00\x00\x73\x25" + //             call read; jae call
	"\x48\x03\x05\xb6\x0f\x00\x00" + //             add rax, [toUnix]
	"\x31\xd2\xb9\xe8\x03\x00\x00\x48\xf7\xf1" + // divide by 1e3
	"\x31\xd2\xb9\x40\x42\x0f\x00\x48\xf7\xf1" + // divide by 1e6
	"\x48\x89\x07\x48\x89\x57\x08\x31\xc0\xc3" + // mov [rdi], rax; mov [rdi+8], rdx; return 0
	"\xb8\x60\x00\x00\x00\x0f\x05\xc3" + //         call: mov eax, 96; syscall; ret
	// time
	"\xe8\x24\x00\x00\x00\x73\x1a" + //             call read; jae call
	"\x48\x03\x05\x82\x0f\x00\x00" + //             add rax, [toUnix]
	"\x31\xd2\xb9\x00\xca\x9a\x3b\x48\xf7\xf1" + // divide by 1e9
	"\x48\x85\xff\x74\x03\x48\x89\x07\xc3" + //     if rdi is not null: mov [rdi], rax; ret
	"\xb8\xc9\x00\x00\x00\x0f\x05\xc3" + //         call: mov eax, 201; syscall; ret
	// read
	"\xb8\xe8\x03\x00\x00" + //                     mov eax, readingCost
	"\xf0\x48\x0f\xc1\x05\x49\x0f\x00\x00" + //     lock xadd [next], rax
	"\x48\x3b\x05\x4a\x0f\x00\x00\xc3" //           cmp rax, [limit]; ret

var faceEntries = map[string]uint64{"clock_gettime": 0, "gettimeofday": 0x42, "time": 0x80}

// newFace makes one in the calling thread's IPC and mount namespaces.
func newFace(epoch time.Duration) (*face, error) {
	segment, err := unix.SysvShmGet(unix.IPC_PRIVATE, 2*pageSize, 0o777)
	if err != nil {
		return nil, err
	}
	memory, err := unix.SysvShmAttach(segment, 0, 0)
	_, _ = unix.SysvShmCtl(segment, unix.IPC_RMID, nil) // It lasts, and can be attached, for as long as hoplab has it.
	if err != nil {
		return nil, err
	}
	copy(memory, faceCode)
	f := &face{segment: segment, memory: memory, dial: (*dial)(unsafe.Pointer(&memory[pageSize]))}
	f.dial.toUnix = int64(epoch - uptimeAtStart)
	if err := f.mountUptime(); err != nil {
		f.close()
		return nil, fmt.Errorf("replacing /proc/uptime: %w", err)
	}
	return f, nil
}

func (f *face) mountUptime() error {
	const blank = "1000000.00 0.00\n"
	file, err := os.CreateTemp("/tmp", ".uptime")
	if err != nil {
		return err
	}
	defer file.Close()
	defer os.Remove(file.Name())
	_, err = file.WriteString(blank)
	if err := errors.Join(err, file.Chmod(0o444)); err != nil {
		return err
	}
	f.uptime, err = unix.Mmap(int(file.Fd()), 0, len(blank), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return err
	}
	return unix.Mount(file.Name(), "/proc/uptime", "", unix.MS_BIND, "")
}

func (f *face) close() {
	_ = unix.SysvShmDetach(f.memory) // These fail only for an address that was never mapped.
	_ = unix.Munmap(f.uptime)
}

// show sets the time. A program may be reading it meanwhile, and never sees it go back.
func (f *face) show(now time.Duration) {
	uptime := int64(uptimeAtStart + now)
	for {
		old := f.dial.next.Load()
		f.noted = max(old, uptime)
		if f.dial.next.CompareAndSwap(old, f.noted) {
			break
		}
	}
	f.dial.limit.Store(uptime + int64(mostAhead))

	hundredths := uptime / int64(10*time.Millisecond)
	for _, i := range [...]int{9, 8, 6, 5, 4, 3, 2, 1, 0} {
		f.uptime[i] = '0' + byte(hundredths%10)
		hundredths /= 10
	}
}

// read is what faceCode does. It reports whether the reading was free.
func (f *face) read() (uptime time.Duration, free bool) {
	reading := f.dial.next.Add(int64(readingCost)) - int64(readingCost)
	return time.Duration(reading), reading < f.dial.limit.Load()
}

// now is the lab's time as the next reading would give it.
func (f *face) now() time.Duration { return time.Duration(f.dial.next.Load()) - uptimeAtStart }

func (f *face) noteReadings() { f.noted = f.dial.next.Load() }
func (f *face) wasRead() bool { return f.noted != f.dial.next.Load() }

// clockSymbol is an entry in the vDSO's table of symbols.
type clockSymbol struct {
	// at is its place in the vDSO, and entry that of its stand-in in faceCode.
	at, entry uint64
}

// clockSymbols reads hoplab's own vDSO, which is the same as any program's.
var clockSymbols = sync.OnceValues(func() (found []clockSymbol, err error) {
	base, err := vdsoOf(os.Getpid())
	if base == 0 {
		return nil, err
	}
	memory, err := os.Open("/proc/self/mem")
	if err != nil {
		return nil, err
	}
	defer memory.Close()
	image, err := elf.NewFile(io.NewSectionReader(memory, int64(base), 1<<20))
	if err != nil {
		return nil, err
	}
	symbols, err := image.DynamicSymbols()
	if err != nil {
		return nil, err
	}
	table := image.SectionByType(elf.SHT_DYNSYM).Offset
	for i, symbol := range symbols {
		if entry, ok := faceEntries[strings.TrimPrefix(symbol.Name, "__vdso_")]; ok {
			found = append(found, clockSymbol{table + uint64(i+1)*elf.Sym64Size, entry}) // The list leaves out the null symbol.
		}
	}
	return found, nil
})

// vdsoOf gives 0 for a process that has none.
func vdsoOf(pid int) (uint64, error) {
	const vdsoKey, pairSize = 33, 16 // AT_SYSINFO_EHDR
	vector, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/auxv")
	for ; len(vector) >= pairSize; vector = vector[pairSize:] {
		if binary.NativeEndian.Uint64(vector) == vdsoKey {
			return binary.NativeEndian.Uint64(vector[8:]), nil
		}
	}
	return 0, err
}

// showFace points the symbols of the program's vDSO at the face. Where the face cannot be mapped, as in another IPC
// namespace, it takes their names away, and the program makes system calls.
func (in *injector) showFace(f *face) error {
	const valueField = 8
	vdso, err := vdsoOf(in.id)
	if err != nil {
		return err
	}
	address, err := in.call(unix.SYS_SHMAT, uint64(f.segment), 0, 0o100000) // SHM_EXEC
	if errors.Is(err, errEnded) {
		return err
	}
	code := make([]byte, len(faceCode))
	mapped := err == nil && in.read(address, code) && bytes.Equal(code, []byte(faceCode))
	symbols, _ := clockSymbols() // New has seen it succeed.
	for _, symbol := range symbols {
		if mapped {
			err = in.poke(vdso+symbol.at+valueField, address+symbol.entry-vdso)
		} else {
			err = in.poke(vdso+symbol.at, 0)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
