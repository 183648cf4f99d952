//go:build linux

package local

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/sys/unix"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/utils/ptr"
)

// diskFolder has a folder for each volume, in the mount namespace of a disk.
const diskFolder = "/tmp"

// disk holds a terminal's volumes through its power cycles. It is a mount namespace in which no program runs.
type disk struct {
	namespace *os.File
	paths     map[string]string // by the volume's name
	// ours are the file systems that hoplab made for it.
	ours ownership
}

// newDisk leaves the calling thread in the disk's namespace. The thread must still see all the machine's files.
func newDisk(volumes []volume) (*disk, error) {
	namespace, err := forkMounts()
	if err != nil {
		return nil, err
	}
	d := &disk{namespace: namespace, paths: map[string]string{}, ours: ownership{}}
	if err := d.fill(volumes); err != nil {
		namespace.Close()
		return nil, err
	}
	return d, nil
}

func (d *disk) close() {
	if d != nil {
		d.namespace.Close()
	}
}

func (d *disk) fill(volumes []volume) error {
	trees := make([]*os.File, len(volumes))
	for i, v := range volumes { // First, since a hostPath may lie in diskFolder.
		tree, err := d.treeOf(v)
		if err != nil {
			return fmt.Errorf("volume %s: %w", v.name, err)
		}
		defer tree.Close()
		trees[i] = tree
	}
	if err := unix.Mount("tmpfs", diskFolder, "tmpfs", 0, ""); err != nil {
		return err
	}
	for i, v := range volumes {
		path := filepath.Join(diskFolder, strconv.Itoa(i))
		d.paths[v.name] = path
		if err := attachAtNew(trees[i], unix.AT_FDCWD, path); err != nil {
			return fmt.Errorf("volume %s: %w", v.name, err)
		}
		for _, file := range v.files {
			if err := file.writeIn(path); err != nil {
				return fmt.Errorf("volume %s: %w", v.name, err)
			}
		}
	}
	return nil
}

func (d *disk) treeOf(v volume) (*os.File, error) {
	if v.hostPath == nil {
		return d.ours.newTmpfs(0o777, v.mostBytes)
	}
	path := v.hostPath.Path
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		switch ptr.Deref(v.hostPath.Type, corev1.HostPathUnset) {
		case corev1.HostPathUnset, corev1.HostPathDirectoryOrCreate:
			err = os.MkdirAll(path, 0o755)
		case corev1.HostPathFileOrCreate:
			err = os.WriteFile(path, nil, 0o644)
		}
		if err != nil {
			return nil, err
		}
	}
	return cloneTree(unix.AT_FDCWD, path)
}

func (f volumeFile) writeIn(folder string) error {
	path := filepath.Join(folder, f.path)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(path, []byte(f.content), f.mode); err != nil {
		return err
	}
	return os.Chmod(path, f.mode) // The user's umask plays no part.
}

// clone gives what a mount shows, and leaves the calling thread in the disk's namespace.
func (d *disk) clone(m mount) (*os.File, error) {
	if err := enterMounts(d.namespace); err != nil {
		return nil, err
	}
	path := d.paths[m.volume]
	if m.subPath == "." {
		return cloneTree(unix.AT_FDCWD, path)
	}
	whole, err := os.OpenRoot(path)
	if err != nil {
		return nil, err
	}
	defer whole.Close()
	_, err = whole.Stat(m.subPath) // It refuses a link that leads out of the volume, as a kubelet does.
	if errors.Is(err, fs.ErrNotExist) {
		err = whole.MkdirAll(m.subPath, 0o777)
	}
	if err != nil {
		return nil, err
	}
	return cloneTree(unix.AT_FDCWD, filepath.Join(path, m.subPath))
}
