package controllers

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/cluster/evidence"
)

// The pods, and then the medium, may each hold a verdict up for so long.
const logsTimeout, mediumEvidenceTimeout = 30 * time.Second, 15 * time.Second

// gather gives each part a share of the room that is left, so that what one does not need goes to the next.
func (o *operator) gather(ctx context.Context, t *turn, into *v1alpha1.Evidence) {
	left := evidence.MaxBytes
	take := func(what string, share float64, pack func(room int) ([]byte, error)) []byte {
		packed, err := pack(int(share * float64(left)))
		if err != nil {
			into.Missing = append(into.Missing, shorten(fmt.Sprintf("%s: %v", what, err)))
		}
		left -= len(packed)
		return packed
	}
	logs, logsErr := o.podLogs(ctx, t)
	ctx, cancel := context.WithTimeout(ctx, mediumEvidenceTimeout)
	defer cancel()
	ofMedium := func(part evidence.Part) func(int) ([]byte, error) {
		return func(room int) ([]byte, error) {
			if t.medium.err != nil || t.medium.Incarnation != t.over.session.Status.Run.Medium {
				return nil, errors.New("the medium that had it was lost")
			}
			return t.medium.link.client.Evidence(ctx, t.over.id, part, room)
		}
	}
	into.Data.Session = take("the results", 0.25, t.over.pack)
	if len(t.over.session.Spec.Checks) > 0 {
		into.Data.CheckLogs = take("the checks' logs", 0.2, ofMedium(evidence.CheckLogs))
	}
	into.Data.ProgramLogs = take("the programs' logs", 0.35, func(room int) ([]byte, error) {
		packed, err := evidence.PackLogs(logs, room)
		return packed, cmp.Or(err, logsErr)
	})
	into.Data.Recording = take("the report's replay", 0.6, ofMedium(evidence.Recording))
	into.Data.Capture = take("the capture", 1, ofMedium(evidence.Capture))
}

// pack gives the session as if this run, or this seed of it, had been its last.
func (e *ending) pack(room int) ([]byte, error) {
	session := e.session.DeepCopy()
	session.ObjectMeta = metav1.ObjectMeta{Namespace: session.Namespace, Name: session.Name, Generation: session.Generation}
	session.Status.History = nil
	session.Status.Seeds = nil
	if (verdict.Ending{Reason: e.reason}).Passed() {
		session.Status.Phase = v1alpha1.PhasePassed
		finalise(session, ready(e.reason, e.message))
	} else {
		session.Status.Phase = v1alpha1.PhaseFailed
		finalise(session, stalled(e.reason, e.message))
	}
	return evidence.Fit(room, func(w io.Writer, share float64) error {
		if share < 1 && session.Status.Results != nil {
			session.Status.Results.Members = nil
			session.Status.Results.Relays = nil
		}
		return json.NewEncoder(w).Encode(session)
	})
}
