package report

import (
	"context"
	"encoding/json"
	"mime"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/hoplab/hoplab/internal/present/record"
)

const (
	headerTimeout = 20 * time.Second
	// farewellTimeout is how long a browser has to take the last of the data.
	farewellTimeout = 3 * time.Second
)

// Serve serves the live page until ctx ends, and then gives each open page the last of the data.
// lab gives the topology as it is now, with its recording from the cursor on. With a nil helm, the page only watches.
func Serve(ctx context.Context, listener net.Listener, lab func(record.Cursor) Tab, helm *Helm) error {
	server := &http.Server{ReadHeaderTimeout: headerTimeout, Handler: handler(lab, helm, ctx.Done())}
	defer server.Close()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	farewell, cancel := context.WithTimeout(context.WithoutCancel(ctx), farewellTimeout)
	defer cancel()
	_ = server.Shutdown(farewell) // A page that is too slow says that it has had no answer.
	return nil
}

func handler(lab func(record.Cursor) Tab, helm *Helm, ended <-chan struct{}) http.Handler {
	// An error in writing means that the browser has gone, and there is nobody to tell.
	send := func(w http.ResponseWriter, from record.Cursor) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(documentOf(lab(from)))
	}
	routes := http.NewServeMux()
	if helm != nil {
		routes.Handle("POST /steer", helm)
	}
	routes.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = writePage(w, "", "'self'")
	})
	routes.HandleFunc("GET /data", func(w http.ResponseWriter, r *http.Request) {
		number := func(name string) int {
			n, _ := strconv.Atoi(r.URL.Query().Get(name)) // A cursor that makes no sense gets everything.
			return n
		}
		send(w, record.Cursor{Edition: number("edition"), Samples: number("samples"), Events: number("events")})
	})
	routes.HandleFunc("GET /end", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = http.NewResponseController(w).Flush() // The head tells the reader that it will get the rest.
		select {
		case <-ended:
			send(w, record.Cursor{})
		case <-r.Context().Done():
		}
	})
	routes.HandleFunc("GET /report.html", func(w http.ResponseWriter, _ *http.Request) {
		whole := lab(record.Cursor{})
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": whole.Name + ".html"}))
		_ = Write(w, whole)
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// Another site could point a name of its own at 127.0.0.1, and so read the page as its own.
		if host := (&url.URL{Host: r.Host}).Hostname(); host != "localhost" && !net.ParseIP(host).IsLoopback() {
			http.Error(w, "hoplab view answers only to localhost and loopback addresses", http.StatusForbidden)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("Content-Security-Policy", "frame-ancestors 'none'")
		routes.ServeHTTP(w, r)
	})
}
