//go:build linux

package controllers

import (
	"strings"
	"testing"
)

func TestWhatWasReadOfAMovementFileIsToldOnce(t *testing.T) {
	const tooFast = `{apiVersion: v1, kind: ConfigMap, metadata: {name: moves}, data: {file: "time,x,y\n0,0,0\n1,900,0\n"}}`
	r := newRig(t, topology(tracedFleet), tooFast)
	r.attached(1)
	for _, want := range []string{"air MovementRead: Read ConfigMap moves", "air MovementDoubtful: ConfigMap moves"} {
		if strings.Count(r.allTold(), want) != 1 {
			t.Errorf("want %q once in:\n%s", want, r.allTold())
		}
	}
}
