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
)

// All that is here acts on the calling thread's mount namespace. A tree is a mount that is not yet attached anywhere.

func currentMounts() (*os.File, error) { return os.Open("/proc/thread-self/ns/mnt") }

// forkMounts moves the thread to a copy of its namespace.
func forkMounts() (*os.File, error) {
	if err := unix.Unshare(unix.CLONE_NEWNS); err != nil {
		return nil, fmt.Errorf("making a mount namespace: %w", err)
	}
	return currentMounts()
}

// enterMounts also makes / the working folder.
func enterMounts(namespace *os.File) error { return unix.Setns(int(namespace.Fd()), unix.CLONE_NEWNS) }

func cloneTree(folder int, path string) (*os.File, error) {
	fd, err := unix.OpenTree(folder, path, unix.OPEN_TREE_CLONE|unix.OPEN_TREE_CLOEXEC|unix.AT_RECURSIVE|unix.AT_NO_AUTOMOUNT)
	if err != nil {
		return nil, &fs.PathError{Op: "mounting", Path: path, Err: err}
	}
	return os.NewFile(uintptr(fd), path), nil
}

func attach(tree *os.File, folder int, path string) error {
	return unix.MoveMount(int(tree.Fd()), "", folder, path, unix.MOVE_MOUNT_F_EMPTY_PATH|unix.MOVE_MOUNT_T_SYMLINKS)
}

func isFolder(tree *os.File) bool {
	info, err := tree.Stat()
	return err == nil && info.IsDir()
}

// attachAtNew first makes the folder or the file that the tree will cover.
func attachAtNew(tree *os.File, folder int, path string) error {
	var err error
	if isFolder(tree) {
		err = unix.Mkdirat(folder, path, 0o755)
	} else {
		err = unix.Mknodat(folder, path, unix.S_IFREG|0o644, 0)
	}
	if err != nil {
		return err
	}
	return attach(tree, folder, path)
}

// setReadOnly also acts on all that is mounted below.
func setReadOnly(path string, readOnly bool) error {
	change := unix.MountAttr{Attr_clr: unix.MOUNT_ATTR_RDONLY}
	if readOnly {
		change = unix.MountAttr{Attr_set: unix.MOUNT_ATTR_RDONLY}
	}
	return unix.MountSetattr(unix.AT_FDCWD, path, unix.AT_RECURSIVE, &change)
}

// ownership has the devices of the file systems that hoplab made. It changes no other.
type ownership map[uint64]bool

func deviceOf(path string) uint64 {
	var stat unix.Stat_t
	_ = unix.Stat(path, &stat) // Device 0 is nobody's.
	return uint64(stat.Dev)    //nolint:unconvert // Its width depends on the processor.
}

// newTmpfs gives a tree. A size of 0 is the kernel's default.
func (o ownership) newTmpfs(mode fs.FileMode, size int64) (*os.File, error) {
	settings, err := unix.Fsopen("tmpfs", unix.FSOPEN_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("making a file system, which takes Linux 5.12 or later: %w", err)
	}
	defer unix.Close(settings)
	err = unix.FsconfigSetString(settings, "mode", fmt.Sprintf("%o", uint32(mode.Perm())))
	if size > 0 {
		err = errors.Join(err, unix.FsconfigSetString(settings, "size", strconv.FormatInt(size, 10)))
	}
	if err := errors.Join(err, unix.FsconfigCreate(settings)); err != nil {
		return nil, err
	}
	fd, err := unix.Fsmount(settings, unix.FSMOUNT_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	o[deviceOf(fmt.Sprint("/proc/thread-self/fd/", fd))] = true
	return os.NewFile(uintptr(fd), "tmpfs"), nil
}

// place attaches a tree at any path, whatever the machine has there, and whoever may write there.
func (o ownership) place(tree *os.File, path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() == isFolder(tree) {
		if err := attach(tree, unix.AT_FDCWD, path); !errors.Is(err, unix.ENOENT) { // Nothing can cover what replaceFile put there.
			return err
		}
	}
	// The way to it ends in folder, where missing should be.
	missing := path
	for !canEnter(filepath.Dir(missing)) {
		missing = filepath.Dir(missing)
	}
	folder := filepath.Dir(missing)
	_, err := os.Lstat(missing)
	if err == nil || !o[deviceOf(folder)] {
		if err := o.shadow(folder, filepath.Base(missing)); err != nil {
			return fmt.Errorf("making room in %s: %w", folder, err)
		}
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return attachAtNew(tree, unix.AT_FDCWD, path)
}

func canEnter(folder string) bool {
	return folder == "/" || unix.Access(folder+"/", unix.R_OK|unix.X_OK) == nil
}

// shadow covers a folder with one of hoplab's that shows all the same things but one.
func (o ownership) shadow(path, without string) error {
	old, err := os.Open(path)
	if err != nil {
		return err
	}
	defer old.Close()
	entries, err := old.ReadDir(-1)
	if err != nil {
		return err
	}
	cover, err := o.newTmpfs(0o755, 0)
	if err != nil {
		return err
	}
	defer cover.Close()
	if err := attach(cover, unix.AT_FDCWD, path); err != nil {
		return err
	}
	for _, entry := range entries {
		if entry.Name() == without {
			continue
		}
		// Another user's mount can be closed even to a look, and a file can go at any time.
		err := showIn(int(cover.Fd()), int(old.Fd()), entry)
		if err != nil && !errors.Is(err, fs.ErrPermission) && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if resolved, _ := filepath.EvalSymlinks(path); resolved == "/" { // A mount on the root shows only once it is entered.
		return errors.Join(cover.Chdir(), unix.Chroot("."))
	}
	return nil
}

func showIn(cover, old int, entry fs.DirEntry) error {
	if entry.Type() == fs.ModeSymlink {
		target := make([]byte, unix.PathMax)
		n, err := unix.Readlinkat(old, entry.Name(), target)
		if err != nil {
			return err
		}
		return unix.Symlinkat(string(target[:n]), cover, entry.Name())
	}
	tree, err := cloneTree(old, entry.Name())
	if err != nil {
		return err
	}
	defer tree.Close()
	return attachAtNew(tree, cover, entry.Name())
}
