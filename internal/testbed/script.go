package testbed

import (
	"flag"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/datadriven"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

const scriptPayloadBytes = 100

// Scripts runs each file in the folder as a subtest. protocoltest.Scripts describes the language.
func Scripts(t *testing.T, folder string, definition protocol.Definition) {
	t.Helper()
	commands := 0
	if _, err := os.Stat(folder); err != nil {
		t.Fatal(err)
	}
	datadriven.Walk(t, folder, func(t *testing.T, path string) {
		run := scriptRunner(definition, netip.Addr{}, func(*Network) {})
		datadriven.RunTest(t, path, func(t *testing.T, d *datadriven.TestData) string {
			commands++
			return run(t, d)
		})
	})
	if commands == 0 && !strings.Contains(flag.Lookup("test.run").Value.String(), "/") {
		t.Errorf("the folder %s holds no script, so nothing was tested", folder)
	}
}

// scriptRunner runs one file's commands. A valid group replaces the script's own.
func scriptRunner(definition protocol.Definition, group netip.Addr, watch func(*Network)) func(*testing.T, *datadriven.TestData) string {
	var s *script
	return func(t *testing.T, d *datadriven.TestData) string {
		switch {
		case d.Cmd == "lab":
			setup, err := parseSetup(d.Input)
			if err != nil {
				d.Fatalf(t, "%v", err)
			}
			if group.IsValid() {
				setup.Group = group
			}
			lab, err := setup.start(t, definition)
			if err != nil {
				d.Fatalf(t, "%v", err)
			}
			s = &script{lab: lab, streams: map[packet.Node]*clock.Timer{}}
			s.transcript = newTranscript(s.lab, definition)
			watch(s.lab)
		case d.Cmd == "do" && s != nil:
			s.fatalf = func(format string, args ...any) { d.Fatalf(t, format, args...) }
			for line := range strings.Lines(d.Input) {
				if words := strings.Fields(line); len(words) > 0 && !strings.HasPrefix(words[0], "#") {
					s.do(words[0], words[1:])
				}
			}
		default:
			d.Fatalf(t, "want lab, or do after it; got %s", d.Cmd)
		}
		return s.transcript.flush()
	}
}

type script struct {
	lab        *Network
	transcript *transcript
	streams    map[packet.Node]*clock.Timer
	fatalf     func(format string, args ...any)
}

func (s *script) do(action string, args []string) {
	session := s.lab.Session
	switch {
	case action == "join":
		for _, name := range args {
			session.Join(s.node(name))
		}
	case action == "leave":
		for _, name := range args {
			session.Leave(s.node(name))
		}
	case action == "send" && len(args) == 1:
		session.Originate(s.node(args[0]), scriptPayloadBytes)
	case action == "stream" && len(args) == 2:
		s.streams[s.node(args[0])] = session.Stream(scenario.Source{
			Node: s.node(args[0]), PacketsPerSecond: s.number(args[1]), PayloadBytes: scriptPayloadBytes, Start: session.Elapsed(),
		})
	case action == "stop" && len(args) == 1 && s.streams[s.node(args[0])] != nil:
		s.streams[s.node(args[0])].Stop()
	case action == "move" && len(args) == 3:
		to := geo.Point{X: s.number(args[1]), Y: s.number(args[2])}
		s.lab.Edit(func(t *scenario.Topology) { t.Terminals[s.node(args[0])-1].Mobility = mobility.Spec{Start: to} })
	case action == "fail":
		s.lab.Edit(func(t *scenario.Topology) { t.Faults = append(t.Faults, s.fault(args)) })
	case action == "restore":
		s.lab.Edit(func(t *scenario.Topology) {
			t.Faults = slices.DeleteFunc(t.Faults, func(f scenario.Fault) bool { return f == s.fault(args) })
		})
	case action == "show":
		if err := s.transcript.show(args); err != nil {
			s.fatalf("%v", err)
		}
	case action == "only":
		s.transcript.only = args
	case (action == "run" || action == "skip") && len(args) == 1:
		d, err := time.ParseDuration(args[0])
		if err != nil {
			s.fatalf("%v", err)
		}
		s.transcript.muted = action == "skip"
		s.lab.Run(d)
		s.transcript.muted = false
	case action == "state":
		s.transcript.printState()
	case action == "results":
		s.transcript.printResults()
	default:
		s.fatalf("cannot %s %s", action, strings.Join(args, " "))
	}
}

func (s *script) fault(names []string) scenario.Fault {
	switch {
	case len(names) == 2:
		a, b := s.node(names[0]), s.node(names[1])
		return scenario.Fault{Between: [2]packet.Node{min(a, b), max(a, b)}}
	case len(names) != 1:
		s.fatalf("want one or two names, got %q", names)
	case names[0] == "cell":
		return scenario.Fault{Cell: true}
	}
	return scenario.Fault{Terminal: s.node(names[0])}
}

func (s *script) node(name string) packet.Node {
	for _, n := range append(s.lab.Nodes(), packet.BaseStation) {
		if s.lab.Medium.Name(n) == name {
			return n
		}
	}
	s.fatalf("no terminal is named %q", name)
	return packet.NoNode
}

func (s *script) number(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		s.fatalf("%v", err)
	}
	return value
}
