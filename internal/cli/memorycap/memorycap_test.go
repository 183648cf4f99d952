package memorycap

import (
	"math"
	"testing"
)

func TestTheLowerCapCounts(t *testing.T) {
	for _, c := range []struct {
		addressSpace uint64
		container    string
		want         int64
	}{
		{math.MaxUint64, "max\n", 0},
		{0, "", 0},
		{reserved + 1000, "max\n", 800},
		{reserved + 1000, "500\n", 400},
	} {
		if got, capped := softLimit(c.addressSpace, c.container); capped != (c.want > 0) || capped && got != c.want {
			t.Errorf("%+v: got %d, %v", c, got, capped)
		}
	}
}
