package memorycap

import (
	"math"
	"strings"
	"testing"
)

func TestTheLowerCapCounts(t *testing.T) {
	for _, c := range []struct {
		addressSpace uint64
		container    string
		want         uint64
	}{
		{math.MaxUint64, "max\n", 0},
		{0, "", 0},
		{reserved + 1000, "max\n", 1000},
		{reserved + 1000, "500\n", 500},
	} {
		if got, capped := room(c.addressSpace, c.container); capped != (c.want > 0) || capped && got != c.want {
			t.Errorf("%+v: got %d, %v", c, got, capped)
		}
	}
}

func TestPassingTheLimitNamesIt(t *testing.T) {
	var got error
	watch(t.Context(), 1<<20, func(err error) { got = err })
	if got == nil || !strings.Contains(got.Error(), "limit of 1 MiB") {
		t.Errorf("got %v", got)
	}
}
