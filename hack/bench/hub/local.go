//go:build linux

package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
)

// local starts the same lab as hubLab on the local engine.
func (w *world) local() (hosts []launcher, err error) {
	manifests := fmt.Sprintf(`{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: hub}, spec: {topology: hub, group: %s, protocol: Flooding, flooding: {ttl: 1}}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: hub}, spec: {area: [1, 1], radio: {standard: Ideal}, fleets: [{name: t, count: %d}]}}`, sessionGroup, 1+receivers)
	hoplab := filepath.Join(w.programs, "hoplab")
	run := exec.Command(hoplab, "run", "-", "--local", "--quiet")
	run.Stdin, run.Dir = strings.NewReader(manifests), w.programs // That keeps this program visible, though a terminal has its own /tmp.
	if err := w.start(run); err != nil {
		return nil, err
	}
	for i := range 1 + receivers {
		hosts = append(hosts, func(cmd *exec.Cmd) error {
			cmd.Path, cmd.Args = hoplab, append([]string{hoplab, "exec", "--run", fmt.Sprint(run.Process.Pid), fmt.Sprint("t-", i), "--"}, cmd.Args...)
			return cmd.Start()
		})
	}
	return hosts, w.await("the local run", func() bool {
		probe := exec.Command("true")
		return hosts[0](probe) == nil && probe.Wait() == nil
	})
}
