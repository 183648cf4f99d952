package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/local"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// reasonNotStarted is that of a run whose programs could not be started.
const reasonNotStarted = "NotStarted"

// Failure says why a session's run with programs is in no mean.
type Failure struct {
	// Reason is as in a session's conditions.
	Reason  string `json:"reason"`
	Message string `json:"message"`
	// Logs is the folder with the output of its programs and checks.
	Logs string `json:"logs"`
}

// Overloaded reports whether the fault was the machine's. It may be called on nil.
func (f *Failure) Overloaded() bool { return f != nil && f.Reason == v1alpha1.ReasonOverloaded }

// addPrograms refuses templates that cannot run on this machine, and adds to a run's digest what only real time reads.
func addPrograms(prepared *experiment.Experiment, digest io.Writer) error {
	unused, err := local.Review(prepared.Labs)
	if err != nil {
		return err
	}
	if len(unused) > 0 {
		prepared.Warnings = append(prepared.Warnings, problem.Problem{Cause: local.DescribeUnused(unused)})
	}
	encoder := json.NewEncoder(digest)
	for _, lab := range prepared.Labs {
		for _, terminal := range lab.Terminals {
			err = errors.Join(err, encoder.Encode(terminal.Spec.Template))
		}
		err = errors.Join(err, local.WriteConfig(digest, lab))
		for _, session := range lab.Sessions {
			err = errors.Join(err, encoder.Encode(session.Spec.Cluster))
		}
	}
	return err
}

// DoWithPrograms does the first of the runs. It must be called in a process that local.Isolate has returned in.
// A run that fails is a result like any other.
func (w *Work) DoWithPrograms(ctx context.Context, options local.Options) (Result, error) {
	run := w.Runs[0]
	prepared, err := w.prepare(&run)
	if err != nil {
		return Result{}, err
	}
	if run.Digest != w.Runs[0].Digest {
		return Result{}, errors.New("a file that the manifests use has changed since the sweep was planned")
	}
	for _, session := range prepared.Objects().Sessions {
		// To leave out the runs that miss a bound would flatter the means.
		session.Spec.Expect = nil
	}
	options.VirtualTime = w.VirtualTime
	runErr := local.Run(ctx, prepared.Labs, options)
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	result := Result{Digest: run.Digest}
	for _, session := range prepared.Objects().Sessions {
		one := SessionResult{Name: strings.TrimPrefix(session.Namespace+"/"+session.Name, "default/")}
		if runErr != nil {
			one.Results.ChecksOnly = session.Spec.ChecksOnly()
			one.Failure = &Failure{Reason: reasonNotStarted, Message: runErr.Error(), Logs: options.Logs}
		} else {
			one.Results = *session.Status.Results
			one.Results.Members = nil
			one.Failure = failureOf(session, options.Logs)
			warnOfPacing(session, options.Warn)
		}
		result.Sessions = append(result.Sessions, one)
	}
	return result, nil
}

// warnOfPacing names what held a tenth of a run in virtual time, or more, to the wall clock's pace.
func warnOfPacing(session *v1alpha1.MulticastSession, warn func(string)) {
	if session.Status.Run.VirtualTime == nil {
		return
	}
	for _, pacing := range session.Status.Run.VirtualTime.Paced {
		if pacing.Duration.Duration >= session.Spec.Duration.Duration/10 {
			warn(fmt.Sprintf("a tenth or more of a run of %s was paced to the wall clock, because %s", session.Name, pacing.Cause))
		}
	}
}

func failureOf(session *v1alpha1.MulticastSession, logs string) *Failure {
	if session.Status.Phase == v1alpha1.PhasePassed {
		return nil
	}
	ready := meta.FindStatusCondition(session.Status.Conditions, v1alpha1.ConditionReady)
	return &Failure{Reason: ready.Reason, Message: ready.Message, Logs: logs}
}

// offer is what the sessions of some variants can measure.
type offer struct {
	numbers   []results.Metric
	multicast bool
	// channels are those of the topologies that have several.
	channels []string
}

func offerOf(prepared *experiment.Experiment) (o offer) {
	for _, session := range prepared.Objects().Sessions {
		o.add(offer{numbers: resolve.CheckMetrics(&session.Spec), multicast: !session.Spec.ChecksOnly()})
	}
	for _, lab := range prepared.Labs {
		if len(lab.Scenario.Topology.Channels) > 0 {
			o.add(offer{channels: lab.Scenario.Topology.ChannelNames()})
		}
	}
	return o
}

func (o *offer) add(other offer) {
	o.multicast = o.multicast || other.multicast
	o.channels = append(o.channels, other.channels...)
	for _, metric := range other.numbers {
		if !slices.Contains(o.numbers, metric) {
			o.numbers = append(o.numbers, metric)
		}
	}
}

// fitMetrics refuses a metric that no variant can have. With none asked for, it shows the checks' numbers, and multicast if there is any.
func (e *Experiment) fitMetrics(o offer, programs bool) (problems problem.List) {
	if e.defaultMetrics {
		if !o.multicast {
			e.Metrics = slices.DeleteFunc(e.Metrics, func(m results.Metric) bool { return slices.Contains(DefaultMetrics, m) })
		}
		e.Metrics = append(e.Metrics, slices.DeleteFunc(slices.Clone(o.numbers), func(m results.Metric) bool { return slices.Contains(e.Metrics, m) })...)
	}
	for _, metric := range e.Metrics {
		channel, _, ofChannel := metric.Channel()
		switch {
		case ofChannel && !slices.Contains(o.channels, channel):
			problems.Add(fmt.Errorf("the metric %s can have no value: no topology with several channels has one called %q", metric, channel))
		case metric.OfPrograms() && !programs:
			problems.Add(fmt.Errorf("the metric %s comes from your programs, so it needs --local", metric))
		case metric.OfPrograms() && metric != results.Crashes && !slices.Contains(o.numbers, metric):
			problems.Add(fmt.Errorf("no check declares the metric %q%s", metric, hint(string(metric), MetricNames(o.numbers))))
		case !metric.OfPrograms() && !metric.OfRadio() && !ofChannel && !o.multicast:
			problems.Add(fmt.Errorf("the metric %s is a figure of multicast, and no session has a group", metric))
		}
	}
	return problems
}
