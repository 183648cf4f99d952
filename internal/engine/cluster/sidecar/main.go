//go:build linux

package sidecar

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"syscall"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/netstate"
	"github.com/hoplab/hoplab/internal/registry"
)

// Main is the program that runs the terminal of one pod. Package launch says how it is started.
func Main(protocols registry.Protocols) {
	// A node holds many sidecars, each with work for one thread and little to keep.
	runtime.GOMAXPROCS(1)
	debug.SetGCPercent(50)
	if played, err := playAgent(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "hoplab's agent:", err)
		os.Exit(1)
	} else if played {
		return
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, os.Interrupt)
	defer stop()
	if slices.Equal(os.Args[1:], []string{launch.HoldArgument}) {
		<-ctx.Done()
		return
	}
	config, err := readSettings()
	if err != nil {
		launch.Exit(launch.ExitSettings, err)
	}
	config.Protocols = protocols
	if os.Getenv(launch.EnvAgent) != "" {
		if err := installAgent(config.Shared); err != nil {
			launch.Exit(1, fmt.Errorf("installing the agent for checks: %w", err))
		}
	}
	if os.Getenv(launch.EnvGPS) != "" {
		if err := relayGPS(ctx, config); err != nil {
			launch.Exit(1, err)
		}
	}
	config.power, err = readPowerSwitch(config.Shared, config.Log)
	if err != nil {
		launch.Exit(1, err)
	}
	if os.Getenv(launch.EnvNetAdmin) != "" {
		routes, err := netstate.KeepRoutes(func(restore func() error) error { return restore() })
		if err != nil {
			config.Log.Warn("an interface that goes down will come back without its routes", "cause", err)
		}
		defer routes.Close()
	}
	if config.Air, err = air0.Open(config.Hello.Node, Room, config.Interfaces...); err == nil {
		config.Attached = sync.OnceFunc(func() { go answerProbes(config.Log) })
		err = Run(ctx, config)
	}
	if errors.Is(err, air0.ErrNoRadio) {
		launch.Exit(launch.ExitNoRadio, err)
	} else if err != nil {
		launch.Exit(1, err)
	}
}

func playAgent(args []string) (played bool, err error) {
	switch {
	case len(args) >= 2 && args[0] == launch.AgentArgument:
		return true, postStart(filepath.Dir(os.Args[0]), args[1], args[2:])
	case len(args) == 1 && args[0] == serveArgument:
		return true, runAgent()
	case len(args) >= 3 && args[0] == launch.SuperviseArgument:
		code, err := supervise(filepath.Dir(os.Args[0]), args[1], args[2:])
		if err == nil {
			os.Exit(code)
		}
		return true, err
	case len(args) == 2 && args[0] == launch.BootedArgument:
		_, err := os.Stat(bootedMark(filepath.Dir(os.Args[0]), args[1]))
		return true, err
	}
	return false, nil
}

func readSettings() (config Config, err error) {
	for _, name := range []string{launch.EnvMedium, launch.EnvName, launch.EnvNode, launch.EnvToken} {
		if os.Getenv(name) == "" {
			return config, fmt.Errorf("%s is not set", name)
		}
	}
	config = Config{
		Medium: os.Getenv(launch.EnvMedium), Hello: sidecarapi.Hello{Name: os.Getenv(launch.EnvName), Token: os.Getenv(launch.EnvToken)},
		Shared: os.Getenv(launch.EnvShared), Log: slog.New(slog.NewTextHandler(os.Stderr, nil)),
	}
	if _, _, err := net.SplitHostPort(config.Medium); err != nil {
		return config, fmt.Errorf("%s: %w", launch.EnvMedium, err)
	}
	if config.Hello.Node, err = radio0.ParseNode(os.Getenv(launch.EnvNode)); err != nil {
		return config, fmt.Errorf("%s: %w", launch.EnvNode, err)
	}
	config.Interfaces, err = radio0.ParseInterfaces(os.Getenv(launch.EnvInterfaces))
	if err != nil {
		return config, fmt.Errorf("%s: %w", launch.EnvInterfaces, err)
	}
	return config, nil
}

func answerProbes(log *slog.Logger) {
	listener, err := net.Listen("tcp", fmt.Sprintf(":%d", launch.AttachedPort))
	for err == nil {
		var probe net.Conn
		if probe, err = listener.Accept(); err == nil {
			probe.Close()
		}
	}
	log.Error("cannot answer the startup probe", "cause", err)
}
