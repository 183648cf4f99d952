package netfile_test

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/input/netfile"
)

const pathLosses = `# The lines need not be in order.
30 nem:2 pathloss nem:1,200
-Inf nem:1 pathloss nem:2,80 nem:3,120
5 nem:1 pathloss nem:2,85.2
10 nem:1 pathloss nem:2,95,100
20.5 nem:3 pathloss nem:2,90,110
70 nem:1 pathloss nem:2,70
0 nem:1 location gps 40,-74,3
`

func TestPathLossesBecomeLinksWithTimes(t *testing.T) {
	network, err := netfile.Read(strings.NewReader(pathLosses), netfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := network.Manifests("flight")
	for _, want := range []string{`  links:
    - {between: [nem-1, nem-2], until: 10s}
    - {between: [nem-1, nem-2], oneWay: true, loss: 0.25, at: 10s, until: 30s}
    - {between: [nem-2, nem-1], oneWay: true, loss: 0.5, at: 10s, until: 30s}
    - {between: [nem-1, nem-2], at: 1m10s}
    - {between: [nem-3, nem-2], oneWay: true, at: 20.5s}
---`, "duration: 80s", "events of these kinds: location", "up to a path loss of 90 dB", "circle, since the path losses alone"} {
		if !strings.Contains(got, want) {
			t.Errorf("want\n%s\nin\n%s", want, got)
		}
	}
}

func TestAStrongerRadioBearsMorePathLoss(t *testing.T) {
	network, err := netfile.Read(strings.NewReader(pathLosses), netfile.Options{LosslessDB: 115})
	if err != nil {
		t.Fatal(err)
	}
	got := network.Manifests("flight")
	if !strings.Contains(got, "[nem-1, nem-3], loss: 0.25}") || !strings.Contains(got, "[nem-1, nem-2], until: 30s}") {
		t.Error(got)
	}
}

func TestBadPathLossesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"0 nem:1 pathloss nem:2":             `line 1: "nem:2": want nem:ID,dB`,
		"0 nem:1 pathloss nem:2,-70":         "may be a received power",
		"0 nem:1 pathloss nem:2,90\n1 nem:1": "line 2: want `time nem:ID event",
		"0 nem:1 location gps 40,-74,3":      "--trace",
	} {
		_, err := netfile.Read(strings.NewReader(text), netfile.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}
