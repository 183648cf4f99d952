package output

import (
	"bytes"
	"encoding/json"
	"testing"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/manifest"
)

func TestJSONIsWhatEncodingTheWholeListGives(t *testing.T) {
	objects := &manifest.Objects{}
	for range 4 {
		want, err := json.MarshalIndent(listOf(objects), "", "    ")
		if err != nil {
			t.Fatal(err)
		}
		var got bytes.Buffer
		if err := JSON(&got, objects); err != nil || got.String() != string(want)+"\n" {
			t.Errorf("got %s (%v), want %s", &got, err, want)
		}
		objects.Terminals = append(objects.Terminals, &v1alpha1.Terminal{
			ObjectMeta: metav1.ObjectMeta{Name: "<a>]\n"}, Spec: v1alpha1.TerminalSpec{Position: v1alpha1.Point{1, 2}},
		})
	}
}
