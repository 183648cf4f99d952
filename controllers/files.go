package controllers

import (
	"context"
	"fmt"
	"maps"
	"sync"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// fileCache holds the files that labs use, and no other ConfigMap's data.
type fileCache struct {
	cached, uncached client.Reader

	mu   sync.Mutex
	labs map[client.ObjectKey]*labFiles
}

type labFiles struct {
	*resolve.Traces
	// versions has the resource version of each ConfigMap that exists, and digests a digest of its data.
	versions, digests map[string]string
	// told has each line that an Event has carried.
	told sync.Map

	mu sync.Mutex
	// baselines has what was last read for each session, by name.
	baselines map[string]readBaseline
}

type readBaseline struct {
	// spec is a digest of the session's spec.
	spec     string
	baseline *baseline.Baseline
	err      error
}

func (f *labFiles) digestsOf(names []string) (digests []string) {
	for _, name := range names {
		digests = append(digests, f.digests[name])
	}
	return digests
}

// baselineOf parses a baseline once, and not for each second's figures.
func (f *labFiles) baselineOf(session *v1alpha1.MulticastSession) (*baseline.Baseline, error) {
	if session.Spec.Baseline == nil {
		return nil, nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	read := f.baselines[session.Name]
	if spec := workload.Digest(session.Spec); read.spec != spec {
		read.spec = spec
		read.baseline, read.err = baseline.Of(session, f.ConfigMap)
		f.baselines[session.Name] = read
	}
	return read.baseline, read.err
}

// tellOfMovement records, once each, what was understood of a lab's movement files, and their warnings.
func (o *operator) tellOfMovement(l *labObjects) {
	tell := func(kind, reason string, lines []string) {
		for _, line := range lines {
			if _, again := l.files.told.LoadOrStore(line, true); !again {
				// The recorder merges Events that differ only in their notes, so each line has an action of its own.
				o.events.Eventf(l.topology, nil, kind, reason, "Read-"+workload.Digest(line), "%s", shorten(line))
			}
		}
	}
	tell(corev1.EventTypeNormal, "MovementRead", l.files.Readings())
	tell(corev1.EventTypeWarning, "MovementDoubtful", l.files.Warnings())
}

// get fetches and parses the named ConfigMaps again only when one has changed.
func (c *fileCache) get(ctx context.Context, lab client.ObjectKey, names []string) (*labFiles, error) {
	versions := map[string]string{}
	for _, name := range names {
		known := configMapMetadata()
		if err := c.cached.Get(ctx, client.ObjectKey{Namespace: lab.Namespace, Name: name}, known); err == nil {
			versions[name] = known.ResourceVersion
		} else if !apierrors.IsNotFound(err) {
			return nil, err
		}
	}
	c.mu.Lock()
	files := c.labs[lab]
	c.mu.Unlock()
	if files != nil && maps.Equal(files.versions, versions) {
		return files, nil
	}

	configMaps := map[string]*corev1.ConfigMap{}
	files = &labFiles{
		Traces:   &resolve.Traces{ConfigMap: func(name string) *corev1.ConfigMap { return configMaps[name] }},
		versions: versions, digests: map[string]string{}, baselines: map[string]readBaseline{},
	}
	for name := range versions {
		configMap := &corev1.ConfigMap{}
		if err := c.uncached.Get(ctx, client.ObjectKey{Namespace: lab.Namespace, Name: name}, configMap); err == nil {
			configMaps[name], files.digests[name] = configMap, workload.Digest(configMap.Data, configMap.BinaryData)
		} else if !apierrors.IsNotFound(err) {
			return nil, fmt.Errorf("reading ConfigMap %s: %w", name, err)
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.labs == nil {
		c.labs = map[client.ObjectKey]*labFiles{}
	}
	if other := c.labs[lab]; other != nil && maps.Equal(other.versions, versions) {
		return other, nil // Another reconciler was first, and may have told of them.
	}
	c.labs[lab] = files
	return files, nil
}

func (c *fileCache) forget(lab client.ObjectKey) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.labs, lab)
}
