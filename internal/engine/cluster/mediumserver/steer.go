//go:build linux

package mediumserver

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/hoplab/hoplab/internal/world/steer"
)

// Steering takes orders from outside the experiment. The caller must know that whoever gives them may.
func (s *Server) Steering(ctx context.Context) steer.Lab {
	return func(batch func(carryOut func(steer.Order) error)) error {
		return s.call(ctx, func(l *loop) { batch(l.carryOut) })
	}
}

func (l *loop) carryOut(order steer.Order) error {
	if !l.clockRunning {
		return steer.ErrNotStarted
	}
	if order.Verb == steer.PowerOff {
		t, err := l.medium.Named(order.Terminal)
		if err == nil && !t.Bare && !t.PowerSwitch {
			return fmt.Errorf(`the pod of %s has no power switch: give its template the annotation hoplab.dev/power-switch: "true"`, t.Name)
		}
	}
	l.changing = true
	return l.medium.Steer(order)
}

// serveSteeringLog encodes outside the loop, since the log only ever grows.
func (s *Server) serveSteeringLog(w http.ResponseWriter, r *http.Request) {
	var log steer.Log
	err := s.call(r.Context(), func(l *loop) { log = *l.medium.SteeringLog() })
	if err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(log) // If the client has gone, there is nobody to tell.
}
