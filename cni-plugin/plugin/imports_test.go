package plugin

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// The plugin runs for every pod on a node and the sidecar in every terminal, so both must stay small.
func TestNodeProgramsDoNotLinkClientGo(t *testing.T) {
	for _, program := range []string{"../cmd/hoplab-cni", "../../cmd/hoplab"} {
		t.Run(program, func(t *testing.T) {
			list := exec.Command("go", "list", "-tags=hoplab_sidecar", "-deps", program)
			list.Env = append(os.Environ(), "GOOS=linux")
			out, err := list.CombinedOutput()
			if err != nil {
				t.Fatalf("%v: %s", err, out)
			}
			for _, pkg := range strings.Fields(string(out)) {
				if strings.HasPrefix(pkg, "k8s.io/client-go") {
					t.Fatalf("it links %s", pkg)
				}
			}
		})
	}
}
