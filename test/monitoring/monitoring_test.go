// Package monitoring tests when the chart's alerts fire, on series that are written out.
package monitoring

import (
	"os/exec"
	"testing"

	"github.com/hoplab/hoplab/internal/testneed"
)

func TestTheChartsAlerts(t *testing.T) {
	out, err := exec.Command(testneed.Program(t, "promtool"), "test", "rules", "chart.yaml").CombinedOutput()
	if err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
