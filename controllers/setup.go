package controllers

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"strconv"
	"time"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/tools/clientcmd"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/metrics"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
)

// NewScheme has the kinds that the reconcilers use.
func NewScheme() (*runtime.Scheme, error) {
	scheme := runtime.NewScheme()
	return scheme, errors.Join(corev1.AddToScheme(scheme), networkingv1.AddToScheme(scheme), v1alpha1.AddToScheme(scheme))
}

// CacheOptions keep the cache to the operator's own pods, Services and NetworkPolicies, and to the names of ConfigMaps.
func CacheOptions() cache.Options {
	own := cache.ByObject{Label: labels.SelectorFromSet(labels.Set{workload.ManagedByLabel: workload.ManagedBy})}
	return cache.Options{
		DefaultTransform: cache.TransformStripManagedFields(),
		ByObject: map[client.Object]cache.ByObject{
			&corev1.Pod{}: own, &corev1.Service{}: own, &networkingv1.NetworkPolicy{}: own, configMapMetadata(): {Transform: keepIdentity},
		},
	}
}

// keepIdentity drops the annotations, in one of which kubectl keeps a copy of a ConfigMap's data.
func keepIdentity(in any) (any, error) {
	if object, err := meta.Accessor(in); err == nil {
		object.SetAnnotations(nil)
		object.SetLabels(nil)
		object.SetManagedFields(nil)
	}
	return in, nil
}

func configMapMetadata() *metav1.PartialObjectMetadata {
	return &metav1.PartialObjectMetadata{TypeMeta: metav1.TypeMeta{APIVersion: "v1", Kind: "ConfigMap"}}
}

// topologyIndex lets the cache find a lab's objects without looking through their namespace.
const topologyIndex = "spec.topology"

// indexed are the kinds that have a topologyIndex.
func indexed() []client.Object {
	return []client.Object{&v1alpha1.Terminal{}, &v1alpha1.MulticastSession{}}
}

func topologyOf(object client.Object) []string { return []string{labKey(object).Name} }

// DefaultRelease is a release named hoplab, in the namespace of this pod or else of the kubeconfig.
func DefaultRelease() workload.Release {
	namespace, _, _ := clientcmd.NewNonInteractiveDeferredLoadingClientConfig(clientcmd.NewDefaultClientConfigLoadingRules(), &clientcmd.ConfigOverrides{}).Namespace()
	return workload.Release{Namespace: cmp.Or(namespace, metav1.NamespaceDefault), ServiceAccounts: []string{"hoplab-operator", "hoplab-cni", "hoplab-uninstall"}}
}

// Setup adds the reconcilers to a manager that has NewScheme and CacheOptions.
func Setup(mgr manager.Manager, image workload.Image) error {
	return SetupWith(context.Background(), mgr, Options{Image: image, Release: DefaultRelease()})
}

// SetupWith is Setup with every option.
func SetupWith(ctx context.Context, mgr manager.Manager, options Options) error {
	o, err := newOperator(ctx, mgr.GetClient(), mgr.GetAPIReader(), mgr.GetEventRecorder(workload.ManagedBy), options, realTimings)
	if err != nil {
		return err
	}
	return errors.Join(o.addTo(ctx, mgr), metrics.Registry.Register(labCollector{o}))
}

func (o *operator) addTo(ctx context.Context, mgr manager.Manager) (err error) {
	o.openLog, err = newLogOpener(mgr)
	if err != nil {
		return err
	}
	for _, kind := range indexed() {
		if err := mgr.GetFieldIndexer().IndexField(ctx, kind, topologyIndex, topologyOf); err != nil {
			return err
		}
	}
	named := func(name string) *builder.Builder {
		retries := workqueue.NewTypedItemExponentialFailureRateLimiter[reconcile.Request](100*time.Millisecond, 20*time.Second)
		return builder.ControllerManagedBy(mgr).Named(name).WithOptions(controller.Options{MaxConcurrentReconciles: 4, RateLimiter: retries})
	}
	lab, labsNearby := gathered(labOf), gathered(o.labsInNamespace)
	terminals := handler.EnqueueRequestsFromMapFunc(o.terminalsOfLab)
	topologies := named("radiotopology").For(&v1alpha1.RadioTopology{}).Owns(&corev1.Pod{}).Owns(&corev1.Service{})
	if o.MediumPeers != nil {
		topologies = topologies.Owns(&networkingv1.NetworkPolicy{})
	}
	return errors.Join(
		topologies.
			Watches(&v1alpha1.Terminal{}, lab).Watches(&v1alpha1.Terminal{}, labsNearby, builder.WithPredicates(deletions)).
			Watches(&v1alpha1.MulticastSession{}, lab).Watches(configMapMetadata(), labsNearby).
			WatchesRawSource(&o.mediums.topologies).Complete(&topologyReconciler{operator: o}),
		named("terminal").For(&v1alpha1.Terminal{}).Owns(&corev1.Pod{}).
			Watches(&v1alpha1.RadioTopology{}, terminals).Watches(&corev1.Service{}, terminals).
			Watches(&v1alpha1.MulticastSession{}, terminals, builder.WithPredicates(needsChanged)).
			Watches(configMapMetadata(), handler.EnqueueRequestsFromMapFunc(o.terminalsUsing)).
			WatchesRawSource(&o.mediums.terminals).Complete(&terminalReconciler{o}),
		named("multicastsession").
			Watches(&v1alpha1.MulticastSession{}, lab).Watches(&v1alpha1.RadioTopology{}, lab).Watches(&v1alpha1.Terminal{}, lab).
			Watches(configMapMetadata(), labsNearby).Watches(&corev1.Pod{}, lab).
			WatchesRawSource(&o.mediums.sessions).Complete(&sessionReconciler{operator: o}),
		mgr.Add(&o.mediums),
	)
}

func labOf(_ context.Context, object client.Object) []reconcile.Request {
	return []reconcile.Request{{NamespacedName: labKey(object)}}
}

// labKey names the topology that an object belongs to.
func labKey(object client.Object) client.ObjectKey {
	key := client.ObjectKeyFromObject(object)
	switch object := object.(type) {
	case *v1alpha1.RadioTopology:
	case *v1alpha1.Terminal:
		key.Name = object.Spec.Topology
	case *v1alpha1.MulticastSession:
		key.Name = object.Spec.Topology
	default:
		key.Name = object.GetLabels()[v1alpha1.TopologyLabel]
	}
	return key
}

func (o *operator) labsInNamespace(ctx context.Context, object client.Object) (requests []reconcile.Request) {
	var list v1alpha1.RadioTopologyList
	if err := o.List(ctx, &list, client.InNamespace(object.GetNamespace()), client.UnsafeDisableDeepCopy); err != nil {
		log.FromContext(ctx).Error(err, "cannot list topologies")
	}
	for i := range list.Items {
		requests = append(requests, reconcile.Request{NamespacedName: client.ObjectKeyFromObject(&list.Items[i])})
	}
	return requests
}

// terminalsUsing gives those whose template has a ConfigMap's name anywhere, which is a few too many but needs no decoding.
func (o *operator) terminalsUsing(ctx context.Context, configMap client.Object) (requests []reconcile.Request) {
	var list v1alpha1.TerminalList
	if err := o.List(ctx, &list, client.InNamespace(configMap.GetNamespace()), client.UnsafeDisableDeepCopy); err != nil {
		log.FromContext(ctx).Error(err, "cannot list terminals")
	}
	quoted := []byte(strconv.Quote(configMap.GetName()))
	for i := range list.Items {
		terminal := &list.Items[i]
		if terminal.Spec.Template != nil && bytes.Contains(terminal.Spec.Template.Raw, quoted) {
			requests = append(requests, reconcile.Request{NamespacedName: client.ObjectKeyFromObject(terminal)})
		}
	}
	return requests
}

func (o *operator) terminalsOfLab(ctx context.Context, object client.Object) (requests []reconcile.Request) {
	terminals, err := o.terminalsOn(ctx, labKey(object))
	if err != nil {
		log.FromContext(ctx).Error(err, "cannot list terminals")
	}
	for _, terminal := range terminals {
		requests = append(requests, reconcile.Request{NamespacedName: client.ObjectKeyFromObject(terminal)})
	}
	return requests
}
