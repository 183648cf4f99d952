//go:build linux

package sidecar

import (
	"cmp"
	"net/netip"
	"os"
	"path/filepath"
	"time"

	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
)

// hearPrograms passes a batch from the interfaces up to the medium, each frame with the time when it was sent.
func (h *host) hearPrograms() (found bool) {
	sent, overrun, _ := h.config.Air.Peek(time.Time{})
	defer h.config.Air.Release()
	if len(sent) == 0 && overrun == 0 {
		return false
	}
	now := time.Now()
	for _, f := range sent {
		if h.members.Notice(f.Bytes) {
			h.date(max(h.wall.at(now)-f.Age(now), 0))
			h.up.Program(f.On, f.Bytes)
		}
	}
	if h.members.Doubted() {
		h.checkMembers(h.wall.at(now))
	}
	if overrun > 0 {
		h.up.Overrun(overrun)
	}
	return true
}

func (h *host) checkMembers(at time.Duration) {
	h.membersAt = at
	inAny, err := h.members.Check()
	if err != nil {
		h.config.Log.Warn("cannot see the programs' joins, and will retry", "cause", err)
	}
	switch {
	case !inAny && err == nil:
	case h.recheck == nil:
		h.recheck = time.AfterFunc(air0.RecheckInterval, h.recheckMembers)
	default:
		h.recheck.Reset(air0.RecheckInterval)
	}
}

func (h *host) memberChanged(group netip.Addr, member bool) {
	h.date(h.membersAt)
	h.up.ProgramMember(group, member)
}

func (h *host) recheckMembers() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.groups) == 0 {
		return
	}
	h.checkMembers(h.wall.at(time.Now()))
	h.flush()
}

func (h *host) Start(setup *terminal.Setup, nextSeq uint16) {
	h.Stop(setup.ID)
	h.Terminal.Start(setup, nextSeq)
	if h.members != nil && setup.ID != frames.Unicast {
		h.groups[setup.ID] = setup.Group
		h.members.Follow(setup.Group)
		h.checkMembers(h.Now())
	}
}

func (h *host) Stop(id frames.SessionID) {
	h.Terminal.Stop(id)
	if group, followed := h.groups[id]; followed {
		delete(h.groups, id)
		h.membersAt = h.Now()
		h.members.Forget(group)
	}
}

// SetNames writes in place, because the programs' containers have that very file mounted.
func (h *host) SetNames(names []hosts.Entry) {
	if h.config.Shared != "" {
		own, _ := os.ReadFile(hosts.Path) // The kubelet's has the pod's hostAliases. Without it, loopback will do.
		if err := os.WriteFile(filepath.Join(h.config.Shared, launch.HostsFile), hosts.File(cmp.Or(string(own), hosts.Loopback), names), 0o644); err != nil {
			h.config.Log.Error("cannot write the terminals' names", "cause", err)
		}
	}
	if h.config.Attached != nil {
		h.config.Attached()
	}
}

func (h *host) RunCheck(id sidecarapi.CheckID, check scenario.Check) {
	asker := h.stream
	booted := h.config.power.whenSettled()
	go func() {
		result := checked{Check: checks.StillBooting(check)}
		if booted(check.Timeout) {
			result = askAgent(h.config.Shared, check, agentPatience)
		}
		h.mu.Lock()
		defer h.mu.Unlock()
		if h.stream == asker {
			h.up.CheckLog(id, result.Log)
			h.up.Checked(id, result.Check)
			h.flush()
		}
	}()
}
