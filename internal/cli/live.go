package cli

import (
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"sync"
	"sync/atomic"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/present/record"
	"github.com/hoplab/hoplab/internal/present/report"
	"github.com/hoplab/hoplab/internal/world/steer"
)

// livePage shows a local run. It records nothing until it is first opened, so that it costs an unwatched run no time.
type livePage struct {
	recordedLab
	address  net.Addr
	baseline *baseline.File
	// seeds counts those of the whole run, if this is one of several.
	seeds    int
	attach   atomic.Pointer[func()]
	outcomes atomic.Pointer[[]output.Outcome]
	helm     report.Helm
	steering atomic.Pointer[steer.Lab]
	// end tells open pages that the run has ended, and stops serving.
	end func()
}

func serveLive(lab *experiment.Lab, saved *baseline.File) (*livePage, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("serving the live page: %w", err)
	}
	p := &livePage{
		recordedLab: recordedLab{namespace: lab.Topology.Namespace, name: lab.Topology.Name, local: true},
		address:     listener.Addr(), baseline: saved,
	}
	if lab.Origin() != lab {
		p.seeds = len(lab.Origin().Seeds())
		p.baseline = nil // It is for their means.
	}
	p.helm = report.Helm{Key: rand.Text(), Lab: p.steer}
	p.show(pending(lab.Sessions))
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() { _ = report.Serve(ctx, listener, p.tab, &p.helm) }) // The run needs no page.
	p.end = func() {
		p.attach.Store(nil)
		cancel()
		serving.Wait()
	}
	return p, nil
}

// pending copies sessions that have yet to start.
func pending(sessions []*v1alpha1.MulticastSession) []*v1alpha1.MulticastSession {
	var copies []*v1alpha1.MulticastSession
	for _, session := range sessions {
		session = session.DeepCopy()
		session.Status = v1alpha1.MulticastSessionStatus{Phase: v1alpha1.PhasePending}
		session.Status.Conditions = []metav1.Condition{{Type: v1alpha1.ConditionReady, Message: "its terminals are starting"}}
		copies = append(copies, session)
	}
	return copies
}

// watch takes the lab's engine, and the way to have the lab's goroutine call a function.
func (p *livePage) watch(e *virtual.Engine, later func(func())) {
	attach := sync.OnceFunc(func() {
		later(func() { p.recording.AttachLive(e) })
	})
	p.attach.Store(&attach)
}

func (p *livePage) steer(batch func(carryOut func(steer.Order) error)) error {
	lab := p.steering.Load()
	if lab == nil {
		return steer.ErrNotStarted
	}
	return (*lab)(batch)
}

// show keeps the sessions, and judges them as the command will.
func (p *livePage) show(sessions []*v1alpha1.MulticastSession) {
	outcomes := output.Outcomes(sessions, p.baseline)
	p.outcomes.Store(&outcomes)
}

func (p *livePage) tab(from record.Cursor) report.Tab {
	attach := p.attach.Load()
	if attach != nil {
		(*attach)()
	}
	tab := p.lab(from, *p.outcomes.Load())
	tab.OneOfSeeds = p.seeds
	return tab
}
