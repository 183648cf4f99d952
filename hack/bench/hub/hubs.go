//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/containernetworking/plugins/pkg/ns"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/cni-plugin/veth"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Frames for plainGroup cross the air unchanged. Those for sessionGroup are routed by a protocol, and measured.
const plainGroup, sessionGroup = "239.1.1.1", "239.1.1.2"

// host is a network namespace, by the ID of the process that holds it.
type host int

func (h host) path() string { return fmt.Sprintf("/proc/%d/ns/net", h) }

func (h host) do(f func() error) error {
	return ns.WithNetNSPath(h.path(), func(ns.NetNS) error { return f() })
}

func (h host) start(cmd *exec.Cmd) error { return h.do(cmd.Start) }

// ip runs commands of iproute2, one on each line.
func ip(format string, args ...any) error {
	cmd := exec.Command("ip", "-batch", "-")
	cmd.Stdin = strings.NewReader(fmt.Sprintf(format, args...))
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("ip: %w: %s", err, out)
	}
	return nil
}

// world holds the processes that were started.
type world struct {
	ctx      context.Context
	programs string
	started  []*exec.Cmd
}

func (w *world) start(cmd *exec.Cmd) error {
	err := cmd.Start()
	if err == nil {
		w.started = append(w.started, cmd)
	}
	return err
}

func (w *world) end() {
	for _, cmd := range w.started {
		_ = cmd.Process.Kill() // It may have ended already, and its status says nothing.
		_ = cmd.Wait()
	}
}

func (w *world) newHost() (host, error) {
	holder := exec.Command("sleep", "1d")
	holder.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	if err := w.start(holder); err != nil {
		return 0, err
	}
	return host(holder.Process.Pid), nil
}

func (w *world) await(what string, holds func() bool) error {
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if w.ctx.Err() != nil || time.Now().After(deadline) {
			return errors.New("gave up waiting for " + what)
		}
	}
	return nil
}

func (w *world) vdeHub() (hosts []launcher, err error) {
	hub := exec.Command("vde_switch", "--hub", "--sock", filepath.Join(w.programs, "vde"))
	for i := range 1 + receivers {
		hub.Args = append(hub.Args, "--tap", fmt.Sprint("tap", i))
	}
	if _, err := hub.StdinPipe(); err != nil { // It ends when its input does.
		return nil, err
	}
	if err := w.start(hub); err != nil {
		return nil, err
	}
	for i := range 1 + receivers {
		h, err := w.newHost()
		if err == nil {
			err = w.await("a tap", func() bool { return ip("link set tap%d netns %d", i, h) == nil })
		}
		if err == nil {
			err = h.do(func() error {
				return ip("addr add 10.77.0.%d/16 dev tap%d\nlink set tap%[2]d up\nroute add 224.0.0.0/4 dev tap%[2]d", i+1, i)
			})
		}
		if err != nil {
			return nil, err
		}
		hosts = append(hosts, h.start)
	}
	return hosts, nil
}

// hubLab has a session that, with one hop allowed, does what a hub does.
func hubLab() scenario.Scenario {
	lab := scenario.Scenario{Topology: scenario.Topology{Radio: radio.Config{Standard: radio.Ideal}}, Sessions: []scenario.Session{{
		Name: "hub", Group: netip.MustParseAddr(sessionGroup), Protocol: "Flooding", Params: params.Blocks{Flooding: &params.Flooding{TTL: 1}},
	}}}
	for n := packet.Node(1); n <= 1+receivers; n++ {
		lab.Topology.Terminals = append(lab.Topology.Terminals, scenario.Terminal{Name: fmt.Sprint("t", int(n)), Node: n})
	}
	return lab
}

// hoplab starts a medium and its terminals, and returns as their operator once the lab's one session is running.
func (w *world) hoplab(lab scenario.Scenario) (hosts []launcher, err error) {
	secret := launch.NewSecret()
	medium := exec.Command(filepath.Join(w.programs, "medium"))
	medium.Env = []string{launch.EnvSecret + "=" + secret}
	if err := errors.Join(ip("link set lo up"), w.start(medium)); err != nil {
		return nil, err
	}
	client := operatorapi.NewClient(operatorapi.Config{
		Address: fmt.Sprint("127.0.0.1:", launch.ControlPort), Secret: secret,
	})
	go client.Run(w.ctx)
	client.Apply(operatorapi.Desired{Topology: lab.Topology, Runs: []operatorapi.Run{{ID: "run", Session: lab.Sessions[0]}}})
	for _, terminal := range lab.Topology.Terminals {
		h, err := w.newTerminal(terminal, secret)
		if err != nil {
			return nil, err
		}
		hosts = append(hosts, h.start)
	}
	return hosts, w.await("the session", func() bool {
		status, _ := client.Status()
		return status.Current && status.Runs[0].Phase == operatorapi.Running
	})
}

// newTerminal is like a pod: it has an eth0 that reaches the medium, the radio pair, and a sidecar.
func (w *world) newTerminal(t scenario.Terminal, secret string) (host, error) {
	h, err := w.newHost()
	if err != nil {
		return 0, err
	}
	if err := ip("link add pod%d type veth peer name eth0 netns %d\naddr add 10.0.%[1]d.1/24 dev pod%[1]d\nlink set pod%[1]d up", t.Node, h); err != nil {
		return 0, err
	}
	sidecar := exec.Command(filepath.Join(w.programs, "sidecar"))
	sidecar.Env = []string{
		fmt.Sprintf("%s=10.0.%d.1:%d", launch.EnvMedium, t.Node, launch.LinkPort), launch.EnvName + "=" + t.Name,
		launch.EnvNode + "=" + radio0.FormatNode(t.Node), launch.EnvToken + "=" + launch.TerminalToken(secret, t.Node, t.Name),
	}
	return h, errors.Join(
		h.do(func() error { return ip("addr add 10.0.%d.2/24 dev eth0\nlink set eth0 up", t.Node) }),
		veth.Create(h.path(), t.Node),
		h.do(func() error { return w.start(sidecar) }),
	)
}
