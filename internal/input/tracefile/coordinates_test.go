package tracefile_test

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/input/tracefile"
)

func TestABadCoordinateIsQuotedWhole(t *testing.T) {
	_, err := tracefile.Parse([]byte(rows("id,lat,lon", "a,NaN,8")), tracefile.Options{})
	if err == nil || !strings.Contains(err.Error(), `"NaN" is not a number`) {
		t.Errorf("got %v", err)
	}
}
