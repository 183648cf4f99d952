//go:build linux

// Package mediumpod is the program in a medium's pod: the server, with the streams for captures and the live view.
package mediumpod

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/mediumserver"
	"github.com/hoplab/hoplab/internal/present/capture"
	"github.com/hoplab/hoplab/internal/present/record"
	"github.com/hoplab/hoplab/internal/registry"
)

// Main serves the air of one RadioTopology. Package launch says how it is started.
func Main(protocols registry.Protocols) {
	if slices.Equal(os.Args[1:], []string{launch.SteerArgument}) {
		if err := relaySteering(); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		return
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, os.Interrupt)
	defer stop()
	server, err := mediumserver.New(os.Getenv(launch.EnvSecret), protocols, slog.New(slog.NewTextHandler(os.Stderr, nil)))
	if err != nil {
		launch.Exit(launch.ExitSettings, fmt.Errorf("%s: %w", launch.EnvSecret, err))
	}
	server.Handle("GET "+capture.StreamPath, capture.Handler(server))
	server.Handle("GET "+record.StreamPath, record.Handler(server))
	if err := serve(ctx, server); err != nil {
		launch.Exit(1, err)
	}
}

func serve(ctx context.Context, server *mediumserver.Server) (err error) {
	var on mediumserver.Listeners
	for port, listener := range map[int]*net.Listener{
		launch.LinkPort: &on.Link, launch.ControlPort: &on.Control, launch.MetricsPort: &on.Metrics,
	} {
		if *listener, err = net.Listen("tcp", fmt.Sprintf(":%d", port)); err != nil {
			return err
		}
	}
	steering, err := net.ListenUnix("unix", steerSocket)
	if err != nil {
		return err
	}
	defer steering.Close()
	go serveSteering(steering, server.Steering(ctx))
	return server.Serve(ctx, on)
}
