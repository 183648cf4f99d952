//go:build linux

package checks

import (
	"context"
	"math"
	"os"
	"syscall"
	"time"
)

// NoTimeout is a timeout that never ends.
const NoTimeout time.Duration = math.MaxInt64

// Clock is a lab's own, which its programs are on. Where one is nil, they are on the wall clock. Package labclock has the rules.
type Clock interface {
	Await(ctx context.Context, ready func() bool, timeout time.Duration) error
	Signal(group int, signal syscall.Signal)
}

// Receive waits for a channel, for the end of ctx, or for a timeout by a clock, which gives os.ErrDeadlineExceeded.
func Receive[T any](ctx context.Context, clock Clock, from <-chan T, timeout time.Duration) (value T, err error) {
	if clock != nil {
		err = clock.Await(ctx, func() bool {
			select {
			case value = <-from:
				return true
			default:
				return false
			}
		}, timeout)
		return value, err
	}
	select {
	case value = <-from:
	case <-time.After(timeout):
		err = os.ErrDeadlineExceeded
	case <-ctx.Done():
		err = context.Cause(ctx)
	}
	return value, err
}

// Sleep ends early with ctx.
func Sleep(ctx context.Context, clock Clock, span time.Duration) {
	_, _ = Receive[struct{}](ctx, clock, nil, span) // Its error only says which of the two it was.
}
