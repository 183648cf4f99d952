package report

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

//go:embed assets
var assets embed.FS

// scripts share one scope, in this order.
var scripts = []string{
	"dom.js", "numbers.js", "canvas.js", "extent.js", "model.js",
	"symbols.js", "legend.js", "camera.js", "crowd.js", "scene.js", "map.js",
	"charts.js", "timeline.js", "verdict.js", "seeds.js", "results.js", "distribution.js", "members.js", "inspector.js",
	"player.js", "controls.js", "helm.js", "app.js", "feed.js",
}

// Write writes a page that needs no other file and no network. Equal labs give equal bytes.
//
// All that came from manifests is within the compressed data, and the scripts put it on the page only as text.
func Write(w io.Writer, labs ...Tab) error {
	var data bytes.Buffer
	zipped := gzip.NewWriter(&data)
	if err := errors.Join(json.NewEncoder(zipped).Encode(documentOf(labs...)), zipped.Close()); err != nil {
		return err
	}
	return writePage(w, base64.StdEncoding.EncodeToString(data.Bytes()), "'none'")
}

// writePage with no data gives the live page, which fetches its own from connectTo.
func writePage(w io.Writer, data, connectTo string) error {
	style, script := asset("page.css"), "'use strict';\n"
	for _, name := range scripts {
		script += asset(name)
	}
	policy := fmt.Sprintf("default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src %s; script-src %s; connect-src %s",
		hashOf(style), hashOf(script), connectTo)
	_, err := strings.NewReplacer("{{policy}}", policy, "{{style}}", style, "{{script}}", script, "{{data}}", data).WriteString(w, asset("page.html"))
	return err
}

// asset has the line ends that a browser hashes, whatever a checkout has made of them.
func asset(name string) string {
	text, err := assets.ReadFile("assets/" + name)
	if err != nil {
		panic(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func hashOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
