//go:build linux

package local

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// views are the mount namespaces of a terminal that has volumes, until its power goes. They belong to its host's thread.
type views struct {
	// byContainer has one for each container that has mounts and has started. The others have common.
	byContainer map[string]*os.File
	common      *os.File
	// folder is the one in which hoplab was started.
	folder     *os.File
	folderPath string
}

// openViews comes while the thread still sees all the machine's files. The first time, it also makes the disk.
func (h *host) openViews() (err error) {
	if len(h.volumes) == 0 {
		return nil
	}
	h.views = &views{byContainer: map[string]*os.File{}}
	h.views.folderPath, _ = unix.Getwd() // Without one, folder will do.
	h.views.folder, err = os.OpenFile("/proc/thread-self/cwd", unix.O_PATH, 0)
	if err != nil {
		return err
	}
	h.views.common, err = currentMounts()
	if err == nil && h.disk == nil {
		h.disk, err = newDisk(h.volumes)
	}
	if err != nil {
		return err
	}
	return h.views.enter(h.views.common)
}

func (v *views) close() {
	if v == nil {
		return
	}
	for _, namespace := range v.byContainer {
		namespace.Close()
	}
	v.common.Close()
	v.folder.Close()
}

func (v *views) enter(namespace *os.File) error {
	if err := enterMounts(namespace); err != nil {
		return err
	}
	if slices.Contains(privateFolders, v.folderPath) || unix.Chdir(v.folderPath) != nil {
		_ = v.folder.Chdir() // A folder that the user may not enter is of no use to a program.
	}
	return nil
}

// enterViewOf has the thread see the files that a program is to see. A container's view is made when it first
// starts, since a subPath may name what an init container has written.
func (h *host) enterViewOf(p program) error {
	switch {
	case h.views == nil:
		return nil
	case len(p.mounts) == 0:
		return h.views.enter(h.views.common)
	case h.views.byContainer[p.container] == nil:
		namespace, err := h.makeView(p.mounts)
		if err != nil {
			namespace.Close()
			return err
		}
		h.views.byContainer[p.container] = namespace
	}
	return h.views.enter(h.views.byContainer[p.container])
}

func (h *host) makeView(mounts []mount) (namespace *os.File, err error) {
	trees := make([]*os.File, len(mounts))
	for i, m := range mounts {
		tree, err := h.disk.clone(m)
		if err != nil {
			return nil, fmt.Errorf("volume %s: %w", m.volume, err)
		}
		defer tree.Close()
		trees[i] = tree
	}
	if err := enterMounts(h.views.common); err != nil {
		return nil, err
	}
	namespace, err = forkMounts()
	if err != nil {
		return nil, err
	}
	ours := maps.Clone(h.disk.ours)
	for _, folder := range privateFolders {
		ours[deviceOf(folder)] = true
	}
	for i, m := range mounts {
		if err := ours.place(trees[i], m.path); err != nil {
			return namespace, fmt.Errorf("mounting the volume %s at %s: %w", m.volume, m.path, err)
		}
	}
	for i, m := range mounts { // Last, since one may have needed a folder in another.
		holdsIt := func(outer mount) bool { return outer.readOnly && strings.HasPrefix(m.path, outer.path+"/") }
		if !m.readOnly && !slices.ContainsFunc(mounts[:i], holdsIt) {
			continue
		}
		if err := setReadOnly(m.path, m.readOnly); err != nil {
			return namespace, fmt.Errorf("setting readOnly for the volume %s, which takes Linux 5.12 or later: %w", m.volume, err)
		}
	}
	return namespace, nil
}
