//go:build linux

package installer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/containernetworking/cni/libcni"
	"github.com/fsnotify/fsnotify"
)

// The stand-ins here follow Cilium's daemon/cmd/cni/config.go and Multus's cmd/thin_entrypoint/main.go.

const ciliumName, ciliumConfig = "05-cilium.conflist", `{"cniVersion": "0.3.1", "name": "cilium", "plugins": [{"type": "cilium-cni"}]}`

// exclusiveCilium restores its config at each change in the folder until ctx ends, and says how often it had to.
func exclusiveCilium(ctx context.Context, watcher *fsnotify.Watcher, dir string) (restored int, err error) {
	path := filepath.Join(dir, ciliumName)
	for err == nil {
		select {
		case <-ctx.Done():
			return restored, nil
		case <-watcher.Events:
		}
		if content, _ := os.ReadFile(path); string(content) != ciliumConfig {
			restored++
			err = errors.Join(os.WriteFile(path+".new", []byte(ciliumConfig), 0o644), os.Rename(path+".new", path))
		}
	}
	return restored, err
}

// onLog calls itself with each line of a log.
type onLog func(line string)

func (f onLog) Write(line []byte) (int, error) {
	f(string(line))
	return len(line), nil
}

func TestTheInstallerGivesWayToAnExclusiveCilium(t *testing.T) {
	configs := folder{ciliumName: ciliumConfig}
	n := newNode(t, configs)
	folder{"cilium-cni": ""}.write(t, n.BinDir)
	watcher, err := fsnotify.NewWatcher()
	check(t, err)
	defer watcher.Close()
	check(t, watcher.Add(n.ConfDir))

	ctx, stop := context.WithCancel(t.Context())
	writes := 0
	n.Log = slog.New(slog.NewTextHandler(onLog(func(line string) {
		if writes += strings.Count(line, "Updated the CNI config"); writes > mostRepeats || strings.Contains(line, "gives way") {
			stop()
		}
	}), nil))
	var installer sync.WaitGroup
	installer.Go(func() { n.Maintain(ctx) })
	restored, err := exclusiveCilium(ctx, watcher, n.ConfDir)
	stop()
	installer.Wait()
	if err != nil || restored != mostRepeats || writes != mostRepeats {
		t.Errorf("the installer wrote %d times, and Cilium %d: %v", writes, restored, err)
	}
	configs.want(t, n.ConfDir)
	if err := n.Check(); err == nil || !strings.Contains(err.Error(), "cni.exclusive=false") {
		t.Errorf("the probe says %v", err)
	}
	// With cni.exclusive=false, Cilium writes only when it starts.
	wantChain(t, n, "cilium: cilium-cni hoplab-cni")
}

func TestANewConfigEndsAContest(t *testing.T) {
	n := newNode(t, nil)
	apply := new(contest).guard(n.apply)
	for i := range mostRepeats + 1 {
		folder{"10.conflist": kindnet}.write(t, n.ConfDir)
		if err := n.install(apply); errors.Is(err, errContested) != (i == mostRepeats) {
			t.Fatalf("write %d: %v", i, err)
		}
	}
	folder{"10.conflist": kindnet + " "}.write(t, n.ConfDir)
	check(t, errors.Join(n.install(apply), n.Check()))
}

// thinMultus writes its config, around the first that is not its own, and names the one that it took.
func thinMultus(t *testing.T, n Node, asList bool) string {
	t.Helper()
	files, err := libcni.ConfFiles(n.ConfDir, []string{".conf", ".conflist"})
	check(t, err)
	for _, path := range files {
		name := filepath.Base(path)
		if strings.HasPrefix(name, "00-multus.conf") {
			continue
		}
		plugin := fmt.Sprintf(`"type": "multus", "delegates": [%s]`, readFolder(n.ConfDir)[name])
		if asList {
			folder{"00-multus.conflist": `{"cniVersion": "1.0.0", "name": "multus", "plugins": [{` + plugin + `}]}`}.write(t, n.ConfDir)
		} else {
			folder{"00-multus.conf": `{"cniVersion": "0.3.1", "name": "multus", ` + plugin + `}`}.write(t, n.ConfDir)
		}
		return name
	}
	return ""
}

func TestMultusKeepsItsPrimaryNetwork(t *testing.T) {
	for _, asList := range []bool{false, true} {
		n := newNode(t, folder{"10-kindnet.conflist": kindnet})
		folder{"multus": ""}.write(t, n.BinDir)
		thinMultus(t, n, asList)
		// An earlier version left this.
		folder{"00-multus" + copySuffix: kindnet}.write(t, n.ConfDir)
		for range 2 {
			if asList {
				wantChain(t, n, "multus: multus hoplab-cni")
			} else if err := n.Install(); err == nil || !strings.Contains(n.Check().Error(), "set cniVersion to 1.0.0") {
				t.Errorf("Install gave %v, and the probe says %v", err, n.Check())
			}
			if primary := thinMultus(t, n, asList); primary != "10-kindnet.conflist" {
				t.Errorf("after a restart, Multus took %s", primary)
			}
		}
	}
}

func TestOnK3sOnlyTheFolderThatContainerdSearchesWillDo(t *testing.T) {
	n, root, configs := newNode(t, nil), t.TempDir(), folder{"10-flannel.conflist": kindnet}
	n.ConfDir = root + "/agent/etc/cni/net.d"
	searched, bundle := root+"/data/cni", root+"/data/current/bin"
	for dir, files := range map[string]folder{n.ConfDir: configs, searched: {"ptp": ""}, bundle: {"ptp": ""}} {
		check(t, os.MkdirAll(dir, 0o700))
		files.write(t, dir)
	}
	n.BinDir = searched
	wantChain(t, n, "kindnet: ptp portmap hoplab-cni")
	n.BinDir = bundle
	if err := n.Install(); err == nil || !strings.HasSuffix(err.Error(), "cni.binDir to "+searched) {
		t.Errorf("got %v", err)
	}
	configs.want(t, n.ConfDir)
}

func TestTheBinaryOutlastsAnUninstallUnderCRIO(t *testing.T) {
	for source, kept := range map[string]bool{
		"/var/lib/containerd/io.containerd.grpc.v1.cri/sandboxes/1f/hostname": false,
		"/containers/storage/overlay-containers/1f/userdata/hostname":         true,
	} {
		configs := folder{"10.conflist": kindnet}
		n := newNode(t, configs)
		n.KeepBinary = !underContainerd([]byte("9 1 8:1 " + source + " /etc/hostname ro - ext4 /dev/sda1 rw\n"))
		check(t, errors.Join(n.Install(), n.Uninstall(func() {})))
		configs.want(t, n.ConfDir)
		if _, err := os.Stat(n.binaryPath()); (err == nil) != kept {
			t.Errorf("with %s: %v", source, err)
		}
	}
}
