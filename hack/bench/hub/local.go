//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/prometheus/procfs"
)

// local starts the same lab as hubLab on the local engine. Each terminal's program only holds its namespace, and says which it is.
func (w *world) local() (hosts []host, err error) {
	manifests := fmt.Sprintf(`{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: hub}, spec: {topology: hub, group: %s, protocol: Flooding, flooding: {ttl: 1}}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: hub}, spec: {area: [1, 1], radio: {standard: Ideal}, fleets: [{name: t, count: %d,
  template: {spec: {containers: [{name: hold, command: [sleep, 1d], env: [{name: HUB, value: "%d"}]}]}}}]}}`, sessionGroup, 1+receivers, os.Getpid())
	run := exec.Command(filepath.Join(w.programs, "hoplab"), "run", "-", "--local", "--quiet", "--logs", w.programs)
	run.Stdin = strings.NewReader(manifests)
	if err := w.start(run); err != nil {
		return nil, err
	}
	hosts = make([]host, 1+receivers)
	err = w.await("the local run", func() bool {
		processes, _ := procfs.AllProcs() // It is tried again.
		for _, p := range processes {
			environment, _ := p.Environ() // The process may have ended.
			for i := range hosts {
				if slices.Contains(environment, fmt.Sprint("HUB=", os.Getpid())) && slices.Contains(environment, fmt.Sprint("HOSTNAME=t-", i)) {
					hosts[i] = host(p.PID)
				}
			}
		}
		return !slices.Contains(hosts, 0)
	})
	return hosts, err
}
