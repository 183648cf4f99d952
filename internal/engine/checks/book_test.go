package checks

import "testing"

func TestOutputLosesItsColoursAndOtherControls(t *testing.T) {
	if got := printable("\x1b[1;31mFAIL\x1b[0m\a2\n", MaxOutput); got != "FAIL 2\n" {
		t.Errorf("got %q", got)
	}
}
