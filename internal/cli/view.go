package cli

import (
	"context"
	"fmt"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/present/record"
	"github.com/hoplab/hoplab/internal/present/report"
)

// askTimeout is how long the API server has to answer one request.
const askTimeout = 20 * time.Second

type viewCommand struct {
	kube kube.Flags
	port uint16
}

func newView() *cobra.Command {
	var v viewCommand
	cmd := &cobra.Command{
		Use:   "view [TOPOLOGY]",
		Short: "Watch a topology on a cluster, live, in a browser",
		Long: `Serve the page of "hoplab run --report", live, for a RadioTopology on the cluster in the kubeconfig.
TOPOLOGY may be left out if the namespace has only one. The page is served on loopback alone,
and its history starts when this command does. Ctrl-C ends it.`,
		Example: `  hoplab view
  hoplab view fairground --namespace lab --port 8080`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              v.run,
	}
	v.kube.Register(cmd.Flags())
	cmd.Flags().Uint16Var(&v.port, "port", 0, "listen on this `PORT` of 127.0.0.1, in place of a free one")
	return cmd
}

func (v *viewCommand) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	// asking outlasts Ctrl-C, so that the last that a page is sent does not say that the cluster has gone.
	asking, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	cluster, err := v.kube.Open()
	if err != nil {
		return err
	}
	name, err := pickTopology(ctx, cluster, args)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", v.port))
	if err != nil {
		return fmt.Errorf("--port: %w", err)
	}
	recorded := followLab(asking, cluster, cluster.Namespace, name)
	sessions := sessionReader{cluster: cluster}
	newConsole(cmd).tick("Showing %s at this address, until Ctrl-C", name)
	fmt.Fprintf(cmd.OutOrStdout(), "http://%s/\n", listener.Addr())
	return report.Serve(ctx, listener, func(from record.Cursor) report.Tab {
		outcomes, err := sessions.read(asking)
		lab := recorded.lab(from, outcomes)
		if err != nil && lab.Trouble == "" {
			lab.Trouble = "The sessions' status cannot be read: " + err.Error()
		}
		return lab
	}, nil)
}

// pickTopology also finds a lack of rights, which waiting would not cure.
func pickTopology(ctx context.Context, cluster *kube.Cluster, args []string) (string, error) {
	topology, err := findTopology(ctx, cluster, strings.Join(args, ""))
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	if _, err := cluster.Medium(ctx, topology.Namespace, topology.Name); apierrors.IsForbidden(err) {
		return "", err
	}
	return topology.Name, nil
}

// findTopology takes "" for the only one in the namespace.
func findTopology(ctx context.Context, cluster *kube.Cluster, name string) (*v1alpha1.RadioTopology, error) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	topologies, err := kube.List[v1alpha1.RadioTopology](ctx, cluster, v1alpha1.KindRadioTopology, cluster.Namespace)
	if apierrors.IsNotFound(err) {
		return nil, fmt.Errorf("hoplab is not installed on the cluster at %s", cluster.Config.Host)
	} else if err != nil {
		return nil, err
	}
	var names []string
	for _, t := range topologies {
		if name == "" && len(topologies) == 1 || name == t.Name {
			return t, nil
		}
		names = append(names, t.Name)
	}
	switch {
	case len(names) == 0:
		return nil, fmt.Errorf("the namespace %s has no RadioTopology: apply one, or give --namespace", cluster.Namespace)
	case name == "":
		return nil, fmt.Errorf("name one of the topologies in the namespace %s: %s", cluster.Namespace, strings.Join(names, ", "))
	default:
		return nil, fmt.Errorf("the namespace %s has no RadioTopology %q, only %s", cluster.Namespace, name, strings.Join(names, ", "))
	}
}

// sessionReader asks the API server only while a page is open, and at most once a second.
// It keeps the page waiting only briefly, so the map moves on while the API server is away.
type sessionReader struct {
	cluster *kube.Cluster
	asking  atomic.Bool

	mu       sync.Mutex
	outcomes []output.Outcome
	err      error
}

func (r *sessionReader) read(ctx context.Context) ([]output.Outcome, error) {
	if r.asking.CompareAndSwap(false, true) {
		answered := make(chan struct{})
		go func() {
			r.ask(ctx)
			close(answered)
			time.AfterFunc(time.Second, func() { r.asking.Store(false) })
		}()
		select {
		case <-answered:
		case <-time.After(300 * time.Millisecond):
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.outcomes, r.err
}

func (r *sessionReader) ask(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	sessions, err := kube.List[v1alpha1.MulticastSession](ctx, r.cluster, v1alpha1.KindMulticastSession, r.cluster.Namespace)
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.err = err; err == nil {
		r.outcomes = output.Outcomes(sessions, nil)
	}
}
