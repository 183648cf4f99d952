//go:build linux

package installer

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/fsnotify/fsnotify"
	"golang.org/x/sys/unix"
)

const (
	// resyncInterval covers what inotify misses, and nodes that have run out of watches.
	resyncInterval = 5 * time.Second
	// gatherDelay makes one pass serve a burst of events.
	gatherDelay = 10 * time.Millisecond
)

// Maintain installs the plugin, and again whenever the folders change, until ctx ends.
func (n Node) Maintain(ctx context.Context) {
	var events <-chan fsnotify.Event
	var failures <-chan error
	watcher, err := fsnotify.NewWatcher()
	if err == nil {
		defer watcher.Close()
		events, failures = watcher.Events, watcher.Errors
		err = errors.Join(watcher.Add(n.ConfDir), watcher.Add(n.BinDir))
	}
	if err != nil {
		n.Log.Warn("Cannot watch the CNI folders, so polling them", "error", err, "interval", resyncInterval)
	}
	apply := new(contest).guard(n.apply)
	next, gathering, lastProblem := time.NewTimer(0), true, ""
	for {
		select {
		case <-ctx.Done():
			return
		case err := <-failures:
			n.Log.Warn("The watch may have missed a change", "error", err)
		case event := <-events:
			// Hidden names are temporary files. Reacting to our own would spin while a write keeps failing.
			if !gathering && !strings.HasPrefix(filepath.Base(event.Name), ".") {
				gathering = true
				next.Reset(gatherDelay)
			}
		case <-next.C:
			if err := n.install(apply); err == nil {
				lastProblem = ""
			} else if err.Error() != lastProblem {
				lastProblem = err.Error()
				n.Log.Warn("New pods on this node do not get radio0", "cause", err)
			}
			gathering = false
			next.Reset(resyncInterval)
		}
	}
}

// lock waits for any other installer on the node to end: two would undo each other's work.
func (n Node) lock(ctx context.Context) (*os.File, error) {
	folder, err := os.Open(n.ConfDir)
	if err != nil {
		return nil, err
	}
	for waited := false; errors.Is(unix.Flock(int(folder.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK); waited = true {
		if !waited {
			n.Log.Info("Waiting for another installer on this node to end")
		}
		if !sleep(ctx, 200*time.Millisecond) {
			return nil, errors.Join(ctx.Err(), folder.Close())
		}
	}
	return folder, nil
}

// sleep reports whether the time passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
