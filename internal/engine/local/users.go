//go:build linux

package local

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// An ordinary user's namespace has one user and one group, which are root there. A daemon that drops its rights could
// change to no other. So in a terminal every account is another name for root, and setting the list of groups does nothing.

// hasOneUser is false when root runs hoplab.
var hasOneUser = sync.OnceValue(func() bool {
	mapped, _ := os.ReadFile("/proc/self/uid_map") // Without it there are no user namespaces.
	fields := strings.Fields(string(mapped))
	return len(fields) == 3 && fields[2] == "1"
})

// accountFiles are the contents that a terminal's have, by path. It must first be called with the machine's in sight.
var accountFiles = sync.OnceValue(func() map[string][]byte {
	files := map[string][]byte{}
	for path, columns := range map[string][]int{"/etc/passwd": {2, 3}, "/etc/group": {2}} {
		if text, err := os.ReadFile(path); err == nil {
			files[path] = []byte(withZeros(string(text), columns))
		}
	}
	return files
})

func withZeros(table string, columns []int) string {
	lines := strings.Split(table, "\n")
	for i, line := range lines {
		fields := strings.Split(line, ":")
		for _, column := range columns {
			if column < len(fields) {
				fields[column] = "0"
			}
		}
		lines[i] = strings.Join(fields, ":")
	}
	return strings.Join(lines, "\n")
}

// mergeUsers acts on the calling thread's mounts, and on the processes that it will start.
func mergeUsers() error {
	if !hasOneUser() {
		return nil
	}
	for path, content := range accountFiles() {
		if err := replaceFile(path, content); err != nil {
			return err
		}
	}
	if err := ignoreSetgroups(); err != nil && !errors.Is(err, unix.ENOSYS) && !errors.Is(err, unix.EINVAL) { // A kernel may lack seccomp.
		return fmt.Errorf("letting its programs change their groups: %w", err)
	}
	return nil
}

// ignoreSetgroups has that call succeed, which the kernel never lets it do in such a namespace.
func ignoreSetgroups() error {
	processor, known := map[string]uint32{"amd64": unix.AUDIT_ARCH_X86_64, "arm64": unix.AUDIT_ARCH_AARCH64, "riscv64": unix.AUDIT_ARCH_RISCV64}[runtime.GOARCH]
	if !known {
		return nil
	}
	const (
		load, skipUnless, answer = unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, unix.BPF_RET | unix.BPF_K
		callAt, processorAt      = 0, 4 // in struct seccomp_data
	)
	filter := []unix.SockFilter{
		{Code: load, K: processorAt},
		{Code: skipUnless, K: processor, Jf: 3},
		{Code: load, K: callAt},
		{Code: skipUnless, K: unix.SYS_SETGROUPS, Jf: 1},
		{Code: answer, K: unix.SECCOMP_RET_ERRNO}, // with the error 0
		{Code: answer, K: unix.SECCOMP_RET_ALLOW},
	}
	code := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	_, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, unix.SECCOMP_FILTER_FLAG_SPEC_ALLOW, uintptr(unsafe.Pointer(&code)))
	if errno != 0 {
		return errno
	}
	return nil
}
