package controllers

import (
	"context"
	"time"

	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/util/cache"
	"k8s.io/apimachinery/pkg/util/resourceversion"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// object is of one of the three kinds.
type object interface {
	client.Object
	Common() *v1alpha1.CommonStatus
}

// statusWriter paces status writes, and remembers them until the cache has caught up.
// controller-runtime's own read-your-writes does not work for a cache of several named namespaces.
type statusWriter struct {
	client client.Client
	// writes has a lastWrite for each UID.
	writes *cache.Expiring
}

type lastWrite struct {
	at     time.Time
	result object
}

// forgetWritesAfter is well beyond any gap between writes, and any lag of the cache.
const forgetWritesAfter = 30 * time.Minute

func newStatusWriter(c client.Client) statusWriter { return statusWriter{c, cache.NewExpiring()} }

// last is the zero value if the object's status has not been written lately.
func (w *statusWriter) last(o object) lastWrite {
	found, _ := w.writes.Get(o.GetUID())
	last, _ := found.(lastWrite)
	return last
}

// latest is a cached object, or the result of a write that the cache has yet to show. It must not be changed.
func latest[T object](w *statusWriter, cached T) T {
	if written, ok := w.last(cached).result.(T); ok {
		if order, _ := resourceversion.CompareResourceVersion(written.GetResourceVersion(), cached.GetResourceVersion()); order > 0 {
			return written
		}
	}
	return cached
}

// write finalises the status of next, an edited copy of old, and writes it unless the last write was less than gap ago.
// A new generation, or another condition, is written at once. It reports whether the API server now has that status;
// if not, the reconciler is sure to be called again, by an error, by the alarm or by the change that came between.
func (w *statusWriter) write(ctx context.Context, old, next object, s state, gap time.Duration, again *alarm) (bool, error) {
	finalise(next, s)
	if equality.Semantic.DeepEqual(old, next) {
		return true, nil
	}
	if was, current := recorded(old); current && was.condition == s.condition {
		if wait := gap - time.Since(w.last(old).at); wait > 0 {
			again.set(wait)
			return false, nil
		}
	}
	err := w.client.Status().Update(ctx, next)
	if apierrors.IsConflict(err) || apierrors.IsNotFound(err) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	statusWrites.WithLabelValues(kindOf(next)).Inc()
	next.SetManagedFields(nil)
	w.writes.Set(next.GetUID(), lastWrite{time.Now(), next.DeepCopyObject().(object)}, forgetWritesAfter)
	return true, nil
}
