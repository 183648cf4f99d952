package controllers

import (
	"context"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/client"
	watched "sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/predicate"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

type queue = workqueue.TypedRateLimitingInterface[reconcile.Request]

// gatherDelay turns a burst of new Terminals, or of their statuses or pods, into one pass over the lab.
const gatherDelay = 100 * time.Millisecond

// gathered passes an edit or a deletion on at once, so that it takes effect, and an old verdict goes, as soon as can be.
func gathered(labs handler.MapFunc) handler.EventHandler {
	add := func(ctx context.Context, q queue, edit bool, objects ...client.Object) {
		for _, object := range objects {
			_, isTerminal := object.(*v1alpha1.Terminal)
			_, isPod := object.(*corev1.Pod)
			var delay time.Duration
			if isPod || isTerminal && !edit {
				delay = gatherDelay
			}
			for _, request := range labs(ctx, object) {
				q.AddAfter(request, delay)
			}
		}
	}
	return handler.Funcs{
		CreateFunc: func(ctx context.Context, e watched.CreateEvent, q queue) { add(ctx, q, false, e.Object) },
		DeleteFunc: func(ctx context.Context, e watched.DeleteEvent, q queue) { add(ctx, q, true, e.Object) },
		UpdateFunc: func(ctx context.Context, e watched.UpdateEvent, q queue) {
			add(ctx, q, e.ObjectOld.GetGeneration() != e.ObjectNew.GetGeneration(), e.ObjectOld, e.ObjectNew)
		},
	}
}

var deletions = predicate.Funcs{
	CreateFunc: func(watched.CreateEvent) bool { return false },
	UpdateFunc: func(watched.UpdateEvent) bool { return false },
}

// needsChanged passes the updates of a session that can change its lab's pods.
var needsChanged = predicate.Funcs{UpdateFunc: func(e watched.UpdateEvent) bool {
	was, is := e.ObjectOld.(*v1alpha1.MulticastSession), e.ObjectNew.(*v1alpha1.MulticastSession)
	return was.Generation != is.Generation || needsPods(was) != needsPods(is)
}}

// waker is a source of requests that never blocks. Until its controller starts it drops them, as
// the controller then looks at everything.
type waker struct {
	mu    sync.Mutex
	queue queue
}

func (w *waker) Start(_ context.Context, q queue) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.queue = q
	return nil
}

func (w *waker) String() string { return "mediums" }

func (w *waker) wake(key client.ObjectKey) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.queue != nil {
		w.queue.Add(reconcile.Request{NamespacedName: key})
	}
}

// alarm is the soonest of the times at which a reconciler wants to look again.
type alarm struct{ after time.Duration }

func (a *alarm) set(after time.Duration) {
	if after > 0 && (a.after == 0 || after < a.after) {
		a.after = after
	}
}

// result leaves it to the backoff when there is an error.
func (a *alarm) result(err error) (reconcile.Result, error) {
	if err != nil {
		return reconcile.Result{}, err
	}
	return reconcile.Result{RequeueAfter: a.after}, nil
}

// stopwatches time, for each lab, how long something has stayed as it is.
type stopwatches struct {
	mu      sync.Mutex
	running map[client.ObjectKey]map[string]stopwatch
}

type stopwatch struct {
	value string
	since time.Time
}

// left is how much longer the thing must keep this value for it to have lasted so long.
func (s *stopwatches) left(lab client.ObjectKey, thing, value string, long time.Duration) time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.running == nil {
		s.running = map[client.ObjectKey]map[string]stopwatch{}
	}
	if s.running[lab] == nil {
		s.running[lab] = map[string]stopwatch{}
	}
	watch, ok := s.running[lab][thing]
	if !ok || watch.value != value {
		watch = stopwatch{value, time.Now()}
		s.running[lab][thing] = watch
	}
	return max(long-time.Since(watch.since), 0)
}

func (s *stopwatches) forget(lab client.ObjectKey) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.running, lab)
}
