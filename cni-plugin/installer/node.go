//go:build linux

// Package installer keeps the CNI plugin chained into a node's network config.
package installer

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"syscall"

	"github.com/google/renameio/v2"
)

// Node is the CNI folders of one node. At no moment does a config in them name a binary that is missing.
type Node struct {
	ConfDir, BinDir string
	// Plugin is the binary to install.
	Plugin string
	// KeepBinary is for a runtime that ends a pod with the config that started it, and so still calls the plugin after an uninstall.
	KeepBinary bool
	Log        *slog.Logger
}

var errRewritten = errors.New("someone else has just rewritten it")

// Install brings the binary and then the config up to date. It writes nothing if they are.
func (n Node) Install() error { return n.install(n.apply) }

func (n Node) install(apply func([]change) error) error {
	if err := n.installBinary(); err != nil {
		return fmt.Errorf("installing the plugin: %w", err)
	}
	files, err := readConfigs(n.ConfDir)
	if err != nil {
		return err
	}
	changes, err := n.planChain(files)
	return errors.Join(err, apply(changes))
}

// Check reports why new pods would not get radio0.
func (n Node) Check() error {
	if _, current, err := n.binary(); !current {
		return errors.Join(fmt.Errorf("%s is missing or out of date", n.binaryPath()), err)
	}
	files, err := readConfigs(n.ConfDir)
	if err != nil {
		return err
	}
	changes, err := n.planChain(files)
	if err == nil && len(changes) > 0 {
		return fmt.Errorf("%s is not up to date; if that lasts, %w", changes[0].path, errContested)
	}
	return err
}

// Uninstall restores the config, calls settle, in which the runtime should come to notice, and then removes the binary.
func (n Node) Uninstall(settle func()) error {
	// The config's owner may put back a version that it read before we restored it.
	for attempt := range 4 {
		files, err := readConfigs(n.ConfDir)
		if err != nil {
			return err
		}
		changes := planRemoval(files, "")
		if attempt > 0 && len(changes) == 0 {
			return n.removeBinary(files)
		}
		if err := n.apply(changes); err != nil && !errors.Is(err, errRewritten) {
			return err
		}
		settle()
	}
	return errors.New("the entry keeps coming back, so the binary stays")
}

func (n Node) removeBinary(files []configFile) error {
	for _, f := range files {
		if bytes.Contains(f.content, []byte(`"`+PluginName+`"`)) {
			return fmt.Errorf("%s still names the plugin, so the binary stays", f.path)
		}
	}
	if n.KeepBinary {
		n.Log.Info("Leaving the plugin, which the runtime may call to end the pods that are running", "path", n.binaryPath())
		return nil
	}
	if err := os.Remove(n.binaryPath()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	n.Log.Info("Removed the plugin", "path", n.binaryPath())
	return nil
}

func (n Node) binaryPath() string { return filepath.Join(n.BinDir, PluginName) }

// binary gives the plugin, and whether the node has it.
func (n Node) binary() (plugin []byte, current bool, err error) {
	if plugin, err = os.ReadFile(n.Plugin); err != nil {
		return nil, false, err
	}
	installed, _ := os.ReadFile(n.binaryPath())
	info, statErr := os.Stat(n.binaryPath())
	return plugin, statErr == nil && info.Mode()&0o100 != 0 && bytes.Equal(installed, plugin), nil
}

func (n Node) installBinary() error {
	plugin, current, err := n.binary()
	if current || err != nil {
		return err
	}
	n.Log.Info("Installing the plugin", "path", n.binaryPath())
	return replace(n.binaryPath(), plugin, 0o755, func(*os.File) error { return nil })
}

func (n Node) apply(changes []change) error {
	for _, c := range changes {
		if err := c.apply(); err != nil {
			return fmt.Errorf("updating %s: %w", c.path, err)
		}
		n.Log.Info("Updated the CNI config", "path", c.path, "chained", bytes.Contains(c.content, []byte(PluginName)))
	}
	return nil
}

func (c change) apply() error {
	if c.content == nil {
		return os.Remove(c.path)
	}
	info, err := os.Stat(c.source.path)
	if err != nil {
		return err
	}
	return replace(c.path, c.content, info.Mode().Perm(), func(pending *os.File) error {
		if owner, ok := info.Sys().(*syscall.Stat_t); ok {
			if err := pending.Chown(int(owner.Uid), int(owner.Gid)); err != nil {
				return err
			}
		}
		if now, err := os.ReadFile(c.source.path); err != nil || !bytes.Equal(now, c.source.content) {
			return errRewritten
		}
		return nil
	})
}

// replace writes a file so that neither a reader nor a power cut sees part of it. The temporary file
// is in the same folder, since containerd ignores a move from elsewhere. beforeRename has the last word.
func replace(path string, content []byte, mode fs.FileMode, beforeRename func(*os.File) error) error {
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer folder.Close()
	pending, err := renameio.NewPendingFile(path, renameio.WithTempDir(folder.Name()), renameio.WithStaticPermissions(mode))
	if err != nil {
		return err
	}
	defer pending.Cleanup() //nolint:errcheck // It only removes the temporary file after a failure.
	if _, err := pending.Write(content); err != nil {
		return err
	}
	// Syncing is the slow step, so it comes before the last look at the file that is replaced.
	if err := errors.Join(pending.Sync(), beforeRename(pending.File)); err != nil {
		return err
	}
	return errors.Join(pending.CloseAtomicallyReplace(), folder.Sync())
}
