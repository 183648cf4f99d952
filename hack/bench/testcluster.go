package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/prometheus/procfs"
)

const clusterScript = "hack/cluster/cluster"

// testCluster is one from hack/cluster, with hoplab installed. After its first error it does nothing more.
type testCluster struct {
	ctx       context.Context
	name, dir string
	err       error
}

func needRootAnd(program string) error {
	if _, err := exec.LookPath(program); err != nil || os.Geteuid() != 0 {
		return fmt.Errorf("%w: it needs root and %s", errUnavailable, program)
	}
	return nil
}

func startCluster(ctx context.Context, dir, containerd string) (*testCluster, error) {
	if err := needRootAnd("runc"); err != nil {
		return nil, err
	}
	c := &testCluster{ctx: ctx, name: fmt.Sprint("bench-", os.Getpid()), dir: dir}
	c.run("make", "image")
	c.run("go", "run", "./hack/image", "-host", "-tag", "hoplab-tools:dev", "-o", filepath.Join(dir, "tools.tar"), "iperf")
	c.run("env", "HOPLAB_CONTAINERD="+containerd, clusterScript, "up", c.name)
	c.inside("cluster", "load", filepath.Join(dir, "tools.tar"))
	c.inside("cluster", "load", "dist/hoplab-image.tar")
	c.inside("helm", "install", "hoplab", "charts/hoplab", "--namespace", "hoplab-system", "--create-namespace", "--wait")
	if c.err != nil {
		c.remove()
	}
	return c, c.err
}

func (c *testCluster) remove() {
	if _, _, err := execute(context.WithoutCancel(c.ctx), clusterScript, "down", c.name); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
	}
}

func (c *testCluster) run(program string, args ...string) (stdout []byte) {
	if c.err == nil {
		stdout, _, c.err = execute(c.ctx, program, args...)
	}
	return stdout
}

func (c *testCluster) inside(args ...string) []byte {
	return c.run(clusterScript, append([]string{"exec", c.name}, args...)...)
}

func (c *testCluster) kubectl(args ...string) []byte {
	return c.inside(append([]string{"kubectl"}, args...)...)
}

// file starts with a separator, or kubectl 1.31 would take a leading brace for JSON.
func (c *testCluster) file(manifests string) (path string) {
	path = filepath.Join(c.dir, "manifests.yaml")
	if c.err == nil {
		c.err = os.WriteFile(path, []byte("---\n"+manifests), 0o600)
	}
	return path
}

// applyAndAwait is the time until so many objects of a kind are Ready, to the second.
func (c *testCluster) applyAndAwait(manifests, kind string, count int) time.Duration {
	start := time.Now()
	c.kubectl("apply", "-f", c.file(manifests))
	for c.err == nil {
		ready := bytes.Count(c.kubectl("get", kind, "-o", `jsonpath={.items[*].status.conditions[?(@.type=="Ready")].status}`), []byte("True"))
		if ready == count {
			break
		}
		if time.Since(start) > 10*time.Minute {
			c.err = fmt.Errorf("only %d of %d %s became Ready", ready, count, kind)
		}
		time.Sleep(time.Second)
	}
	return time.Since(start)
}

func (c *testCluster) rest() {
	if c.err == nil {
		time.Sleep(30 * time.Second)
	}
}

// usage is what the cluster's processes used, by program. Those that are not hoplab's are under "other".
type usage map[string]struct{ cores, megabytes float64 }

var ourPrograms = []string{"medium", "sidecar", "operator", "installer"}

func (u usage) ours() (cores float64) {
	for _, program := range ourPrograms {
		cores += u[program].cores
	}
	return cores
}

func (u usage) String() string {
	var parts []string
	for _, program := range append(slices.Clone(ourPrograms), "other") {
		parts = append(parts, fmt.Sprintf("%s %.1f%%", program, 100*u[program].cores))
	}
	return strings.Join(parts, ", ")
}

// usageDuring gives each program's mean CPU use during the work, and the peak memory of its largest process.
func (c *testCluster) usageDuring(work func()) usage {
	before, start := c.usageSoFar(), time.Now()
	work()
	after := c.usageSoFar()
	for program, u := range after {
		u.cores = (u.cores - before[program].cores) / time.Since(start).Seconds()
		after[program] = u
	}
	return after
}

// usageSoFar has CPU seconds in place of cores. A process that ends while it is being read is left out.
func (c *testCluster) usageSoFar() usage {
	total := usage{}
	processes, err := procfs.AllProcs()
	if c.err == nil {
		c.err = err
	}
	for _, process := range processes {
		cgroups, _ := process.Cgroups()
		stat, statErr := process.Stat()
		status, statusErr := process.NewStatus()
		ours := func(cgroup procfs.Cgroup) bool { return strings.Contains(cgroup.Path, "/hoplab-"+c.name+"-") }
		if statErr != nil || statusErr != nil || !slices.ContainsFunc(cgroups, ours) {
			continue
		}
		program := stat.Comm
		if !slices.Contains(ourPrograms, program) {
			program = "other"
		}
		u := total[program]
		u.cores, u.megabytes = u.cores+stat.CPUTime(), max(u.megabytes, float64(status.VmHWM)/1e6)
		total[program] = u
	}
	return total
}
