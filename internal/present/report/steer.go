package report

import (
	"crypto/subtle"
	"io"
	"net/http"
	"strings"

	"github.com/hoplab/hoplab/internal/world/steer"
)

// Helm lets a live page steer its lab.
type Helm struct {
	// Key is the secret that a page must show. It follows # in the page's address, and so no server, proxy or other site is told it.
	Key string
	Lab steer.Lab
}

// Fragment ends the address of a page that can steer.
func (h *Helm) Fragment() string { return "#key=" + h.Key }

// ServeHTTP takes the lines of `hoplab steer`, and answers with those that were refused.
func (h *Helm) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	const longestBody = 4 << 10
	if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+h.Key)) != 1 {
		http.Error(w, "to steer, open the address that hoplab run printed after \"Steer it\"", http.StatusForbidden)
		return
	}
	orders, err := io.ReadAll(http.MaxBytesReader(w, r.Body, longestBody))
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	var refusals strings.Builder
	if err := steer.Follow(strings.NewReader(string(orders)+"\n"), &refusals, h.Lab); err != nil {
		refusals.WriteString(err.Error())
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = io.WriteString(w, refusals.String()) // If the browser has gone, there is nobody to tell.
}
