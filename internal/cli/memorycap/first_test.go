package memorycap

import (
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

func gcPercent() uint64 {
	sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func TestOnlyTheFirstCollectionIsPutOff(t *testing.T) {
	usual := gcPercent()
	t.Setenv("GOGC", "50")
	PutOffFirstCollection()
	if got := gcPercent(); got != usual {
		t.Fatalf("with GOGC set, the percentage became %d", got)
	}

	t.Setenv("GOGC", "")
	runtime.GC() // so that none is under way
	PutOffFirstCollection()
	if got := gcPercent(); got != 800 {
		t.Fatalf("before the first collection, the percentage is %d", got)
	}
	deadline := time.Now().Add(time.Minute)
	for gcPercent() != usual {
		if time.Now().After(deadline) {
			t.Fatalf("after collections, the percentage is still %d", gcPercent())
		}
		runtime.GC()
	}
}
