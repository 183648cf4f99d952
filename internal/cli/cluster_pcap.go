package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/capture"
)

// captureGap is the time between attempts to reach a medium, and what its last frames are given to arrive.
const captureGap = 250 * time.Millisecond

// clusterCaptures are --pcap on a cluster. Each follows a topology's medium from as soon as there is one.
type clusterCaptures struct {
	all     []*streamedCapture
	cancel  func()
	running sync.WaitGroup
}

type streamedCapture struct {
	*labFile
	// open says that frames are coming now. missed says that a run was seen to be going on while they were not.
	open, missed atomic.Bool
	// The rest belongs to the capture's goroutine, until that has ended.
	sum     capture.Summary
	streams int
	// trouble is why the medium was last out of reach, and writeErr why the file is not whole.
	trouble, writeErr error
}

// follow must be followed by stop.
func (p *pcapFlags) follow(ctx context.Context, cluster *kube.Cluster) *clusterCaptures {
	ctx, cancel := context.WithCancel(ctx)
	captures := &clusterCaptures{cancel: cancel}
	for _, c := range p.files {
		streamed := &streamedCapture{labFile: c}
		captures.all = append(captures.all, streamed)
		captures.running.Go(func() { streamed.follow(ctx, cluster, capture.Request{Terminal: p.terminal}) })
	}
	return captures
}

// follow adds a section to the file for each medium that it reaches.
func (s *streamedCapture) follow(ctx context.Context, cluster *kube.Cluster, request capture.Request) {
	for s.writeErr == nil {
		err := s.stream(ctx, cluster, request)
		select {
		case <-ctx.Done():
			return
		case <-time.After(captureGap):
			s.trouble = cmp.Or(err, s.trouble)
		}
	}
}

func (s *streamedCapture) stream(ctx context.Context, cluster *kube.Cluster, request capture.Request) error {
	transport, err := cluster.Medium(ctx, s.lab.Topology.Namespace, s.lab.Topology.Name)
	if err != nil {
		return err
	}
	stream, err := capture.Open(ctx, transport, kube.MediumURL, request)
	if err != nil {
		return err
	}
	defer stream.Close()
	s.streams++
	s.open.Store(true)
	defer s.open.Store(false)
	sum, err := capture.Copy(s.file, stream, func(uint64) {})
	s.sum.Frames += sum.Frames
	s.sum.Dropped += sum.Dropped
	if !errors.Is(err, capture.ErrBroken) {
		s.writeErr = err
	}
	return err
}

// news is told each status that is read of a session.
func (cs *clusterCaptures) news(session *v1alpha1.MulticastSession) {
	for _, s := range cs.all {
		isOwn := s.lab.Topology.Namespace == session.Namespace && s.lab.Topology.Name == session.Spec.Topology
		if isOwn && session.Status.Phase == v1alpha1.PhaseRunning && !s.open.Load() {
			s.missed.Store(true)
		}
	}
}

func (cs *clusterCaptures) stop() {
	cs.cancel()
	cs.running.Wait()
}

// keep puts the files in their places, once every run has ended. Its failure does not change the verdict.
func (cs *clusterCaptures) keep(c *console) {
	if len(cs.all) > 0 {
		time.Sleep(captureGap)
	}
	cs.stop()
	for _, s := range cs.all {
		if err := s.keep(c); err != nil {
			c.warnings(problem.Of(fmt.Errorf("--pcap %s: %w", s.path, err)))
		}
	}
}

func (s *streamedCapture) keep(c *console) error {
	switch {
	case s.writeErr != nil:
		return s.writeErr
	case s.streams == 0:
		return fmt.Errorf("nothing was captured, because the medium could not be reached: %w", s.trouble)
	}
	if err := s.file.Keep(); err != nil {
		return err
	}
	c.tick("Captured %s in %s", count(int(s.sum.Frames), "frame", "frames"), s.path)
	switch {
	case s.missed.Load():
		return fmt.Errorf("part of the run is missing, because the medium could not be reached: %w", s.trouble)
	case s.sum.Dropped > 0:
		return fmt.Errorf("%s missing, because the link to the cluster was too slow", count(int(s.sum.Dropped), "frame is", "frames are"))
	}
	return nil
}
