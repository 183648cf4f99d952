//go:build !linux

package local

import (
	"context"
	"errors"
	"io"

	"github.com/hoplab/hoplab/internal/engine/experiment"
)

var errNotLinux = errors.New("--local needs Linux namespaces: run hoplab in a Linux virtual machine, such as WSL 2 on Windows or Lima on macOS, " +
	"or use a cluster with --cluster; without either flag, a run in virtual time works here")

// Isolate always fails.
func Isolate(context.Context, Streams) (context.Context, error) { return nil, errNotLinux }

// Run always fails.
func Run(context.Context, []*experiment.Lab, Options) error { return errNotLinux }

// Steerables always fails.
func Steerables() ([]Steerable, error) { return nil, errNotLinux }

// Steer always fails.
func (Steerable) Steer(context.Context, io.Reader, io.Writer) error { return errNotLinux }

// Exec always fails.
func Exec(context.Context, Command) error { return errNotLinux }
