package job

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/dynamic"

	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/sweep"
)

const (
	// sharesPerPod makes shares small enough for progress to show, and for a fast node to take more.
	sharesPerPod = 4
	// mostRunsPerShare keeps a pod's log well below the size at which a kubelet rotates it.
	mostRunsPerShare = 500
	pollInterval     = time.Second
	requestTimeout   = 30 * time.Second
	// patience is how long the cluster may be out of reach, or make no pod, before the sweep gives up.
	patience = time.Minute
)

// Options say where and how widely to run.
type Options struct {
	kube.Flags
	Image string
	// Pods is how many run at a time.
	Pods int
	// Warn is told why pods are waiting, and of anything left behind.
	Warn func(string)
}

// Execute is a sweep.Executor. However it ends, it takes the results that there are, and deletes what it made.
func (o Options) Execute(ctx context.Context, work sweep.Work, done func(sweep.Result) error, progress func(float64)) error {
	parts, err := pack(work)
	if err != nil {
		return err
	}
	cluster, err := o.Open()
	if err != nil {
		return err
	}
	runs := len(work.Runs)
	shares := max(min(runs, sharesPerPod*min(o.Pods, runs)), (runs+mostRunsPerShare-1)/mostRunsPerShare)
	job := o.newJob("hoplab-sweep-"+strings.ToLower(rand.Text()[:8]), shares, len(parts))
	w := &watcher{Options: o, cluster: cluster, name: job.Name, done: done, awaited: map[string]bool{}, read: map[string]bool{}}
	for _, run := range work.Runs {
		w.awaited[run.Digest] = true
	}
	// An interrupt must not come between making the Job and knowing of it.
	creating, cancel := context.WithTimeout(context.WithoutCancel(ctx), requestTimeout)
	defer cancel()
	if job, err = kube.Create(creating, cluster, job); err != nil {
		return fmt.Errorf("creating the Job: %w", err)
	}
	defer w.cleanUp(context.WithoutCancel(ctx), len(parts))
	if err := w.start(ctx, job, parts); err != nil {
		return err
	}
	return w.follow(ctx, func() { progress(1 - float64(len(w.awaited))/float64(runs)) })
}

type watcher struct {
	Options
	cluster *kube.Cluster
	name    string
	done    func(sweep.Result) error
	awaited map[string]bool // by digest
	read    map[string]bool // the pods whose whole log has been taken
	warned  bool
}

func (w *watcher) start(ctx context.Context, job *batchv1.Job, parts [][]byte) error {
	for i, part := range parts {
		if _, err := kube.Create(ctx, w.cluster, newConfigMap(job, i, part)); err != nil {
			return fmt.Errorf("creating a ConfigMap: %w", err)
		}
	}
	_, err := w.jobs().Patch(ctx, w.name, types.MergePatchType, []byte(`{"spec":{"suspend":false}}`), metav1.PatchOptions{})
	return err
}

func (w *watcher) jobs() dynamic.ResourceInterface {
	return w.cluster.Objects("Job", w.cluster.Namespace)
}

// job is empty if there is an error.
func (w *watcher) job(ctx context.Context) (*batchv1.Job, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	job, err := kube.Get[batchv1.Job](ctx, w.cluster, "Job", w.cluster.Namespace, w.name)
	return cmp.Or(job, &batchv1.Job{}), err
}

func (w *watcher) log(ctx context.Context, pod string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	return w.cluster.Log(ctx, pod, "sweep")
}

func list[T any](ctx context.Context, w *watcher, kind string, selectors metav1.ListOptions) ([]*T, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	return kube.Select[T](ctx, w.cluster, kind, w.cluster.Namespace, selectors)
}

// follow returns when the Job has ended, or cannot go on.
func (w *watcher) follow(ctx context.Context, progress func()) error {
	for lastWell := time.Now(); ; {
		// The Job is read first, so that if it has ended, its pods are seen to have.
		job, err := w.job(ctx)
		var pods []*corev1.Pod
		if err == nil {
			pods, err = w.collect(ctx, false)
		}
		progress()
		if len(w.awaited) == 0 || err == nil && job.Status.CompletionTime != nil {
			return err
		}
		if fatal := w.trouble(job, pods); fatal != nil {
			return fatal
		}
		if err == nil && slices.ContainsFunc(pods, func(pod *corev1.Pod) bool { return !ended(pod) }) {
			lastWell = time.Now()
		} else if time.Since(lastWell) > patience && (err != nil || job.Status.Failed == 0) {
			return errors.Join(err, w.whyNoPods(ctx))
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pollInterval):
		}
	}
}

func ended(pod *corev1.Pod) bool {
	return pod.Status.Phase == corev1.PodSucceeded || pod.Status.Phase == corev1.PodFailed
}

// collect takes the results from the logs of pods that have ended, and if asked from those still running.
func (w *watcher) collect(ctx context.Context, runningToo bool) ([]*corev1.Pod, error) {
	pods, err := list[corev1.Pod](ctx, w, "Pod", metav1.ListOptions{LabelSelector: label + "=" + w.name})
	for _, pod := range pods {
		if w.read[pod.Name] || !ended(pod) && (!runningToo || pod.Status.Phase != corev1.PodRunning) {
			continue
		}
		log, logErr := w.log(ctx, pod.Name)
		if logErr == nil {
			logErr = w.takeResults(log)
		}
		// A failed pod may have no log, and its share is done again.
		if w.read[pod.Name] = logErr == nil || pod.Status.Phase == corev1.PodFailed; !w.read[pod.Name] {
			err = logErr
		}
	}
	return pods, err
}

func (w *watcher) takeResults(log []byte) error {
	for line := range bytes.Lines(log) {
		var result sweep.Result
		if json.Unmarshal(line, &result) == nil && w.awaited[result.Digest] {
			if err := w.done(result); err != nil {
				return err
			}
			delete(w.awaited, result.Digest)
		}
	}
	return nil
}

// trouble finds what waiting will not mend.
func (w *watcher) trouble(job *batchv1.Job, pods []*corev1.Pod) error {
	lastWords := ""
	for _, pod := range pods {
		for _, condition := range pod.Status.Conditions {
			if condition.Reason == corev1.PodReasonUnschedulable && job.Status.Succeeded == 0 && !w.warned {
				w.warned = true
				w.Warn(fmt.Sprintf("pod %s is waiting for a node: %s", pod.Name, condition.Message))
			}
		}
		for _, status := range pod.Status.ContainerStatuses {
			hopeless := []string{"ImagePullBackOff", "ErrImageNeverPull", "InvalidImageName", "CreateContainerConfigError"}
			if waiting := status.State.Waiting; waiting != nil && slices.Contains(hopeless, waiting.Reason) {
				return fmt.Errorf("pod %s cannot start with the image %s: %s: %s", pod.Name, w.Image, waiting.Reason, waiting.Message)
			}
			if end := status.State.Terminated; end != nil && end.ExitCode != 0 {
				lines := strings.Split(strings.TrimSpace(end.Message), "\n")
				lastWords = fmt.Sprintf("; pod %s ended with %s: %s", pod.Name, end.Reason, lines[len(lines)-1])
			}
		}
	}
	for _, condition := range job.Status.Conditions {
		if condition.Type == batchv1.JobFailed && condition.Status == corev1.ConditionTrue {
			return fmt.Errorf("the Job failed: %s%s", condition.Message, lastWords)
		}
	}
	return nil
}

// whyNoPods quotes the Job's last warning, which is where a quota or an admission policy shows.
func (w *watcher) whyNoPods(ctx context.Context) error {
	events, _ := list[corev1.Event](ctx, w, "Event", metav1.ListOptions{FieldSelector: "type=Warning,involvedObject.name=" + w.name})
	cause := ""
	if count := len(events); count > 0 {
		cause = ": " + events[count-1].Message
	}
	return fmt.Errorf("no pod of Job %s has been seen to run for %v%s", w.name, patience, cause)
}

func (w *watcher) cleanUp(ctx context.Context, parts int) {
	ctx, cancel := context.WithTimeout(ctx, 2*patience)
	defer cancel()
	if len(w.awaited) > 0 {
		_, _ = w.collect(ctx, true) // what is missed here is run again
	}
	// In the foreground, the Job goes only after its pods have.
	err := w.jobs().Delete(ctx, w.name, metav1.DeleteOptions{PropagationPolicy: new(metav1.DeletePropagationForeground)})
	for i := range parts {
		// The garbage collector takes any that this misses.
		_ = w.cluster.Objects("ConfigMap", w.cluster.Namespace).Delete(ctx, configMapName(w.name, i), metav1.DeleteOptions{})
	}
	for err == nil {
		time.Sleep(pollInterval / 4)
		_, err = w.job(ctx)
	}
	if !apierrors.IsNotFound(err) {
		w.Warn(fmt.Sprintf("%v; clean up with `kubectl delete job %s`", err, w.name))
	}
}
