//go:build linux && !amd64

package labclock

import (
	"fmt"
	"runtime"
)

// New always fails.
func New(Config) (Clock, error) {
	return nil, fmt.Errorf("programs can run in virtual time only on x86-64, and this processor is %s; without --virtual-time they run here in real time", runtime.GOARCH)
}
