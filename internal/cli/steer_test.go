package cli_test

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
)

func TestSteerNamesWhatIsWrongBeforeItLooksForARun(t *testing.T) {
	for args, cause := range map[string]string{
		"":                               "there is no order",
		"move a -1,-2,x":                 "the height must be a number",
		"move a -1,2 --bogus":            "unknown flag: --bogus",
		"power a off --namespace lab":    "goes only with --cluster",
		"power a off --cluster --run 12": "does not go with --cluster",
	} {
		contains(t, expect(t, cli.ExitBadInput, "", append([]string{"steer"}, strings.Fields(args)...)...).err, cause)
	}
	contains(t, expect(t, cli.ExitPassed, "", "steer", "--help").out, "link A B down|up|loss=F|auto")
}
