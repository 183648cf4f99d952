package cli

import (
	"context"
	"net/http"
	"sync/atomic"

	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/present/record"
	"github.com/hoplab/hoplab/internal/present/report"
)

// recordedLab is a topology that is being recorded, for --report or for view.
type recordedLab struct {
	namespace, name  string
	onCluster, local bool
	recording        record.Recording
	// trouble is why the medium is not being heard now.
	trouble atomic.Pointer[error]
}

// followLab records a topology on a cluster until ctx ends. The topology need not exist yet.
func followLab(ctx context.Context, cluster *kube.Cluster, namespace, name string) *recordedLab {
	l := &recordedLab{namespace: namespace, name: name, onCluster: true}
	connect := func(ctx context.Context) (http.RoundTripper, error) {
		ctx, cancel := context.WithTimeout(ctx, askTimeout)
		defer cancel()
		return cluster.Medium(ctx, namespace, name)
	}
	go l.recording.Follow(ctx, connect, kube.MediumURL, func(err error) { l.trouble.Store(&err) })
	return l
}

func (l *recordedLab) lab(from record.Cursor, outcomes []output.Outcome) report.Tab {
	lab := report.Tab{
		Namespace: l.namespace, Name: l.name, OnCluster: l.onCluster, Local: l.local,
		Sessions: report.SessionsOf(l.namespace, l.name, outcomes), Recording: l.recording.Since(from),
	}
	if err := l.trouble.Load(); err != nil && *err != nil {
		lab.Trouble = "The medium cannot be reached: " + (*err).Error()
	}
	return lab
}
