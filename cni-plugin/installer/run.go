//go:build linux

package installer

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"time"
)

// Together these stay within the pod's 30 s of grace.
const (
	askTimeout = 5 * time.Second
	// settleTime lets the runtime reload its config and finish the calls that it began with the old one.
	settleTime = 5 * time.Second
)

// retireTimeout bounds the wait for nodes that cannot be reached.
const retireTimeout = time.Minute

// Run is the installer's command line: run, check or retire, then flags.
func Run(ctx context.Context, args []string, log *slog.Logger) error {
	const usage = "usage: installer run|check|retire [flags]"
	if len(args) == 0 {
		return errors.New(usage)
	}
	node := Node{Log: log}
	flags := flag.NewFlagSet("installer", flag.ContinueOnError)
	flags.StringVar(&node.ConfDir, "conf-dir", "/etc/cni/net.d", "the node's folder of CNI configs")
	flags.StringVar(&node.BinDir, "bin-dir", "/opt/cni/bin", "the node's folder of CNI plugins")
	flags.StringVar(&node.Plugin, "plugin", "/"+PluginName, "the plugin to install")
	name := flags.String("daemonset", "", "the name of the installer's DaemonSet")
	if err := flags.Parse(args[1:]); err != nil {
		return err
	}
	if args[0] == "check" {
		return node.Check()
	}
	if args[0] != "run" && args[0] != "retire" {
		return errors.New(usage)
	}
	if *name == "" {
		return errors.New("--daemonset is required")
	}
	owner, err := inCluster(*name)
	if err != nil {
		return fmt.Errorf("reading the pod's service account: %w", err)
	}
	if args[0] == "retire" {
		return retire(ctx, owner, log)
	}
	mounts, _ := os.ReadFile("/proc/self/mountinfo") // What cannot be read is not known to be containerd.
	node.KeepBinary = !underContainerd(mounts)
	return serve(ctx, node, owner, func() { time.Sleep(settleTime) })
}

// underContainerd goes by the folders from which a container's files are mounted. containerd ends a pod with
// the node's present config. CRI-O uses the one that started the pod, and others may.
func underContainerd(mounts []byte) bool { return bytes.Contains(mounts, []byte("/io.containerd.")) }

// serve maintains the node until ctx ends, and then uninstalls only if the DaemonSet is known to be going.
// A plugin left in place harms no pod, while one removed by mistake leaves terminals without radio0.
func serve(ctx context.Context, node Node, owner daemonSet, settle func()) error {
	lock, err := node.lock(ctx)
	if err != nil {
		return err
	}
	defer lock.Close()
	node.Maintain(ctx)

	ask, cancel := context.WithTimeout(context.WithoutCancel(ctx), askTimeout)
	defer cancel()
	if state, err := owner.request(ask, http.MethodGet, ""); state == present {
		node.Log.Info("Stopping, and leaving the plugin in place", "error", err)
		return nil
	}
	return node.Uninstall(settle)
}

// retire deletes the DaemonSet and waits for its pods to clean their nodes. Helm runs it before it
// deletes the service account that they need.
func retire(ctx context.Context, owner daemonSet, log *slog.Logger) error {
	ctx, cancel := context.WithTimeout(ctx, retireTimeout)
	defer cancel()
	state, err := owner.request(ctx, http.MethodDelete, `{"propagationPolicy":"Foreground"}`)
	if err != nil {
		return err
	}
	for state != gone && sleep(ctx, 500*time.Millisecond) {
		state, _ = owner.request(ctx, http.MethodGet, "")
	}
	if state != gone {
		log.Warn("Some installers have not ended. The plugin stays on their nodes, where it leaves ordinary pods alone")
	}
	return nil
}
