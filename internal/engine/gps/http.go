package gps

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/hoplab/hoplab/internal/world/steer"
)

// MaxRequest bounds a request, with its body, in bytes.
const MaxRequest = 8 << 10

// Conversation is one connection to $HOPLAB_SELF. It is not an http.Server, whose goroutines a clock that jumps would not wait for.
type Conversation struct{ unread []byte }

// Hear takes bytes from the program, and answers each request that they complete. With last, the connection must then be closed.
//
//nolint:bodyclose // The responses are its own, with bodies in memory.
func (c *Conversation) Hear(r Receiver, received []byte) (reply []byte, last bool) {
	c.unread = append(c.unread, received...)
	var replies bytes.Buffer
	for !last {
		request, orders, err := c.next()
		var response *http.Response
		switch {
		case err == nil:
			response = r.answer(request, orders)
			last = request.Close
		case !errors.Is(err, io.ErrUnexpectedEOF):
			response = text(http.StatusBadRequest, "this port speaks HTTP\n")
			last = true
		case len(c.unread) > MaxRequest:
			response = text(http.StatusRequestEntityTooLarge, fmt.Sprintf("a request is limited to %d bytes\n", MaxRequest))
			last = true
		default:
			return replies.Bytes(), false
		}
		response.Request = request
		response.Close = last
		_ = response.Write(&replies) // A buffer takes everything.
	}
	return replies.Bytes(), true
}

// next gives io.ErrUnexpectedEOF until a whole request has come.
func (c *Conversation) next() (*http.Request, []byte, error) {
	if !bytes.Contains(c.unread, []byte("\n\r\n")) && !bytes.Contains(c.unread, []byte("\n\n")) {
		return nil, nil, io.ErrUnexpectedEOF
	}
	source := bytes.NewReader(c.unread)
	buffered := bufio.NewReader(source)
	request, err := http.ReadRequest(buffered)
	if err != nil {
		return nil, nil, err
	}
	body, err := io.ReadAll(request.Body)
	left := source.Len() + buffered.Buffered()
	if err != nil { // A chunk that is cut short gives several kinds of error.
		return nil, nil, io.ErrUnexpectedEOF
	}
	c.unread = c.unread[len(c.unread)-left:]
	return request, body, nil
}

func (r Receiver) answer(request *http.Request, orders []byte) *http.Response {
	switch {
	case request.URL.Path != "/":
		return text(http.StatusNotFound, "use the address in $HOPLAB_SELF as it is\n")
	case request.Method == http.MethodGet, request.Method == http.MethodHead:
		return r.describe()
	case request.Method != http.MethodPost:
		refusal := text(http.StatusMethodNotAllowed, "GET reads the terminal, and POST moves it\n")
		refusal.Header.Set("Allow", "GET, HEAD, POST")
		return refusal
	case !r.Started:
		refusal := text(http.StatusServiceUnavailable, steer.ErrNotStarted.Error()+"\n")
		refusal.Header.Set("Retry-After", "1")
		return refusal
	}
	return r.obey(orders)
}

func (r Receiver) describe() *http.Response {
	body, err := json.Marshal(r.self())
	if err != nil {
		return text(http.StatusInternalServerError, err.Error()+"\n")
	}
	response := text(http.StatusOK, string(body)+"\n")
	response.Header.Set("Content-Type", "application/json")
	return response
}

// obey takes the lines of `hoplab steer` that move this terminal, and then answers as for a GET.
func (r Receiver) obey(orders []byte) *http.Response {
	name := r.Medium.Name(r.Node)
	status := http.StatusBadRequest
	moved := false
	moveOwn := func(order steer.Order) error {
		if order.Verb != steer.Move || order.Terminal != name {
			status = http.StatusForbidden
			return fmt.Errorf("a program can only move its own terminal, which is %s", name)
		}
		if !r.Medium.Works(r.Node) {
			status = http.StatusConflict
			return fmt.Errorf("%s is down", name)
		}
		order.ByProgram = true
		moved = true
		return r.Medium.Steer(order)
	}
	var refusals strings.Builder
	// Nothing here can fail but an order.
	_ = steer.Follow(steer.Ended(bytes.NewReader(orders)), &refusals, func(batch func(func(steer.Order) error)) error {
		batch(moveOwn)
		return nil
	})
	switch {
	case refusals.Len() > 0:
		return text(status, refusals.String())
	case !moved:
		return text(status, fmt.Sprintf("the body must be: move %s X,Y[,HEIGHT]\n", name))
	}
	return r.describe()
}

func text(status int, body string) *http.Response {
	return &http.Response{
		StatusCode: status, ProtoMajor: 1, ProtoMinor: 1, Header: http.Header{"Content-Type": {"text/plain; charset=utf-8"}},
		ContentLength: int64(len(body)), Body: io.NopCloser(strings.NewReader(body)),
	}
}
