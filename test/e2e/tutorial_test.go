//go:build e2e

package e2e

import (
	"regexp"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/test/tutorial"
)

func TestTutorialEndsInAFailureThatNamesItsCause(t *testing.T) {
	l := newSandbox(t)
	page := strings.ReplaceAll(repoFile(t, "docs/guides/software.md"), "hoplab-tools:dev", toolsImage)
	printed := tutorial.Follow(t, page, `kubectl() { command kubectl --namespace `+l.namespace+` "$@"; }`, "kubectl")
	counts := regexp.MustCompile(`missed (\d+) of (\d+) deliveries \(no path existed: (\d+)\), and the connectivity allowed a ratio of 0\D`).FindStringSubmatch(printed)
	if counts == nil || counts[1] != counts[2] || counts[1] != counts[3] {
		t.Errorf("the message does not put every miss down to the partition: %q", counts)
	}
}
