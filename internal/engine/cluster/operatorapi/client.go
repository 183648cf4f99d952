package operatorapi

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// Config is what a Client is made from. Its functions are called one at a time, from Client.Run's
// goroutine, as are the networks and their timers. They must not block, and may call Apply and Status.
type Config struct {
	// Address is the host:port of the medium's launch.ControlPort.
	Address string
	// Secret is the topology's.
	Secret string
	// Changed, if set, is called when Status has something new to return.
	Changed func()
	// NewNetwork makes the cellular network of a run that uses the cell: when the run starts, and afresh
	// after each reconnection. The network is first given Locate, and then the join of each present member.
	NewNetwork func(Cell) cell.Network
}

// Cell is what a run's cellular network is made from.
type Cell struct {
	Run Run
	// Topology is the one last given to Apply.
	Topology *scenario.Topology
	// Clock follows the topology's clock. Its timers end with the run or the connection.
	Clock clock.Clock
	// Base reaches the run's channel in the medium. Wrap it to see each plan as it is made.
	Base cell.Base
	// Resumed says that the run had a network before, which left Plan in force.
	Resumed bool
	Plan    cell.Plan
}

// ErrNotConnected is what Status returns before the first attempt to connect has ended.
var ErrNotConnected = errors.New("not yet connected to the medium")

// ErrRefused means that the medium does not have the client's secret.
var ErrRefused = errors.New("the medium refused the secret")

// Client keeps a medium in the desired state, and runs the cellular networks of its runs.
// A medium has one operator: a new connection replaces the last. A Client is safe for concurrent use.
type Client struct {
	config Config
	// applied tells the connection that there is a new revision to send.
	applied chan struct{}

	mu       sync.Mutex
	desired  *Desired
	revision int
	status   Status
	// reflected is the revision behind status.
	reflected int
	err       error
}

// A medium that is starting is retried quickly, and one that has long been away seldom.
const soonestRetry, lastRetry = 100 * time.Millisecond, 2 * time.Second

// NewClient returns a client that does nothing until Run is called.
func NewClient(config Config) *Client {
	return &Client{config: config, applied: make(chan struct{}, 1), err: ErrNotConnected}
}

// Run connects, and reconnects whenever it must, until ctx ends. Until the first Apply it only
// listens: the medium carries on as it was, and no network is made.
func (c *Client) Run(ctx context.Context) {
	for lostAt := time.Now(); ; {
		stream, err := c.dial(ctx)
		if err == nil {
			err = c.serve(ctx, stream)
			lostAt = time.Now()
		}
		if ctx.Err() != nil {
			return
		}
		c.setError(err)
		select {
		case <-ctx.Done():
			return
		case <-time.After(min(max(time.Since(lostAt)/20, soonestRetry), lastRetry)):
		}
	}
}

// Apply sets the desired state, which must not be changed afterwards. It does not block, and costs
// one comparison if nothing has changed. The state is sent again after each reconnection.
func (c *Client) Apply(desired Desired) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if reflect.DeepEqual(c.desired, &desired) {
		return
	}
	c.desired = &desired
	c.revision++
	select {
	case c.applied <- struct{}{}:
	default:
	}
}

// Status is the medium's latest, which must not be changed, or the reason why there is no connection.
func (c *Client) Status() (Status, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	status := c.status
	status.Current = c.err == nil && c.desired != nil && c.reflected == c.revision
	return status, c.err
}

func (c *Client) wanted() (desired *Desired, revision int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.desired, c.revision
}

func (c *Client) setStatus(status Status, revision int) {
	c.mu.Lock()
	c.status, c.reflected, c.err = status, revision, nil
	c.mu.Unlock()
	c.changed()
}

func (c *Client) setError(err error) {
	c.mu.Lock()
	same := c.err != nil && c.err.Error() == err.Error()
	c.status, c.err = Status{}, err
	c.mu.Unlock()
	if !same {
		c.changed()
	}
}

func (c *Client) changed() {
	if c.config.Changed != nil {
		c.config.Changed()
	}
}

func (c *Client) newNetwork(of Cell) cell.Network {
	desired, _ := c.wanted()
	if desired == nil || c.config.NewNetwork == nil {
		return nil
	}
	// The medium's word is taken only for which run it is.
	i := slices.IndexFunc(desired.Runs, func(run Run) bool { return run.ID == of.Run.ID })
	if i < 0 {
		return nil
	}
	of.Run, of.Topology = desired.Runs[i], &desired.Topology
	return c.config.NewNetwork(of)
}
