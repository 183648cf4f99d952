package controllers

import (
	"context"
	"fmt"
	"maps"
	"sync"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// traceCache holds the movement files that labs use, and no other ConfigMap's data.
type traceCache struct {
	cached, uncached client.Reader

	mu   sync.Mutex
	labs map[client.ObjectKey]*movementFiles
}

type movementFiles struct {
	*resolve.Traces
	// versions has the resource version of each ConfigMap that exists, and digests a digest of its data.
	versions, digests map[string]string
	// told has each line that an Event has carried.
	told sync.Map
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
func (c *traceCache) get(ctx context.Context, lab client.ObjectKey, names []string) (*movementFiles, error) {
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
	files = &movementFiles{
		Traces:   &resolve.Traces{ConfigMap: func(name string) *corev1.ConfigMap { return configMaps[name] }},
		versions: versions, digests: map[string]string{},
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
		c.labs = map[client.ObjectKey]*movementFiles{}
	}
	c.labs[lab] = files
	return files, nil
}

func (c *traceCache) forget(lab client.ObjectKey) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.labs, lab)
}
