package kube

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/portforward"
	"k8s.io/client-go/transport"
	"k8s.io/client-go/transport/spdy"
	"k8s.io/streaming/pkg/httpstream"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

// MediumURL is where a request for a Medium transport should go. Only its path matters.
const MediumURL = "http://medium"

// Medium gives a transport to the control port of a topology's medium, which adds the token. The user must be
// allowed to read the medium's Secret, and to forward ports to its pod: the API server's own proxy would drop the token.
func (c *Cluster) Medium(ctx context.Context, namespace, topology string) (http.RoundTripper, error) {
	found, err := Get[v1alpha1.RadioTopology](ctx, c, v1alpha1.KindRadioTopology, namespace, topology)
	if err != nil {
		return nil, err
	}
	name := found.Status.Medium
	if name == "" {
		return nil, fmt.Errorf("RadioTopology %s has no medium yet: is the operator running?", topology)
	}
	secret, err := Get[corev1.Secret](ctx, c, "Secret", namespace, name)
	if err != nil {
		return nil, err
	}
	tunnels := &http.Transport{IdleConnTimeout: 30 * time.Second, DialContext: func(context.Context, string, string) (net.Conn, error) {
		conn, err := c.forward(namespace, name, launch.ControlPort)
		if err != nil {
			return nil, fmt.Errorf("forwarding a port to pod %s: %w", name, err)
		}
		return conn, nil
	}}
	return transport.NewBearerAuthRoundTripper(launch.OperatorToken(string(secret.Data[v1alpha1.MediumSecretKey])), tunnels), nil
}

// forward connects to a pod's port as kubectl port-forward does, but opens no port on this machine.
func (c *Cluster) forward(namespace, pod string, port int) (net.Conn, error) {
	dialer, err := c.portDialer(namespace, pod)
	if err != nil {
		return nil, err
	}
	tunnel, _, err := dialer.Dial(portforward.PortForwardProtocolV1Name)
	if err != nil {
		return nil, err
	}
	var stream httpstream.Stream
	for _, kind := range []string{corev1.StreamTypeError, corev1.StreamTypeData} { // The kubelet waits for both.
		headers := http.Header{}
		headers.Set(corev1.StreamType, kind)
		headers.Set(corev1.PortHeader, strconv.Itoa(port))
		headers.Set(corev1.PortForwardRequestIDHeader, "0")
		if stream, err = tunnel.CreateStream(headers); err != nil {
			tunnel.Close()
			return nil, err
		}
	}
	near, far := net.Pipe()
	relay := func(to io.Writer, from io.Reader) {
		_, _ = io.Copy(to, from) // Either end's failure reaches the other as a close.
		far.Close()
		_ = stream.Reset()
		tunnel.Close()
	}
	go relay(far, stream)
	go relay(stream, far)
	return near, nil
}

// portDialer tries a WebSocket, which passes through more proxies, and then SPDY, which older clusters need.
func (c *Cluster) portDialer(namespace, pod string) (httpstream.Dialer, error) {
	server, _, err := rest.DefaultServerUrlFor(c.Config)
	if err != nil {
		return nil, err
	}
	url := server.JoinPath("api/v1/namespaces", namespace, "pods", pod, "portforward")
	socket, err := portforward.NewSPDYOverWebsocketDialerForStreaming(url, c.Config)
	if err != nil {
		return nil, err
	}
	plain, upgrader, err := spdy.RoundTripperFor(c.Config)
	if err != nil {
		return nil, err
	}
	older := spdy.NewDialerForStreaming(upgrader, &http.Client{Transport: plain}, http.MethodPost, url)
	return portforward.NewFallbackDialerForStreaming(socket, older, func(err error) bool {
		return httpstream.IsUpgradeFailure(err) || httpstream.IsHTTPSProxyError(err)
	}), nil
}
