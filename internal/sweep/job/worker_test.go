package job

import (
	"bytes"
	"crypto/rand"
	"reflect"
	"testing"
	"testing/fstest"

	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/sweep"
)

func TestSharesTogetherGiveTheLocalResults(t *testing.T) {
	speeds, err := sweep.ParseAxis("speed", "1,2.5")
	if err != nil {
		t.Fatal(err)
	}
	study := sweep.Study{Experiment: sweep.Experiment{Manifests: []string{"../testdata/walk.yaml"}, Axes: []sweep.Axis{speeds}, Seeds: new(4)}}
	plan, err := study.Plan(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	into := func(results map[string]sweep.Result) func(sweep.Result) error {
		return func(r sweep.Result) error {
			results[r.Digest] = r
			return nil
		}
	}
	local, remote := map[string]sweep.Result{}, map[string]sweep.Result{}
	if err := sweep.Local(0)(t.Context(), plan.Work, into(local), func(float64) {}); err != nil {
		t.Fatal(err)
	}

	bulk := make([]byte, partBytes+1) // it does not compress, so it needs a second ConfigMap
	rand.Read(bulk)
	plan.Traces["unused"] = &resolve.File{Data: bulk}
	parts, err := pack(plan.Work)
	if err != nil || len(parts) != 2 {
		t.Fatalf("%d parts, %v", len(parts), err)
	}
	volume := fstest.MapFS{partName(0): {Data: parts[0]}, partName(1): {Data: parts[1]}}
	var logs bytes.Buffer
	for index := range 3 {
		if err := Work(t.Context(), registry.Protocols{}, volume, index, 3, &logs); err != nil {
			t.Fatal(err)
		}
	}
	w := watcher{done: into(remote), awaited: map[string]bool{}}
	for digest := range local {
		w.awaited[digest] = true
	}
	if err := w.takeResults(append([]byte("some other line\n"), logs.Bytes()...)); err != nil {
		t.Fatal(err)
	}
	if lines := bytes.Count(logs.Bytes(), []byte("\n")); lines != 8 || !reflect.DeepEqual(local, remote) {
		t.Errorf("%d lines gave\n%+v\nwant\n%+v", lines, remote, local)
	}
}
