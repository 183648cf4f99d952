//go:build linux

package sidecar

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// sharedMemory is a mount of the pod's, and not one of the user's volumes.
const sharedMemory = "/dev/shm"

// scratchFolders lose their files with the power.
var scratchFolders = []string{"/tmp", "/run", sharedMemory}

// scratch knows what a container's image and its volumes put in those folders.
type scratch struct {
	folders, mounts []string
	original        map[string]bool
}

func scratchAsItIs(folders []string) scratch {
	s := scratch{folders: folders, original: map[string]bool{}}
	table, _ := os.ReadFile("/proc/self/mountinfo") // Every runtime mounts /proc.
	unescape := strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`)
	for line := range strings.Lines(string(table)) {
		if fields := strings.Fields(line); len(fields) > 4 && fields[4] != sharedMemory {
			s.mounts = append(s.mounts, unescape.Replace(fields[4]))
		}
	}
	s.walk(func(path string) { s.original[path] = !strings.HasPrefix(path, sharedMemory+"/") })
	return s
}

// walk passes over volumes.
func (s scratch) walk(visit func(path string)) {
	for _, folder := range s.folders {
		_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error { // It returns only what this does.
			switch mounted := slices.Contains(s.mounts, path); {
			case err == nil && mounted && entry.IsDir():
				return fs.SkipDir
			case err == nil && !mounted:
				visit(path)
			}
			return nil
		})
	}
}

// empty removes all that programs have added.
func (s scratch) empty() {
	s.walk(func(path string) {
		if !s.original[path] {
			_ = os.RemoveAll(path) // Another container may be emptying shared memory too.
		}
	})
}
