//go:build linux

package sidecar

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// When a postStart hook fails the kubelet kills its container, and soon forgets why. So the hook leaves a note.

func hookNote(shared, container string) string { return filepath.Join(shared, container+".failed") }

// postStart is a checked container's hook. It starts the agent, and then runs the user's own hook, if there is one.
func postStart(shared, container string, own []string) error {
	err := startAgent(shared, container)
	if err == nil {
		err = runHook(own)
	}
	leaveNote(shared, container, err)
	return err
}

// leaveNote does its best. The kubelet is given the hook's error in any case.
func leaveNote(shared, container string, failure error) {
	if failure == nil {
		_ = os.Remove(hookNote(shared, container))
		return
	}
	_ = os.WriteFile(hookNote(shared, container), []byte(failure.Error()), 0o644)
}

func runHook(command []string) error {
	if len(command) == 0 {
		return nil
	}
	hook := exec.Command(command[0], command[1:]...)
	hook.Stdout, hook.Stderr = os.Stdout, os.Stderr
	if err := hook.Run(); err != nil {
		return fmt.Errorf("%s: %w", command[0], err)
	}
	return nil
}

// hookFailure says how a container's hook last failed, and is empty if it did not.
func hookFailure(shared, container string) string {
	// The user's programs can write in the folder, and must not have the sidecar read another file or wait on a pipe.
	note, err := os.OpenFile(hookNote(shared, container), os.O_RDONLY|unix.O_NOFOLLOW|unix.O_NONBLOCK, 0)
	if err != nil {
		return ""
	}
	defer note.Close()
	if info, err := note.Stat(); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	cause, _ := io.ReadAll(io.LimitReader(note, 200))
	return fmt.Sprintf("the postStart hook of container %s failed: %s", container, cause)
}

// checkExecutable finds out before any container starts that no hook could run the agent, and so none could leave a note.
func checkExecutable(agent string) error {
	if err := unix.Access(agent, unix.X_OK); err != nil {
		return fmt.Errorf("no postStart hook can run it, as on a node that mounts emptyDir volumes noexec: %w", err)
	}
	return nil
}
