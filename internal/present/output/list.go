package output

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/internal/input/manifest"
)

type list struct {
	APIVersion string           `json:"apiVersion"`
	Kind       string           `json:"kind"`
	Metadata   metav1.ListMeta  `json:"metadata"`
	Items      []runtime.Object `json:"items"`
}

func listOf(objects *manifest.Objects) list {
	items := appendAll([]runtime.Object{}, objects.Topologies)
	items = appendAll(items, objects.Terminals)
	items = appendAll(items, objects.Sessions)
	return list{APIVersion: "v1", Kind: "List", Items: appendAll(items, objects.ConfigMaps)}
}

func appendAll[T runtime.Object](items []runtime.Object, objects []T) []runtime.Object {
	for _, object := range objects {
		items = append(items, object)
	}
	return items
}

// JSON writes the objects as `kubectl get -o json` would. The text can be loaded again as input.
func JSON(w io.Writer, objects *manifest.Objects) error {
	// Items are encoded one by one, since the text of thousands would take as much memory as their run.
	const indent = "    "
	empty := listOf(objects)
	items := empty.Items
	empty.Items = []runtime.Object{}
	frame, err := json.MarshalIndent(empty, "", indent)
	if err != nil {
		return err
	}
	out, end := bufio.NewWriterSize(w, 64<<10), bytes.LastIndexByte(frame, ']')
	text := bytes.NewBuffer(frame[:end:end])
	encoder := json.NewEncoder(text)
	encoder.SetIndent(indent+indent, indent)
	for i, item := range items {
		text.WriteString("\n" + indent + indent)
		if err := encoder.Encode(item); err != nil {
			return err
		}
		if i < len(items)-1 {
			text.Bytes()[text.Len()-1] = ',' // in place of the encoder's newline
		} else {
			text.WriteString(indent)
		}
		if _, err := text.WriteTo(out); err != nil {
			return err
		}
	}
	_, _ = fmt.Fprintf(out, "%s%s\n", text, frame[end:]) // Flush gives the error.
	return out.Flush()
}

// YAML writes the objects as `kubectl get -o yaml` would, one by one as JSON does.
func YAML(w io.Writer, objects *manifest.Objects) error {
	empty := listOf(objects)
	items := empty.Items
	empty.Items = []runtime.Object{}
	frame, err := yaml.Marshal(empty)
	if err != nil || len(items) == 0 {
		_, writeErr := w.Write(frame)
		return cmp.Or(err, writeErr)
	}
	before, after, _ := bytes.Cut(frame, []byte(" []"))
	out := bufio.NewWriterSize(w, 64<<10)
	_, _ = out.Write(before) // Flush gives the error.
	for _, item := range items {
		text, err := yaml.Marshal([]runtime.Object{item})
		if err != nil {
			return err
		}
		_, _ = fmt.Fprintf(out, "\n%s", bytes.TrimSuffix(text, []byte("\n")))
	}
	_, _ = out.Write(after)
	return out.Flush()
}
