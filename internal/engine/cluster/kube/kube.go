// Package kube reaches a cluster through the user's kubeconfig. It uses the dynamic client alone,
// because the typed ones would slow the start of every hoplab command.
package kube

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/client-go/dynamic"
	_ "k8s.io/client-go/plugin/pkg/client/auth/oidc" // for a kubeconfig with auth-provider: oidc
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// Flags pick a cluster and a namespace, as kubectl's do. The zero value picks those of the current context.
type Flags struct{ Kubeconfig, Context, Namespace string }

// Register adds --kubeconfig, --context and --namespace.
func (f *Flags) Register(flags *pflag.FlagSet) {
	flags.StringVar(&f.Kubeconfig, "kubeconfig", "", "the kubeconfig `FILE`, in place of $KUBECONFIG or ~/.kube/config")
	flags.StringVar(&f.Context, "context", "", "the `NAME` of a context in the kubeconfig, in place of the current one")
	flags.StringVarP(&f.Namespace, "namespace", "n", "", "the `NAME` of the cluster's namespace, in place of the context's")
}

// Cluster is an API server, and the user's namespace there.
type Cluster struct {
	Config    *rest.Config
	Client    dynamic.Interface
	Namespace string
}

// Open reads the kubeconfig. It sends nothing yet.
func (f Flags) Open() (*Cluster, error) {
	rules := clientcmd.NewDefaultClientConfigLoadingRules()
	rules.ExplicitPath = f.Kubeconfig
	overrides := &clientcmd.ConfigOverrides{CurrentContext: f.Context}
	overrides.Context.Namespace = f.Namespace
	loader := clientcmd.NewNonInteractiveDeferredLoadingClientConfig(rules, overrides)
	config, err := loader.ClientConfig()
	if clientcmd.IsEmptyConfig(err) {
		return nil, errors.New("there is no cluster to use: set KUBECONFIG, or give --kubeconfig")
	}
	if err != nil {
		return nil, fmt.Errorf("kubeconfig: %w", err)
	}
	config.QPS, config.UserAgent = -1, "hoplab" // The API server paces its clients.
	cluster := &Cluster{Config: config}
	if cluster.Namespace, _, err = loader.Namespace(); err == nil {
		cluster.Client, err = dynamic.NewForConfig(config)
	}
	if err != nil {
		return nil, fmt.Errorf("kubeconfig: %w", err)
	}
	return cluster, nil
}

// Resource is that of one of hoplab's kinds, of Job, or of a core kind such as ConfigMap.
func Resource(kind string) schema.GroupVersionResource {
	switch kind {
	case v1alpha1.KindRadioTopology:
		return v1alpha1.GroupVersion.WithResource("radiotopologies")
	case v1alpha1.KindTerminal, v1alpha1.KindMulticastSession:
		return v1alpha1.GroupVersion.WithResource(strings.ToLower(kind) + "s")
	case v1alpha1.KindEvidence:
		return v1alpha1.GroupVersion.WithResource("evidence")
	case "Job":
		return schema.GroupVersionResource{Group: "batch", Version: "v1", Resource: "jobs"}
	default:
		return schema.GroupVersionResource{Version: "v1", Resource: strings.ToLower(kind) + "s"}
	}
}

// Objects are those of one kind in one namespace.
func (c *Cluster) Objects(kind, namespace string) dynamic.ResourceInterface {
	return c.Client.Resource(Resource(kind)).Namespace(namespace)
}

// Get reads one object, less its managed fields.
func Get[T any](ctx context.Context, c *Cluster, kind, namespace, name string) (*T, error) {
	object, err := c.Objects(kind, namespace).Get(ctx, name, metav1.GetOptions{})
	if err != nil {
		return nil, err
	}
	return typed[T](object)
}

// List reads all the objects of a kind in a namespace, less their managed fields.
func List[T any](ctx context.Context, c *Cluster, kind, namespace string) ([]*T, error) {
	return Select[T](ctx, c, kind, namespace, metav1.ListOptions{})
}

// Select is List for the objects that some selectors pick.
func Select[T any](ctx context.Context, c *Cluster, kind, namespace string, selectors metav1.ListOptions) ([]*T, error) {
	list, err := c.Objects(kind, namespace).List(ctx, selectors)
	if err != nil {
		return nil, err
	}
	objects := make([]*T, len(list.Items))
	for i := range list.Items {
		if objects[i], err = typed[T](&list.Items[i]); err != nil {
			return nil, err
		}
	}
	return objects, nil
}

// Create makes an object that has its kind set, in the user's namespace, and gives the server's copy.
func Create[T any](ctx context.Context, c *Cluster, object *T) (*T, error) {
	fields, err := runtime.DefaultUnstructuredConverter.ToUnstructured(object)
	if err != nil {
		return nil, err
	}
	made := &unstructured.Unstructured{Object: fields}
	if made, err = c.Objects(made.GetKind(), c.Namespace).Create(ctx, made, metav1.CreateOptions{}); err != nil {
		return nil, err
	}
	return typed[T](made)
}

// Log reads all that a container has printed, in the user's namespace.
func (c *Cluster) Log(ctx context.Context, pod, container string) ([]byte, error) {
	client, err := rest.UnversionedRESTClientFor(dynamic.ConfigFor(c.Config))
	if err != nil {
		return nil, err
	}
	return client.Get().AbsPath("api/v1/namespaces", c.Namespace, "pods", pod, "log").Param("container", container).DoRaw(ctx)
}

func typed[T any](object *unstructured.Unstructured) (*T, error) {
	object.SetManagedFields(nil)
	value := new(T)
	if err := runtime.DefaultUnstructuredConverter.FromUnstructured(object.Object, value); err != nil {
		return nil, fmt.Errorf("%s %s: %w", object.GetKind(), object.GetName(), err)
	}
	return value, nil
}
