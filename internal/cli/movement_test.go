package cli_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
)

// morningLog starts at 07:00, and has a row with no position.
const morningLog = "time,id,x,y\n25200,0,100,0\n25200,1,300,0\n25205,1,,\n25210,0,100,0\n25210,1,320,0\n"

func followingLog(options string) string {
	return edit(chain, "count: 2, placement: Grid", "mobility: {trace: {configMap: moves"+options+"}}")
}

func TestTheAdvisedOffsetBringsALateFileIn(t *testing.T) {
	moves := "moves=" + save(t, "morning.csv", morningLog)
	contains(t, expect(t, cli.ExitPassed, followingLog(""), "validate", "-", "--trace", moves).err, "set trace.offset to 7h0m0s")
	contains(t, expect(t, cli.ExitPassed, followingLog(", offset: 1h"), "validate", "-", "--trace", moves).err, "set trace.offset to 7h0m0s")
	contains(t, expect(t, cli.ExitPassed, followingLog(", offset: 7h0m0s"), "run", "-", "--trace", moves).out, "deliveryRatio 1 ")
	contains(t, expect(t, cli.ExitPassed, followingLog(", offset: 8h"), "validate", "-", "--trace", moves).err, "the movement ends at 7h0m10s")
}

func TestWhatWasUnderstoodIsSaidOnceAndBesideTheJSON(t *testing.T) {
	manifest, moves := save(t, "lab.yaml", followingLog(", offset: 7h")), "moves="+save(t, "morning.csv", morningLog)
	for _, args := range [][]string{{"run"}, {"sweep", "--protocol", "Flooding,SMF", "--seeds", "2", "--out", t.TempDir()}} {
		got := expect(t, cli.ExitPassed, "", append(args, manifest, "--trace", moves, "-o", "json")...)
		if !json.Valid([]byte(got.out)) {
			t.Errorf("%s printed %s", args[0], got.out)
		}
		for _, want := range []string{"2 nodes, from 7h0m0s to 7h0m10s, 220 m by 0 m, at up to 2 m/s", "line 4: the row has no position"} {
			if strings.Count(got.err, want) != 1 {
				t.Errorf("%s should say %q once, and said:\n%s", args[0], want, got.err)
			}
		}
	}
}

func TestImportedTablesRun(t *testing.T) {
	links, places := save(t, "links.csv", "from,to,delivery\n0,1,1\n1,0,1\n"), save(t, "places.csv", "id,x,y\n0,0,0\n1,900,0\n")
	imported := expect(t, cli.ExitPassed, "", "import", links, places)
	contains(t, imported.out, "position: [900, 0]")
	contains(t, expect(t, cli.ExitPassed, imported.out, "run", "-").out, "deliveryRatio 1 ")
}
