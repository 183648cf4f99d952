//go:build linux

package installer

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A single plugin's config cannot hold a chain, and a symbolic link is not ours to replace. Those
// stay as they are, behind a copy whose name ends like this, which sorts before .conf and .json.
const copySuffix = ".chained-hoplab.conflist"

// hostRoot is where the chart mounts the node's folders.
const hostRoot = "/host"

// A configFile is a file that a runtime would read.
type configFile struct {
	path    string
	content []byte // nil if it cannot be read
	symlink bool
}

func (f configFile) isCopy() bool { return strings.HasSuffix(f.path, copySuffix) }

func (f configFile) isList() bool { return filepath.Ext(f.path) == ".conflist" }

// readConfigs lists them in the runtime's order. It uses the first.
func readConfigs(dir string) ([]configFile, error) {
	entries, err := os.ReadDir(dir)
	var files []configFile
	for _, e := range entries {
		if e.IsDir() || !slices.Contains([]string{".conflist", ".conf", ".json"}, filepath.Ext(e.Name())) {
			continue
		}
		f := configFile{path: filepath.Join(dir, e.Name()), symlink: e.Type()&fs.ModeSymlink != 0}
		var readErr error
		if f.content, readErr = os.ReadFile(f.path); readErr != nil && !f.symlink {
			err = errors.Join(err, readErr)
		}
		files = append(files, f)
	}
	return files, err
}

// A change gives path new content, provided that source is still as it was read. With no content it removes path.
type change struct {
	source  configFile
	path    string
	content []byte
}

// planRemoval takes the plugin out of every file but the one at keep.
func planRemoval(files []configFile, keep string) (changes []change) {
	for _, f := range files {
		switch restored := withoutEntry(f.content); {
		case f.path == keep:
		case f.isCopy():
			changes = append(changes, change{f, f.path, nil})
		case !f.symlink && !bytes.Equal(restored, f.content):
			changes = append(changes, change{f, f.path, restored})
		}
	}
	return changes
}

// planChain puts the plugin in the config that the runtime uses, and in no other. There may be
// changes to make even when there is an error.
func (n Node) planChain(files []configFile) ([]change, error) {
	first := slices.IndexFunc(files, func(f configFile) bool { return !f.isCopy() })
	if first < 0 {
		return planRemoval(files, ""), fmt.Errorf("waiting for the cluster's CNI config to appear in %s (the chart's value cni.confDir)", n.ConfDir)
	}
	primary := files[first]
	var net network
	if primary.content == nil {
		return nil, fmt.Errorf("%s is a link to a file that the installer cannot read", primary.path)
	}
	if err := json.Unmarshal(primary.content, &net); err != nil {
		return nil, fmt.Errorf("waiting for %s to be valid: %w", primary.path, err)
	}
	if err := n.checkBinDir(net); err != nil {
		return planRemoval(files, ""), err
	}
	chained, err := chain(primary, net)
	if err != nil {
		return planRemoval(files, ""), fmt.Errorf("cannot chain to %s: %w", primary.path, err)
	}
	changes := planRemoval(files, chained.path)
	if !slices.ContainsFunc(files, func(f configFile) bool { return f.path == chained.path && bytes.Equal(f.content, chained.content) }) {
		changes = slices.Insert(changes, 0, chained)
	}
	return changes, nil
}

func chain(primary configFile, net network) (change, error) {
	chained := change{primary, primary.path, primary.content}
	err := net.checkVersions()
	if err != nil {
		return chained, err
	}
	if !primary.isList() {
		if net.Type == "" {
			return chained, errors.New("it names no plugin type")
		}
		chained.content = asList(primary.content, net)
	}
	if !primary.isList() || primary.symlink {
		// Multus takes the first file that does not start as its own does for the pod network, and any name that sorts earlier does not.
		if net.firstType() == "multus" && strings.HasPrefix(filepath.Base(primary.path), "00-multus.conf") {
			return chained, errors.New("a chained copy would be taken by Multus for its primary network: " +
				"use its thick plugin, or set cniVersion to 1.0.0 in the pod network's own config, with which it writes a list")
		}
		chained.path = strings.TrimSuffix(primary.path, filepath.Ext(primary.path)) + copySuffix
	}
	chained.content, err = withEntry(chained.content)
	return chained, err
}

// privateFolders pairs the CNI folders of distributions that have their own, each below a root that can be moved.
var privateFolders = map[string]string{
	"/agent/etc/cni/net.d": "/data/cni",    // k3s
	"/args/cni-network":    "/opt/cni/bin", // microk8s
}

// checkBinDir guards against the wrong folder: naming a plugin that the runtime cannot find blocks every pod.
func (n Node) checkBinDir(net network) error {
	// These nodes have the cluster's plugin in other folders too, where the runtime does not look.
	for conf, bin := range privateFolders {
		if root, ok := strings.CutSuffix(filepath.Clean(n.ConfDir), conf); ok && filepath.Clean(n.BinDir) != root+bin {
			return fmt.Errorf("the runtime does not look for plugins in %s: set the chart's value cni.binDir to %s", n.BinDir, strings.TrimPrefix(root, hostRoot)+bin)
		}
	}
	if _, err := os.Lstat(filepath.Join(n.BinDir, net.firstType())); err != nil {
		return fmt.Errorf("the cluster's plugin %q is not in %s: set the chart's value cni.binDir to the folder that holds it", net.firstType(), n.BinDir)
	}
	return nil
}
