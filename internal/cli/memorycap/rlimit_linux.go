package memorycap

import "syscall"

// addressSpace is 0 if it is not known.
func addressSpace() uint64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil {
		return 0
	}
	return limit.Cur
}
