//go:build linux

package mediumserver

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
)

func (s *Server) controlHandler() http.Handler {
	want := "Bearer " + launch.OperatorToken(s.secret)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !launch.SameToken(r.Header.Get("Authorization"), want) {
			s.loop.metrics.refused.WithLabelValues(launch.ControlPortName).Inc()
			w.Header().Set("WWW-Authenticate", "Bearer")
			w.Header().Set("Connection", "close")
			http.Error(w, "this port needs the topology's operator token", http.StatusUnauthorized)
			return
		}
		s.routes.ServeHTTP(w, r)
	})
}

func (s *Server) metricsHandler() http.Handler {
	registry, m := prometheus.NewRegistry(), s.loop.metrics
	registry.MustRegister(
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		m.lateness, m.refused, labCollector{s},
	)
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}))
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, r *http.Request) {
		if err := s.call(r.Context(), func(*loop) {}); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
		}
	})
	return routes
}

// serveOperator encodes and decodes outside the loop, since a topology can take megabytes.
func (s *Server) serveOperator(w http.ResponseWriter, r *http.Request) {
	if !strings.EqualFold(r.Header.Get("Upgrade"), operatorapi.StreamProtocol) {
		http.Error(w, "this route speaks "+operatorapi.StreamProtocol, http.StatusUpgradeRequired)
		return
	}
	conn, buffered, err := http.NewResponseController(w).Hijack()
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	defer conn.Close()
	const upgraded = "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: " + operatorapi.StreamProtocol + "\r\n\r\n"
	if _, err := io.WriteString(conn, upgraded); err != nil {
		return
	}
	outlasting := context.WithoutCancel(r.Context())
	ctx, hangUp := context.WithCancel(outlasting)
	defer hangUp()
	context.AfterFunc(ctx, func() { conn.Close() })
	o := newOperator(hangUp)
	go o.write(ctx, json.NewEncoder(conn))

	err = s.call(ctx, func(l *loop) { l.operatorCame(o) })
	for in := json.NewDecoder(buffered); err == nil; {
		var message operatorapi.ToMedium
		if err = in.Decode(&message); err == nil {
			err = s.post(ctx, func(l *loop) { l.operatorSaid(o, message) })
		}
	}
	_ = s.call(outlasting, func(l *loop) { l.operatorLeft(o, err) }) // It fails only once the server has stopped.
}

func (o *operator) write(ctx context.Context, out *json.Encoder) {
	defer o.hangUp()
	for {
		var message operatorapi.FromMedium
		select {
		case message.Signals = <-o.batches:
		case message = <-o.status:
		case <-ctx.Done():
			return
		}
		if out.Encode(message) != nil {
			return
		}
	}
}
