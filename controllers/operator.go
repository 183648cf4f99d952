// Package controllers holds the reconcilers of the three kinds.
//
// All that must outlast the operator is in the objects' status, or in the medium, so the operator can
// be killed at any moment. No object has a finalizer, so nothing waits for the operator to be deleted.
package controllers

import (
	"context"
	"errors"
	"time"

	"k8s.io/apimachinery/pkg/util/cache"
	"k8s.io/client-go/tools/events"
	"k8s.io/client-go/util/flowcontrol"
	"k8s.io/utils/keymutex"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/protocol"
)

// +kubebuilder:rbac:groups=hoplab.dev,resources=radiotopologies;multicastsessions,verbs=list;watch
// +kubebuilder:rbac:groups=hoplab.dev,resources=terminals,verbs=get;list;watch;create;update;delete
// +kubebuilder:rbac:groups=hoplab.dev,resources=radiotopologies/status;terminals/status;multicastsessions/status,verbs=update
// +kubebuilder:rbac:groups=hoplab.dev,resources=radiotopologies/finalizers;terminals/finalizers,verbs=update
// +kubebuilder:rbac:groups="",resources=pods,verbs=get;list;watch;create;delete
// +kubebuilder:rbac:groups="",resources=services,verbs=get;list;watch;create
// +kubebuilder:rbac:groups="",resources=secrets,verbs=create;update
// +kubebuilder:rbac:groups="",resources=configmaps,verbs=get;list;watch
// +kubebuilder:rbac:groups=events.k8s.io,resources=events,verbs=create;patch

// timings are the operator's own. Tests shorten them.
type timings struct {
	// settle is how long a lab's objects must be left alone before they are taken to be all there.
	settle time.Duration
	// mediumPatience is how long a run waits to hear from its medium again.
	mediumPatience time.Duration
	// newsGap is the least time between status writes for a new message or cellular plan,
	// and figuresGap for results and positions.
	newsGap, figuresGap time.Duration
	// replaceGap is the first wait between two replacements of a pod. It doubles up to longestReplaceGap.
	replaceGap time.Duration
	// secretGap is how long a Secret that was deleted can stay away.
	secretGap time.Duration
	// crashLag is how long a node may take to report that a container has ended. The kubelet looks once a second.
	crashLag time.Duration
}

const longestReplaceGap = 2 * time.Minute

var realTimings = timings{
	settle: 2 * time.Second, mediumPatience: 45 * time.Second, newsGap: time.Second, figuresGap: 5 * time.Second, replaceGap: 2 * time.Second,
	secretGap: time.Minute, crashLag: 3 * time.Second,
}

// Options say how the operator is installed.
type Options struct {
	Image workload.Image
	// Protocols are those that the image has besides the built-in ones.
	Protocols []protocol.Definition
	Release   workload.Release
	// MediumPeers, if set, gives each medium a NetworkPolicy.
	MediumPeers *workload.MediumPeers
	// AddNetRaw is for a runtime that does not grant NET_RAW by default.
	AddNetRaw bool
}

// operator is what the reconcilers share.
type operator struct {
	// Client reads from the cache, and uncached from the API server.
	client.Client
	uncached  client.Reader
	openLog   logOpener
	events    events.EventRecorder
	protocols registry.Protocols
	key       []byte
	Options
	timings

	statuses     statusWriter
	traces       fileCache
	sessionFiles fileCache
	mediums      mediums
	replacements *flowcontrol.Backoff
	// secrets has a writtenSecret for each topology's UID, and installerNews a string for each node's name.
	secrets, installerNews *cache.Expiring
	// configMapDigests has a versionedDigest for the key of each ConfigMap that a template uses.
	configMapDigests *cache.Expiring
	secretTurns      keymutex.KeyMutex
}

func newOperator(ctx context.Context, c client.Client, uncached client.Reader, recorder events.EventRecorder, options Options, t timings) (*operator, error) {
	protocols, protocolsErr := registry.With(options.Protocols...)
	key, err := loadKey(ctx, c, uncached, options.Release.Namespace)
	return &operator{
		Client: c, uncached: uncached, events: recorder, protocols: protocols, key: key, Options: options, timings: t,
		statuses: newStatusWriter(c), traces: fileCache{cached: c, uncached: uncached}, sessionFiles: fileCache{cached: c, uncached: uncached},
		replacements: flowcontrol.NewBackOff(t.replaceGap, longestReplaceGap),
		secrets:      cache.NewExpiring(), installerNews: cache.NewExpiring(), secretTurns: keymutex.NewHashed(64),
		configMapDigests: cache.NewExpiring(),
	}, errors.Join(protocolsErr, err)
}

// event is a Kubernetes Event that has yet to be recorded.
type event struct{ kind, reason, note string }

func (o *operator) record(about client.Object, e event) {
	o.events.Eventf(about, nil, e.kind, e.reason, e.reason, "%s", shorten(e.note))
}
