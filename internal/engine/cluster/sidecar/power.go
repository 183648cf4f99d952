//go:build linux

package sidecar

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/netstate"
)

// powerSwitch has the supervisors of the user's containers follow the terminal's power. Its host's lock guards it.
type powerSwitch struct {
	shared     string
	containers []launch.Supervised
	log        *slog.Logger
	// network is nil if no program can change it.
	network *netstate.Snapshot
	// awaitsRun holds until the run that the pod was made for has started.
	awaitsRun bool

	off bool
	// settled is closed once the last change has been carried out. abandon gives up on that change, if it is a start.
	settled chan struct{}
	abandon context.CancelFunc
}

// readPowerSwitch gives nil for a pod that has none.
func readPowerSwitch(shared string, log *slog.Logger) (*powerSwitch, error) {
	listed := os.Getenv(launch.EnvSupervised)
	if listed == "" {
		return nil, nil
	}
	p := &powerSwitch{
		shared: shared, log: log, awaitsRun: os.Getenv(launch.EnvAwaitsRun) != "",
		off: exists(offMark(shared)), settled: make(chan struct{}), abandon: func() {},
	}
	close(p.settled)
	if err := json.Unmarshal([]byte(listed), &p.containers); err != nil {
		return nil, fmt.Errorf("%s: %w", launch.EnvSupervised, err)
	}
	if os.Getenv(launch.EnvNetAdmin) == "" {
		return p, nil
	}
	network, err := netstate.Take()
	p.network = &network
	return p, err
}

func (h *host) SetPower(power sidecarapi.Power) {
	if h.config.power != nil {
		h.config.power.follow(power)
	}
}

func (p *powerSwitch) follow(power sidecarapi.Power) {
	p.awaitsRun = p.awaitsRun && !power.Running
	off := power.Off
	if p.awaitsRun {
		off = power.OffAtStart
	}
	if off == p.off {
		return
	}
	p.off = off
	if off {
		p.markOff() // At once, in case the containers have yet to start.
	}
	p.abandon()
	var wanted context.Context
	wanted, p.abandon = context.WithCancel(context.Background())
	before := p.settled
	settled := make(chan struct{})
	p.settled = settled
	go func() {
		defer close(settled)
		<-before
		if off {
			p.stopAll()
		} else {
			p.startAll(wanted)
		}
	}()
}

// whenSettled may be called on nil. The function that it gives needs no lock, and reports whether that came in time.
func (p *powerSwitch) whenSettled() func(patience time.Duration) bool {
	if p == nil {
		return func(time.Duration) bool { return true }
	}
	settled := p.settled
	return func(patience time.Duration) bool {
		select {
		case <-settled:
			return true
		case <-time.After(patience):
			return false
		}
	}
}

// markOff makes a folder, since that follows no link that a program may have left.
func (p *powerSwitch) markOff() { _ = os.Mkdir(offMark(p.shared), 0o755) } // The error is that it is there.

func (p *powerSwitch) stopAll() {
	p.markOff()
	ctx, cancel := context.WithTimeout(context.Background(), agentPatience)
	defer cancel()
	var stopping sync.WaitGroup
	for _, c := range p.containers {
		stopping.Go(func() { p.order(ctx, c, orderOff) })
	}
	stopping.Wait()
	if p.network == nil {
		return
	}
	if err := p.network.Restore(); err != nil {
		p.log.Warn("cannot undo all that the programs did to the interfaces", "cause", err)
	}
}

// startAll waits for the kubelet to bring back an init container that has failed. Any other starts as soon as it is back.
func (p *powerSwitch) startAll(ctx context.Context) {
	if ctx.Err() != nil {
		return
	}
	_ = os.Remove(offMark(p.shared)) // A program may have removed it.
	for _, c := range p.containers {
		for !p.order(ctx, c, orderOn) && c.Blocks && ctx.Err() == nil {
			time.Sleep(200 * time.Millisecond)
		}
	}
}

// order fails for a container that is not running.
func (p *powerSwitch) order(ctx context.Context, c launch.Supervised, kind byte) (done bool) {
	conn, err := new(net.Dialer).DialContext(ctx, "unix", supervisorSocket(p.shared, c.Name))
	if err != nil {
		return false
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	message := []byte{kind}
	if _, err := conn.Write(message); err != nil {
		return false
	}
	_, err = conn.Read(message)
	return err == nil
}
