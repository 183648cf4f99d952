package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
)

func TestThePaperExampleDrawsEveryKindOfFigure(t *testing.T) {
	const paper = "../../examples/paper"
	expect(t, cli.ExitPassed, "", "sweep", paper, "--dry-run", "--seeds", "1")
	out := t.TempDir()
	got := expect(t, cli.ExitPassed, "", "sweep", paper, "--protocol", "ODMRP,MAODV", "--seeds", "1", "--out", out)
	if strings.Contains(got.err, "warning:") || strings.Contains(got.out, "pairs with nothing") {
		t.Errorf("%s%s", got.out, got.err)
	}
	for _, name := range []string{
		"speed-deliveryRatio", "speed-controlPerDelivered-difference", "speed-energyPerDelivered", "speed-delay",
		"mobility-dataPerDelivered", "traffic-p99DelayMs-difference", "lifetime-firstDepletionSeconds",
	} {
		text, err := os.ReadFile(filepath.Join(out, name+".svg"))
		// The legend has one marker for each protocol, and a line or a bar has more paths.
		if err != nil || strings.Count(string(text), `<path transform=`)+strings.Count(string(text), `stroke="#fff"`) <= 2 {
			t.Errorf("%s has nothing drawn: %v", name, err)
		}
	}
}
