package sidecarapi

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/hoplab/hoplab/protocol/packet"
)

// version changes with any message's layout.
const version = 6

const maxGreeting = 1024

// Hello is a sidecar's first message.
type Hello struct {
	Node  packet.Node
	Name  string
	Token string
	// GPSPort, unless 0, says that this is not the terminal's stream, but a program's connection to that port of its GPS.
	GPSPort int `json:",omitempty"`
}

type versionedHello struct {
	Version int
	Hello
}

type welcome struct{ Refusal string }

// Greet says who a sidecar is, and returns nil once the medium has attached it.
func Greet(stream io.ReadWriter, hello Hello) error {
	var b Batch
	appendJSON(&b, kindHello, versionedHello{version, hello})
	if _, err := stream.Write(b.Bytes); err != nil {
		return err
	}
	answer, err := readGreeting[welcome](stream, kindWelcome)
	if err == nil && answer.Refusal != "" {
		return fmt.Errorf("refused: %s", answer.Refusal)
	}
	return err
}

// ReadHello reads a sidecar's first message, and no further.
func ReadHello(stream io.Reader) (Hello, error) {
	hello, err := readGreeting[versionedHello](stream, kindHello)
	if err == nil && hello.Version != version {
		err = fmt.Errorf("%w: the sidecar speaks version %d and the medium %d", ErrProtocol, hello.Version, version)
	}
	return hello.Hello, err
}

// Welcome answers a Hello that was accepted.
func (d *Down) Welcome() { appendJSON(&d.Batch, kindWelcome, welcome{}) }

// Refuse answers one that was not.
func Refuse(stream io.Writer, why error) error {
	var b Batch
	appendJSON(&b, kindWelcome, welcome{why.Error()})
	_, err := stream.Write(b.Bytes)
	return err
}

func readGreeting[T versionedHello | welcome](stream io.Reader, want kind) (greeting T, err error) {
	buf := make([]byte, maxGreeting)
	if _, err := io.ReadFull(stream, buf[:headerLen]); err != nil {
		return greeting, err
	}
	k, size := header(buf)
	if k != want || size > maxGreeting {
		return greeting, fmt.Errorf("%w: the stream does not start with a greeting", ErrProtocol)
	}
	if _, err := io.ReadFull(stream, buf[:size]); err != nil {
		return greeting, err
	}
	if json.Unmarshal(buf[:size], &greeting) != nil {
		return greeting, fmt.Errorf("%w: the greeting is malformed", ErrProtocol)
	}
	return greeting, nil
}
