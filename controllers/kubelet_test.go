//go:build linux

package controllers

import (
	"context"
	"log/slog"
	"net"
	"slices"
	"sync"
	"testing"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/mediumserver"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecar"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/registry"
)

func background(t *testing.T, run func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return stop
}

// kubelet runs the program that each pod names, with the environment that the pod gives it.
type kubelet struct {
	*rig
	running map[types.UID]func()
	// broken pods, by name, get this status and do not run.
	broken map[string]corev1.PodStatus
	// starts counts the times that a pod of each name has been started.
	starts map[string]int
}

func newKubelet(r *rig) kubelet {
	return kubelet{r, map[types.UID]func(){}, map[string]corev1.PodStatus{}, map[string]int{}}
}

func (k kubelet) pods() []corev1.Pod {
	var pods corev1.PodList
	k.must(k.api.List(k.Context(), &pods, client.InNamespace(k.namespace)))
	return pods.Items
}

func (k kubelet) podNames() (names []string) {
	for _, pod := range k.pods() {
		names = append(names, pod.Name)
	}
	return names
}

// killMedium ends its pod's process. The next step starts it again.
func (k kubelet) killMedium() { k.end(find[corev1.Pod](k.rig, "air-medium").UID) }

func (k kubelet) end(pod types.UID) {
	k.running[pod]()
	delete(k.running, pod)
}

func (k kubelet) step() {
	pods := k.pods()
	for uid := range k.running {
		if !slices.ContainsFunc(pods, func(pod corev1.Pod) bool { return pod.UID == uid }) {
			k.end(uid)
		}
	}
	for _, pod := range pods {
		if pod.Labels[workload.ManagedByLabel] == "" {
			continue
		}
		status, broken := k.broken[pod.Name]
		if !broken {
			k.start(&pod)
			status.ContainerStatuses = runningStatuses(pod.Spec.Containers)
		}
		status.Phase, status.QOSClass = pod.Status.Phase, pod.Status.QOSClass
		if !equality.Semantic.DeepEqual(pod.Status, status) {
			pod.Status = status
			k.must(ignoreStale(k.api.Status().Update(k.Context(), &pod)))
		}
	}
}

func (k kubelet) start(pod *corev1.Pod) {
	if k.running[pod.UID] == nil {
		k.running[pod.UID] = background(k.T, k.program(pod))
		k.starts[pod.Name]++
	}
}

func runningStatuses(containers []corev1.Container) (statuses []corev1.ContainerStatus) {
	for _, c := range containers {
		statuses = append(statuses, corev1.ContainerStatus{Name: c.Name, ImageID: "id-of-" + c.Image, State: corev1.ContainerState{Running: &corev1.ContainerStateRunning{}}})
	}
	return statuses
}

func (k kubelet) program(pod *corev1.Pod) func(context.Context) error {
	container, quiet := slices.Concat(pod.Spec.InitContainers, pod.Spec.Containers)[0], slog.New(slog.DiscardHandler)
	env := map[string]string{}
	for _, v := range container.Env {
		if env[v.Name] = v.Value; v.ValueFrom != nil {
			env[v.Name] = string(find[corev1.Secret](k.rig, v.ValueFrom.SecretKeyRef.Name).Data[v.ValueFrom.SecretKeyRef.Key])
		}
	}
	protocols, err := registry.With(k.options.Protocols...)
	k.must(err)
	if container.Command[0] == launch.SidecarCommand {
		node, err := radio0.ParseNode(env[launch.EnvNode])
		k.must(err)
		config := sidecar.Config{Medium: env[launch.EnvMedium], Hello: sidecarapi.Hello{Node: node, Name: env[launch.EnvName], Token: env[launch.EnvToken]}, Log: quiet}
		config.Protocols = protocols
		return func(ctx context.Context) error { return sidecar.Run(ctx, config) }
	}
	listen := func(port int) net.Listener {
		listener, err := net.Listen("tcp", workload.Address(find[corev1.Service](k.rig, pod.Name), port))
		k.must(err)
		return listener
	}
	on := mediumserver.Listeners{Link: listen(launch.LinkPort), Control: listen(launch.ControlPort), Metrics: listen(launch.MetricsPort)}
	server, err := mediumserver.New(env[launch.EnvSecret], protocols, quiet)
	k.must(err)
	return func(ctx context.Context) error { return server.Serve(ctx, on) }
}
