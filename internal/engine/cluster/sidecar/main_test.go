//go:build linux

package sidecar

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/registry"
)

const asSidecar = "HOPLAB_TEST_AS_SIDECAR"

func TestMain(m *testing.M) {
	if os.Getenv(asSidecar) != "" {
		Main(registry.Protocols{})
		return
	}
	m.Run()
}

func TestTheExitCodeTellsAMissingRadioFromABadSetting(t *testing.T) {
	for _, c := range []struct {
		setting, message string
		code             int
	}{
		{launch.EnvName + "=a", "no air0", launch.ExitNoRadio},
		{launch.EnvToken + "=", launch.EnvToken + " is not set", launch.ExitSettings},
		{launch.EnvNode + "=0", "from 1 to", launch.ExitSettings},
		{launch.EnvMedium + "=127.0.0.1", "missing port", launch.ExitSettings},
	} {
		cmd := exec.CommandContext(t.Context(), os.Args[0])
		cmd.Env = []string{
			asSidecar + "=1", launch.EnvMedium + "=127.0.0.1:0", launch.EnvName + "=a", launch.EnvNode + "=1", launch.EnvToken + "=t", c.setting,
		}
		if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != c.code || !strings.Contains(string(out), c.message) {
			t.Errorf("with %s: %v: %s", c.setting, cmd.ProcessState, out)
		}
	}
}
