package report

import (
	"encoding/json"
	"mime"
	"net"
	"net/http"
	"net/url"
	"strconv"

	"github.com/hoplab/hoplab/internal/present/record"
)

// Handler serves the live page. lab gives the topology as it is now, with its recording from the cursor on.
func Handler(lab func(record.Cursor) Tab) http.Handler {
	// An error in writing means that the browser has gone, and there is nobody to tell.
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = writePage(w, "", "'self'")
	})
	routes.HandleFunc("GET /data", func(w http.ResponseWriter, r *http.Request) {
		number := func(name string) int {
			n, _ := strconv.Atoi(r.URL.Query().Get(name)) // A cursor that makes no sense gets everything.
			return n
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(documentOf(lab(record.Cursor{Edition: number("edition"), Samples: number("samples"), Events: number("events")})))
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
