package netfile

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/textfile"
	"github.com/hoplab/hoplab/internal/input/tracefile"
)

// Move has the terminals of a CORE scenario follow a movement file, which goes into the manifests.
func (n *Network) Move(data []byte) error {
	if n.onlyListedLinks {
		return errors.New("movement goes only with a CORE scenario, because a graph's links do not depend on where its nodes are")
	}
	file, err := tracefile.Parse(data, tracefile.Options{ZeroSpeedTeleports: true})
	if err != nil {
		return err
	}
	inFile, moved := map[string]bool{}, 0
	for _, node := range file.Nodes {
		_, inFile[node.ID] = node.Number()
	}
	for i := range n.terminals {
		if t := &n.terminals[i]; inFile[t.scriptID] {
			t.moves = true
			moved++
		}
	}
	if moved == 0 {
		return fmt.Errorf("none of its nodes, of which the first is %.40q, has the id of a device in the scenario", file.Nodes[0].ID)
	}
	if moved < len(file.Nodes) {
		n.notes.add("Left out: nodes of the movement file that the scenario does not have (%d)", len(file.Nodes)-moved)
	}
	n.notes.add("Assumed: the movement starts at once, and does not loop")
	n.movement, err = configMapData(data)
	return err
}

// configMapData is the part of a ConfigMap that holds a file: as text if that is plain and fits, and otherwise gzipped.
func configMapData(data []byte) (string, error) {
	text, err := textfile.Decode(data)
	if err == nil && len(text) <= manifest.MaxConfigMapBytes && !bytes.ContainsFunc(text, func(r rune) bool { return (r < ' ' || r > '~') && r != '\n' && r != '\t' }) {
		return "data:\n  movement: |2\n    " + strings.ReplaceAll(strings.TrimRight(string(text), "\n"), "\n", "\n    ") + "\n", nil
	}
	if !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		if _, err := w.Write(data); errors.Join(err, w.Close()) != nil {
			return "", err
		}
		data = packed.Bytes()
	}
	if len(data) > manifest.MaxConfigMapBytes {
		return "", errors.New("even gzipped, it is past the limit of 1 MiB for a ConfigMap: import with its first lines, and run with the whole as --trace")
	}
	return "binaryData:\n  movement.gz: " + base64.StdEncoding.EncodeToString(data) + "\n", nil
}
