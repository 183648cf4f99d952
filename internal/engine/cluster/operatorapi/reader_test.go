package operatorapi

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

func hear(t *testing.T, c *Client, text string) error {
	return c.read(t.Context(), strings.NewReader(text), make(chan *Answer, 16))
}

func TestAMessageIsBounded(t *testing.T) {
	var run RunStatus
	run.Results.Members = make([]results.Member, 10_000)
	largest, err := json.Marshal(FromMedium{Status: &Status{Terminals: make([]TerminalStatus, 10_000), Runs: []RunStatus{run}}})
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		text string
		want error
	}{
		"the largest topology": {strings.Repeat(string(largest)+"\n", 2), io.EOF},
		"one long string":      {`{"Status": {"Error": "` + strings.Repeat("x", mostMessageBytes), errTooLarge},
		"many empty runs":      {`{"Status": {"Runs": [` + strings.Repeat("{},", mostMessageValues) + "{}]}}\n", errTooLarge},
	} {
		if err := hear(t, NewClient(Config{}), c.text); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestAMediumCannotMakeWorkThatWasNotAskedFor(t *testing.T) {
	var made []Run
	c := NewClient(Config{NewNetwork: func(of Cell) cell.Network {
		made = append(made, of.Run)
		of.Clock.NewTimer(func() {}).Reset(time.Second)
		return struct{ cell.Network }{}
	}})
	c.Apply(Desired{Runs: []Run{{ID: "asked", MaxLateness: 1}}})
	err := hear(t, c, `{"Signals": [{"Kind": "Begin", "Run": {"ID": "other"}}, {"Kind": "Begin", "Run": {"ID": "asked", "MaxLateness": 2}}]}
{"Signals": [{"Kind": "Wake", "At": 9000000000000000000}]}
`)
	if len(made) != 1 || made[0].MaxLateness != 1 || !errors.Is(err, errLeap) {
		t.Errorf("networks were made for %+v, and the stream ended with %v", made, err)
	}
}
