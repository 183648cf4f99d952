// Package testneed is the one way in which a test may be skipped.
package testneed

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
)

// Missing skips a test for which this machine lacks something. In CI, which installs everything, it fails the test.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("CI") == "true" {
		tb.Fatalf("it needs %s, and in CI no test may be skipped", what)
	}
	tb.Skipf("it needs %s", what)
}

// Program is the path of a program that a test cannot do without.
func Program(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, name+" on the PATH")
	}
	return path
}

// Namespaces is for a test of the local engine.
func Namespaces(tb testing.TB) {
	tb.Helper()
	if out, err := exec.Command("unshare", "--user", "--map-root-user", "--net", "--mount", "true").CombinedOutput(); err != nil {
		Missing(tb, fmt.Sprintf("Linux user namespaces (%v: %s)", err, out))
	}
}
