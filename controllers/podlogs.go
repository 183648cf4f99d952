package controllers

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	corev1 "k8s.io/api/core/v1"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/manager"

	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/engine/cluster/evidence"
	"github.com/hoplab/hoplab/internal/engine/cluster/logtail"
)

// +kubebuilder:rbac:groups="",resources=pods/log,verbs=get

const (
	// mostLogLines keeps a kubelet from reading all of a long log.
	mostLogLines = 10_000
	logReaders   = 8
)

// logOpener gives the log of one of a pod's containers.
type logOpener func(ctx context.Context, pod *corev1.Pod, options *corev1.PodLogOptions) (io.ReadCloser, error)

func newLogOpener(mgr manager.Manager) (logOpener, error) {
	config := rest.CopyConfig(mgr.GetConfig())
	config.QPS = -1 // logReaders is the bound.
	core, err := corev1client.NewForConfigAndClient(config, mgr.GetHTTPClient())
	return func(ctx context.Context, pod *corev1.Pod, options *corev1.PodLogOptions) (io.ReadCloser, error) {
		return core.Pods(pod.Namespace).GetLogs(pod.Name, options).Stream(ctx)
	}, err
}

// logSource is a container, or with previous its life before its last restart.
type logSource struct {
	pod       *corev1.Pod
	container string
	previous  bool
}

func (s logSource) name() string {
	if s.previous {
		return s.pod.Name + "." + s.container + ".previous.log"
	}
	return s.pod.Name + "." + s.container + ".log"
}

// logSources are the user's containers and the medium, and any of hoplab's other containers that has restarted.
func logSources(pods []corev1.Pod) (sources []logSource) {
	for i := range pods {
		pod := &pods[i]
		for _, c := range slices.Concat(pod.Status.InitContainerStatuses, pod.Status.ContainerStatuses) {
			ranBefore := c.LastTerminationState.Terminated != nil
			if workload.IsAdded(c.Name) && !ranBefore || c.State.Waiting != nil && !ranBefore {
				continue
			}
			sources = append(sources, logSource{pod: pod, container: c.Name})
			if ranBefore && c.State.Running != nil { // Otherwise the log that the kubelet gives is that life's.
				sources = append(sources, logSource{pod: pod, container: c.Name, previous: true})
			}
		}
	}
	slices.SortFunc(sources, func(a, b logSource) int { return cmp.Compare(a.name(), b.name()) })
	return sources
}

// podLogs gives those that it could read, and names the first that it could not.
func (o *operator) podLogs(ctx context.Context, t *turn) (logs []evidence.Log, err error) {
	limited, cancel := context.WithTimeout(ctx, logsTimeout)
	defer cancel()
	sources := logSources(t.pods)
	texts, errs := make([][]byte, len(sources)), make([]error, len(sources))
	workqueue.ParallelizeUntil(context.WithoutCancel(ctx), logReaders, len(sources), func(i int) {
		texts[i], errs[i] = o.readLog(limited, sources[i], evidence.LogRoom(len(sources)))
	})
	for i, source := range sources {
		if errs[i] == nil {
			logs = append(logs, evidence.Log{Name: source.name(), Text: texts[i]})
		} else if err == nil {
			err = fmt.Errorf("%s: %w", source.name(), errs[i])
		}
	}
	if err != nil {
		err = fmt.Errorf("%d of %d could not be read, such as %w", len(sources)-len(logs), len(sources), err)
	}
	return logs, err
}

func (o *operator) readLog(ctx context.Context, source logSource, most int) ([]byte, error) {
	stream, err := o.openLog(ctx, source.pod, &corev1.PodLogOptions{Container: source.container, Previous: source.previous, TailLines: new(int64(mostLogLines))})
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	end := logtail.Writer{Most: most}
	if _, err := io.Copy(&end, stream); err != nil {
		return nil, err
	}
	text := end.Bytes()
	if bytes.Count(text, []byte("\n")) >= mostLogLines && !bytes.HasPrefix(text, []byte(logtail.Notice)) {
		text = slices.Concat([]byte(logtail.Notice), text)
	}
	return text, nil
}
