package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// benchCluster runs the crowd on containerd as it comes, and then with the settings that hoplab ships for kind.
func benchCluster(ctx context.Context, b *bench) error {
	if err := b.crowdOnCluster(ctx, "stock", cmp.Or(b.terminals, 60), 0); err != nil {
		return err
	}
	return b.crowdOnCluster(ctx, "tuned", cmp.Or(b.terminals, 100), 25)
}

func (b *bench) crowdOnCluster(ctx context.Context, containerd string, pods int, limitMs float64) error {
	c, err := startCluster(ctx, b.dir, containerd)
	if err != nil {
		return err
	}
	defer c.remove()
	for seed := 1; seed <= b.seeds; seed++ {
		b.subject("%d pods, %s containerd, seed %d", pods, containerd, seed)
		if took := c.applyAndAwait(crowd(pods, seed), "terminals", pods); seed == 1 {
			b.figure("apply to attached", took.Round(time.Second).String())
		}
		c.kubectl("wait", "--for=condition=Ready", "--timeout=2m", "radiotopology/park")
		running := c.usageDuring(func() {
			c.kubectl("apply", "-f", c.file(b.streamOnCluster()))
			c.kubectl("wait", "--for=jsonpath={.status.run.endTime}", "--timeout=5m", "multicastsession/stream")
		})
		output := c.kubectl("get", "multicastsession/stream", "-o", "json")
		kept := c.kubectl("get", "evidence", "-o", "json")
		if c.kubectl("delete", "multicastsession/stream"); c.err != nil {
			return c.err
		}
		var session v1alpha1.MulticastSession
		if err := json.Unmarshal(output, &session); err != nil {
			return err
		}
		if err := b.checkRealTime(ctx, session.Status, crowd(pods, seed), limitMs); err != nil {
			return err
		}
		if err := b.checkEvidence(kept, &session, pods); err != nil {
			return err
		}
		b.check(running["sidecar"].megabytes < 15, "a sidecar's peak MB", fmt.Sprintf("%.1f", running["sidecar"].megabytes), "under 15")
		b.figure("CPU, running", running.String())
	}
	idle := c.usageDuring(c.rest)
	b.check(idle.ours() < 0.02, "CPU, idle", idle.String(), "hoplab under 2% of a core")
	return c.err
}

// benchHub runs the comparison with vde_switch, which is a program apart because it needs a network namespace of its own.
func benchHub(ctx context.Context, b *bench) error {
	if err := needRootAnd("vde_switch"); err != nil {
		return err
	}
	program := filepath.Join(b.dir, "hub")
	if _, _, err := execute(ctx, "go", "build", "-o", program, "./hack/bench/hub"); err != nil {
		return err
	}
	hub := exec.CommandContext(ctx, program)
	hub.Stdout, hub.Stderr = b.out, os.Stderr
	b.check(hub.Run() == nil, "frames a second", "as above", "each engine's own")
	return nil
}
