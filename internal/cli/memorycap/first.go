package memorycap

import (
	"os"
	"runtime"
	"runtime/debug"
)

// PutOffFirstCollection lets the heap reach 32 MB, and not 4, before garbage is first collected. Reading manifests makes
// nearly all the garbage of most runs, and collecting it would take a tenth of a short one. With GOGC set it does nothing.
func PutOffFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(800)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
