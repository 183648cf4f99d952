package kube

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/remotecommand"
	"k8s.io/streaming/pkg/httpstream"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/world/steer"
)

// Steer joins the steer.Serve of a topology's medium to a reader and a writer. The user must be allowed to execute commands in its pod.
func (c *Cluster) Steer(ctx context.Context, topology *v1alpha1.RadioTopology, orders io.Reader, replies io.Writer) error {
	pod := topology.Status.Medium
	if pod == "" {
		return fmt.Errorf("RadioTopology %s has no medium yet: is the operator running?", topology.Name)
	}
	executor, err := c.executor(topology.Namespace, pod, launch.MediumCommand, launch.SteerArgument)
	if err != nil {
		return err
	}
	var said strings.Builder
	err = executor.StreamWithContext(ctx, remotecommand.StreamOptions{Stdin: orders, Stdout: replies, Stderr: &said})
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return fmt.Errorf("executing a command in pod %s: %w %s", pod, err, said.String())
	}
	return nil
}

// executor tries a WebSocket and then SPDY, as portDialer does.
func (c *Cluster) executor(namespace, pod string, command ...string) (remotecommand.Executor, error) {
	server, _, err := rest.DefaultServerUrlFor(c.Config)
	if err != nil {
		return nil, err
	}
	target := server.JoinPath("api/v1/namespaces", namespace, "pods", pod, "exec")
	target.RawQuery = url.Values{
		"container": {launch.MediumContainer}, "command": command, "stdin": {"true"}, "stdout": {"true"}, "stderr": {"true"},
	}.Encode()
	socket, err := remotecommand.NewWebSocketExecutor(c.Config, http.MethodGet, target.String())
	if err != nil {
		return nil, err
	}
	older, err := remotecommand.NewSPDYExecutor(c.Config, http.MethodPost, target)
	if err != nil {
		return nil, err
	}
	return remotecommand.NewFallbackExecutor(socket, older, func(err error) bool {
		return httpstream.IsUpgradeFailure(err) || httpstream.IsHTTPSProxyError(err)
	})
}

// SteeringLog is what steering has done to a topology since its clock was last at 0. It needs the rights that Medium does.
func (c *Cluster) SteeringLog(ctx context.Context, namespace, topology string) (*steer.Log, error) {
	medium, err := c.Medium(ctx, namespace, topology)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, MediumURL+steer.LogPath, nil)
	if err != nil {
		return nil, err
	}
	request.Close = true
	response, err := medium.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the medium answered %s", response.Status)
	}
	log := new(steer.Log)
	return log, json.NewDecoder(response.Body).Decode(log)
}
