// Package steer is the language in which a running lab is changed, and the record of such changes.
package steer

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/protocol/geo"
)

// The forms of an order, as errors give them.
const (
	moveForm  = "move TERMINAL X,Y[,HEIGHT]"
	linkForm  = "link A B down|up|loss=F|auto"
	powerForm = "power TERMINAL off|on"
)

// farthest is the limit of a manifest, in metres.
const farthest = 1e7

// Verb is what an order does.
type Verb uint8

// The verbs.
const (
	Move     Verb = iota + 1
	LinkDown      // the pair cannot hear each other
	LinkUp        // they hear each other at any distance, with the order's Loss
	LinkAuto      // the manifest and the radio decide again
	PowerOff
	PowerOn
)

// Order is one change to a running lab.
type Order struct {
	Verb     Verb
	Terminal string
	// Peer is the other end of a link.
	Peer string
	Loss float64
	// Place and Height are where a terminal moves to. A nil Height leaves it as it is.
	Place  geo.Point
	Height *float64
	// ByProgram says that the terminal's own program gave it. Any other order comes from outside the experiment.
	ByProgram bool
}

// Parse reads one line.
func Parse(line string) (Order, error) {
	words := strings.Fields(line)
	if len(words) == 0 {
		return Order{}, errors.New("there is no order")
	}
	switch words[0] {
	case "move":
		return parseMove(words[1:])
	case "link":
		return parseLink(words[1:])
	case "power":
		return parsePower(words[1:])
	}
	return Order{}, fmt.Errorf("%.40q is not move, link or power", words[0])
}

func parseMove(words []string) (Order, error) {
	if len(words) != 2 {
		return Order{}, errors.New("write " + moveForm + ", with no space between the numbers")
	}
	parts := strings.Split(words[1], ",")
	if len(parts) != 2 && len(parts) != 3 {
		return Order{}, fmt.Errorf("%.40q is not X,Y or X,Y,HEIGHT", words[1])
	}
	order := Order{Verb: Move, Terminal: words[0]}
	var err error
	order.Place.X, err = number("X", parts[0], -farthest, farthest)
	if err != nil {
		return Order{}, err
	}
	order.Place.Y, err = number("Y", parts[1], -farthest, farthest)
	if err != nil || len(parts) == 2 {
		return order, err
	}
	height, err := number("the height", parts[2], -farthest, farthest)
	order.Height = &height
	return order, err
}

func parseLink(words []string) (Order, error) {
	if len(words) != 3 {
		return Order{}, errors.New("write " + linkForm)
	}
	if words[0] == words[1] {
		return Order{}, errors.New("a link needs two different terminals")
	}
	order := Order{Verb: LinkUp, Terminal: words[0], Peer: words[1]}
	var err error
	switch loss, isLoss := strings.CutPrefix(words[2], "loss="); {
	case isLoss:
		order.Loss, err = number("the loss", loss, 0, 1)
	case words[2] == "down":
		order.Verb = LinkDown
	case words[2] == "auto":
		order.Verb = LinkAuto
	case words[2] != "up":
		err = fmt.Errorf("%.40q is not down, up, loss=F or auto", words[2])
	}
	return order, err
}

func parsePower(words []string) (Order, error) {
	switch {
	case len(words) != 2:
		return Order{}, errors.New("write " + powerForm)
	case words[1] == "off":
		return Order{Verb: PowerOff, Terminal: words[0]}, nil
	case words[1] == "on":
		return Order{Verb: PowerOn, Terminal: words[0]}, nil
	}
	return Order{}, fmt.Errorf("%.40q is not off or on", words[1])
}

func number(what, text string, least, most float64) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || value < least || value > most {
		return 0, fmt.Errorf("%s must be a number from %.0f to %.0f, and is %.40q", what, least, most, text)
	}
	return value, nil
}

// String is a line that Parse reads.
func (o Order) String() string {
	switch o.Verb {
	case Move:
		line := fmt.Sprintf("move %s %g,%g", o.Terminal, o.Place.X, o.Place.Y)
		if o.Height != nil {
			line += fmt.Sprintf(",%g", *o.Height)
		}
		return line
	case PowerOff:
		return "power " + o.Terminal + " off"
	case PowerOn:
		return "power " + o.Terminal + " on"
	}
	state := "up"
	switch {
	case o.Verb == LinkDown:
		state = "down"
	case o.Verb == LinkAuto:
		state = "auto"
	case o.Loss > 0:
		state = fmt.Sprintf("loss=%g", o.Loss)
	}
	return fmt.Sprintf("link %s %s %s", o.Terminal, o.Peer, state)
}
