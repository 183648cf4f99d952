//go:build linux

package installer

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"golang.org/x/time/rate"
)

// A pod network's daemon may write its config again when it restarts, and the installer then chains again.
// One that does so at every change wants the file to itself, and is given it.
const (
	mostRepeats = 5
	// repeatInterval is how often the installer then looks whether that has changed.
	repeatInterval = 10 * time.Minute
)

var errContested = errors.New("another program keeps restoring it, and the installer gives way; for Cilium, set cni.exclusive=false")

// A contest bounds how often one change is made again.
type contest struct {
	last    change
	repeats *rate.Limiter
}

// guard wraps Node.apply.
func (c *contest) guard(apply func([]change) error) func([]change) error {
	return func(changes []change) error {
		if len(changes) == 0 || changes[0].content == nil {
			return apply(changes)
		}
		next := changes[0]
		if next.path != c.last.path || !bytes.Equal(next.content, c.last.content) {
			c.last, c.repeats = next, rate.NewLimiter(rate.Every(repeatInterval), mostRepeats)
		}
		if c.repeats.Tokens() < 1 {
			return fmt.Errorf("%s: %w", next.path, errContested)
		}
		err := apply(changes)
		if err == nil { // A write that failed was not undone by anyone.
			c.repeats.Allow()
		}
		return err
	}
}
