//go:build !linux

package memorycap

// addressSpace is not known outside Linux.
func addressSpace() uint64 { return 0 }
