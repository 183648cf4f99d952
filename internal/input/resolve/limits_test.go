package resolve

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
)

func TestMovementFilesShareOneLimit(t *testing.T) {
	const twoPositions = "0 1 1 5 2 2\n"
	traces := Traces{Load: &Load{positions: MaxPositions - 3}, StandIns: map[string]*File{"a": {Data: []byte(twoPositions)}, "b": {Data: []byte(twoPositions)}}}
	for i, name := range []string{"a", "a", "b"} {
		_, err := traces.read(problem.Object{}, traceField, &v1alpha1.Trace{ConfigMap: name})
		if refused := err != nil && strings.Contains(err.Error(), "positions in all"); refused != (name == "b") {
			t.Errorf("reading %d, of %s: got %v", i+1, name, err)
		}
	}
}
