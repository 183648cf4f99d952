package main

import (
	"bytes"
	"fmt"
	"testing"
	"text/template"
	"time"

	"github.com/hoplab/hoplab"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/radio"
)

// BenchmarkEngine is work like the suites', without the command line. `make profile` guides the compiler by it.
func BenchmarkEngine(b *testing.B) {
	for _, d := range registry.BuiltIn() {
		benchmark(b, d.Name, routedManifest, routed{flood: newFlood(400, 2, 150*time.Second), Protocol: d.Name, Paths: d.Paths})
	}
	faded := newFlood(50, 2, 300*time.Second)
	faded.Radio = radio.Config{Propagation: radio.LogDistance, Fading: radio.Fading{M: 1}}.WithDefaults()
	for _, f := range []flood{faded, newFlood(50, 2, 900*time.Second), newFlood(5000, 2, 20*time.Second)} {
		benchmark(b, fmt.Sprintf("%d flooding on %s", f.Terminals, f.Radio.Propagation), floodManifest, f)
	}
}

func benchmark[W flood | routed](b *testing.B, name string, manifest *template.Template, work W) {
	var text bytes.Buffer
	if err := manifest.Execute(&text, work); err != nil {
		b.Fatal(err)
	}
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if _, err := hoplab.Run(b.Context(), hoplab.Experiment{Manifests: text.String()}); err != nil {
				b.Fatal(err)
			}
		}
	})
}
