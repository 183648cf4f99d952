package operatorapi

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"reflect"
	"sync"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// transport never uses a proxy from the environment, since the medium is within the cluster.
var transport = &http.Transport{
	DialContext: (&net.Dialer{
		Timeout:         900 * time.Millisecond, // short of the kernel's own retry, which backs off
		KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 5 * time.Second, Interval: 2 * time.Second, Count: 5},
	}).DialContext,
	ResponseHeaderTimeout:  10 * time.Second,
	MaxResponseHeaderBytes: 4 << 10,
	IdleConnTimeout:        time.Second,
}

func (c *Client) dial(ctx context.Context) (io.ReadWriteCloser, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+c.config.Address+StreamPath, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+launch.OperatorToken(c.config.Secret))
	request.Header.Set("Connection", "Upgrade")
	request.Header.Set("Upgrade", StreamProtocol)
	response, err := transport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	if stream, ok := response.Body.(io.ReadWriteCloser); ok && response.StatusCode == http.StatusSwitchingProtocols {
		return stream, nil
	}
	response.Body.Close()
	if response.StatusCode == http.StatusUnauthorized {
		return nil, ErrRefused
	}
	return nil, fmt.Errorf("the medium answered %s, so it may be of another version", response.Status)
}

// serve works one connection until it fails.
func (c *Client) serve(ctx context.Context, stream io.ReadWriteCloser) error {
	ctx, fail := context.WithCancelCause(ctx)
	context.AfterFunc(ctx, func() { stream.Close() })
	answers := make(chan *Answer, 64)
	var writing sync.WaitGroup
	writing.Go(func() { fail(c.write(ctx, json.NewEncoder(stream), answers)) })
	fail(c.read(ctx, stream, answers))
	writing.Wait()
	return fmt.Errorf("lost the medium: %w", context.Cause(ctx))
}

func (c *Client) read(ctx context.Context, stream io.Reader, answers chan<- *Answer) error {
	all, in := Networks{Create: c.newNetwork}, newMessageReader(stream)
	for {
		message, err := in.next()
		if err != nil {
			return err
		}
		if message.Status != nil {
			c.setStatus(*message.Status, message.Revision)
			continue
		}
		answer, err := all.Answer(message.Signals)
		if err != nil {
			return err
		}
		select {
		case answers <- answer:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (c *Client) write(ctx context.Context, out *json.Encoder, answers <-chan *Answer) error {
	var sentTopology *scenario.Topology
	for sentRevision := 0; ; {
		if desired, revision := c.wanted(); revision != sentRevision {
			update := Update{Revision: revision, Runs: desired.Runs, Incarnation: desired.Incarnation}
			if !reflect.DeepEqual(sentTopology, &desired.Topology) {
				update.Topology = &desired.Topology
			}
			if err := out.Encode(ToMedium{Update: &update}); err != nil {
				return err
			}
			sentTopology, sentRevision = &desired.Topology, revision
		}
		select {
		case answer := <-answers:
			if err := out.Encode(ToMedium{Answer: answer}); err != nil {
				return err
			}
		case <-c.applied:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
