// Package gps is what a terminal with gps: true tells its programs, and takes from them. It has no I/O, and belongs to
// the medium's goroutine: each engine carries the bytes in its own way.
package gps

import (
	"math"
	"time"

	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Receiver is one terminal's, at one moment.
type Receiver struct {
	// Medium must have the terminal, and that must have a GPS.
	Medium *medium.Medium
	Node   packet.Node
	// Started says that the lab's clock runs. Now is the time on it, and Date is the time on the programs' clock.
	Started bool
	Now     time.Duration
	Date    time.Time
}

// self is the answer to a GET. It has only what a real terminal could know, and so no other terminal's position.
type self struct {
	Name    string  `json:"name"`
	Started bool    `json:"started"`
	Time    float64 `json:"time"`
	// Position is as in a manifest.
	Position      [2]float64  `json:"position"`
	Height        float64     `json:"height"`
	Velocity      [2]float64  `json:"velocity"`
	BatteryJoules *float64    `json:"batteryJoules,omitempty"`
	Neighbours    []neighbour `json:"neighbours"`
}

type neighbour struct {
	Name      string   `json:"name"`
	Address   string   `json:"address"`
	Channel   string   `json:"channel"`
	SignalDBm *float64 `json:"signalDBm,omitempty"`
}

func (r Receiver) self() self {
	m := r.Medium
	readings := m.Readings(r.Node)
	s := self{
		Name: m.Name(r.Node), Started: r.Started, Height: rounded(m.Height(r.Node), 3), Neighbours: []neighbour{},
		Position: [2]float64{rounded(readings.Position.X, 3), rounded(readings.Position.Y, 3)},
		Velocity: [2]float64{rounded(readings.Velocity.X, 3), rounded(readings.Velocity.Y, 3)},
	}
	if r.Started {
		s.Time = rounded(r.Now.Seconds(), 6)
	}
	if !math.IsInf(readings.BatteryJoules, 1) {
		s.BatteryJoules = new(rounded(max(readings.BatteryJoules, 0), 6))
	}
	for _, heard := range m.HeardBy(r.Node) {
		one := neighbour{Name: m.Name(heard.Node), Address: heard.Node.IPv4().String(), Channel: m.Topology().Channel(heard.Channel).Name}
		if heard.SignalDBm != nil {
			one.SignalDBm = new(rounded(*heard.SignalDBm, 1))
		}
		s.Neighbours = append(s.Neighbours, one)
	}
	return s
}

func rounded(value float64, places int) float64 {
	scale := math.Pow10(places)
	return math.Round(value*scale)/scale + 0 // Adding 0 turns -0 into 0.
}
